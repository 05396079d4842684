"""The sense check."""
