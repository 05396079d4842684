"""Reading a project's files again, merging what has changed in them, and replanning from now."""
