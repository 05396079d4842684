"""Planning. `solve` is the one door: the window, the command line and Python users all go through it."""
