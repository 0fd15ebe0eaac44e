"""Step 1: load a table."""
