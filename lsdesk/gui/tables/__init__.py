"""Editing tables as in a spreadsheet."""
