"""Changes to a problem that reach across its tables."""
