"""What a scheduler does to a plan by hand, and the answers to their questions about it."""
