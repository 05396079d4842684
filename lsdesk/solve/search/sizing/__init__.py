"""The best sublot sizes for given machines and a given sequence."""
