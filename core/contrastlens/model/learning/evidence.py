"""What all the training rows say of a rule."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from contrastlens.items.conditions import Condition, merge_bounds
from contrastlens.items.matrix import ItemMatrix, pack
from contrastlens.model.rows import TrainingRows
from contrastlens.model.scorecard import Matcher, Rule


class Evidence:
    """Makes rules of patterns, counting each once however many models it is in."""

    def __init__(self, rows: TrainingRows) -> None:
        self._rows, self._matcher = rows, Matcher(rows.features.typed)
        self._counter = ItemMatrix.from_conditions([], rows.features.typed).with_counts(
            rows.structure.counts
        )
        self._members = {code: pack(rows.codes == code) for code in rows.classes.scored}
        self._known: dict[tuple[tuple[Condition, ...], int], Rule] = {}

    def rule(self, pattern: Sequence[Condition], code: int, weight: float) -> Rule:
        key = (tuple(pattern), code)
        if key not in self._known:
            conditions = tuple(merge_bounds(map(self._described, pattern)))
            cover = np.bitwise_and.reduce(self._matcher.passing(conditions))
            support, hits = self._counter.support(np.stack([cover, cover & self._members[code]]))
            self._known[key] = Rule(conditions, 0, int(support), int(hits))
        return replace(self._known[key], weight=weight)

    def _described(self, condition: Condition) -> Condition:
        """With its column's categories, by which several ``!=`` become one condition."""
        features = self._rows.features
        sources = tuple(features.schema[name] for name in condition.inputs)
        scale = condition.scale
        if scale is None and condition.values and condition.column in features:
            scale = features[condition.column].scale
        return replace(condition, scale=scale, sources=sources)
