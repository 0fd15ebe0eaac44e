"""The line at the top of every page, which states the question and changes it."""
