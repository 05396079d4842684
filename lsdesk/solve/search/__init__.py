"""The search: annealing and tabu search over drafts, one searcher to a core."""
