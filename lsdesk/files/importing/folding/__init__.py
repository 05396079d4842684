"""Folding what plants keep into the problem's own tables: helper columns, and sheets such as Fixtures or Stock."""
