"""What is asked of a table: which rows, which outcome, which two sides."""
