"""Turns the kernels into machine code. Nothing else imports numba."""
