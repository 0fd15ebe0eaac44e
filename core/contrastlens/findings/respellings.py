"""Patterns that would print as the same line twice."""

from contrastlens.mining.naming import respelled
from contrastlens.mining.patterns import PatternSet


def without_respellings(found: PatternSet) -> PatternSet:
    """Drops ``x != a AND x != b`` where ``x = c`` is sure to be among the patterns too."""
    if not found.complete or found.require:
        return found
    twins = respelled(found.matrix, found.items, found.offsets)
    return found.take(~twins) if twins.any() else found
