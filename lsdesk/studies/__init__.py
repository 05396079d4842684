"""Questions that are answered by planning again."""

DEFAULT_SECONDS = 15.0
