"""What all the training rows say of a rule."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from contrastlens.items.conditions import Condition, merge_bounds
from contrastlens.model.learning.goals import Goal
from contrastlens.model.rows import TrainingRows
from contrastlens.model.scorecard import Matcher, Rule, Scorecard


class Evidence:
    """Makes scorecards of weighted patterns, counting each once however many models it is in."""

    def __init__(self, rows: TrainingRows, goal: Goal) -> None:
        self._rows, self._goal, self._matcher = rows, goal, Matcher(rows.features.typed)
        self._known: dict[tuple[tuple[Condition, ...], int], tuple[Rule, float]] = {}

    def scorecard(
        self, card: int, base: float, weighted: Iterable[tuple[Sequence[Condition], float]]
    ) -> Scorecard:
        rules, mean = [], base
        for pattern, weight in sorted(weighted, key=lambda pair: -abs(pair[1])):
            rule, share = self._counted(tuple(pattern), card)
            # A pattern with a set of categories was learned on rows that are not quite its own.
            if rule.support:
                rules.append(replace(rule, weight=weight))
                mean += weight * share
        return self._goal.scorecard(card, base, rules, mean)

    def _counted(self, pattern: tuple[Condition, ...], card: int) -> tuple[Rule, float]:
        """The rule, and its share of the rows' weight."""
        if (pattern, card) not in self._known:
            rule = Rule(tuple(merge_bounds(map(self._described, pattern))), 0, 0, 0)
            matches, weights = self._matcher.matches(rule), self._rows.weights
            if support := int(self._rows.counts @ matches):
                rule = self._goal.evidence(card, replace(rule, support=support), matches)
            self._known[pattern, card] = rule, float(np.average(matches, weights=weights))
        return self._known[pattern, card]

    def _described(self, condition: Condition) -> Condition:
        """With its column's categories, by which several ``!=`` become one condition."""
        features = self._rows.features
        sources = tuple(features.schema[name] for name in condition.inputs)
        scale = condition.scale
        if scale is None and condition.values and condition.column in features:
            scale = features[condition.column].scale
        return replace(condition, scale=scale, sources=sources)
