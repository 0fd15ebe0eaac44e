"""A rule's figures on all the rows."""

from itertools import combinations

import numpy as np
import pandas as pd

from contrastlens.findings.engine.search import Found
from contrastlens.findings.key.finding import Finding, Narrowing
from contrastlens.findings.key.outcome import Outcome
from contrastlens.items.conditions import Condition


def measure(found: Found, typed: pd.DataFrame, outcome: Outcome) -> Finding | None:
    """None unless it stands out from all the rows and from its parts, which a sample can hide."""
    masks = {it: it.matches(typed[it.column]) for it in found.conditions}
    everywhere, tested = np.ones(len(typed), dtype=bool), outcome.tested
    rows_of = {
        frozenset(part): np.all([everywhere, *(masks[it] for it in part)], axis=0)
        for size in range(len(masks) + 1)
        for part in combinations(masks, size)
    }
    means = {part: tested.means(rows) for part, rows in rows_of.items()}
    mask, overall = rows_of[frozenset(masks)], means[frozenset()]
    if max(means, key=means.__getitem__) != frozenset(masks):
        return None
    if not tested.intervals(mask[None])[0][0] > overall:
        return None

    def surplus(condition: Condition) -> float:
        part = frozenset([*order, condition])
        return float((means[part] - overall) * (outcome.sizes @ rows_of[part]))

    order: list[Condition] = []
    steps = []
    while left := [it for it in masks if it not in order]:
        order.append(max(left, key=surplus))
        rows = rows_of[frozenset(order)]
        steps.append(Narrowing(order[-1], outcome.rows.total(rows), outcome.mean(rows)))
    (low,), (high,) = outcome.shown.intervals(mask[None])
    _, size, value = steps[-1]
    interval = float(low), max(float(high), value)  # rounding can leave it below 100%
    groups = outcome.rows.structure.n_groups(mask)
    return Finding(
        tuple(order),
        mask,
        found.stand_ins,
        size,
        value,
        interval,
        outcome.share(mask),
        groups,
        tuple(steps),
    )
