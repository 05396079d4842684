"""Painting plans."""
