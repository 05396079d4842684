"""The import preview, and reading files without holding up the window."""
