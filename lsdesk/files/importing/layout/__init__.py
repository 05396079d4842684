"""Finding where the tables are, what their columns mean, and which rows hold data."""
