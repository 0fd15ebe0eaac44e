"""Finding the table in a grid: header, names and rows that are not data."""
