"""Turns the kernels into machine code, and loads that. Only a process that compiles imports numba."""
