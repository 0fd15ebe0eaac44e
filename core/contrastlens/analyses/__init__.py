"""A table with its settings, kept together from step to step and from day to day."""
