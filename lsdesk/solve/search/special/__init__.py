"""Searches for single kinds of shop. Each declares the features that it supports."""
