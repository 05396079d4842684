"""The search: annealing and tabu search over solutions, one searcher to a core."""
