"""From rows to rules and their weights."""
