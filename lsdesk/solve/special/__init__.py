"""Methods for single kinds of shop, from the papers."""
