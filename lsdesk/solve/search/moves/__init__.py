"""The neighbourhood: random changes to a solution."""
