"""From bitsets and constraints to minimal patterns."""
