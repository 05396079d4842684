"""Questions that are answered by planning again."""
