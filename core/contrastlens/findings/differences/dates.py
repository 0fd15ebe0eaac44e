"""The date, or number, at which an outcome moved most."""

import math

import numpy as np
import pandas as pd

from contrastlens.errors import InputError
from contrastlens.evidence import prices
from contrastlens.evidence.intervals import Z
from contrastlens.evidence.likelihood import Floats, gain
from contrastlens.items.conditions import format_value
from contrastlens.items.cuts import GRID_BINS
from contrastlens.questions.labelled import Labelled
from contrastlens.schema.conforming import facts_of
from contrastlens.schema.frames import kind_of, typed
from contrastlens.schema.kinds import measured_kinds

_LEAST_SHARE = 0.05  # of the rows on each side


def before_and_after(rows: Labelled, column: str) -> tuple[str, str] | None:
    """The two sides, as a ``Question`` takes them. None for categories, or for only two values."""
    cells = typed(rows.table[column])
    if (kind := measured_kinds().get(kind_of(cells))) is None:
        return None
    numbers = kind.to_numbers(cells)
    codes, values = pd.factorize(np.where(np.isinf(numbers), np.nan, numbers), sort=True)
    if len(values) < 2:
        raise InputError(f"Column {column!r} has only one value in these rows, so it has no sides.")
    if len(values) == 2:
        return None
    votes = rows.structure.outcomes(rows.outcome, rows.per).votes
    running: Floats = np.column_stack([np.bincount(codes + 1, it)[1:] for it in votes.T]).cumsum(
        axis=0
    )
    shares = running[:-1].sum(axis=1) / running[-1].sum()
    is_roomy = (shares >= _LEAST_SHARE) & (shares <= 1 - _LEAST_SHARE)
    gains = np.where(is_roomy | ~is_roomy.any(), gain(running[:-1], running[-1]), -1)
    zone, best = facts_of(cells).get("zone", ""), int(gains.argmax())
    cut = format_value(
        kind.plainest(*(kind.from_number(it, zone) for it in values[best : best + 2]))
    )
    return f"<= {cut}", f"> {cut}"


def z_of_sides(rows: Labelled) -> float:
    """How many standard errors an interval reaches: more if the sides were picked for their gap."""
    question = rows.question
    is_cut = question.sides and all(isinstance(it, str) and it[0] in "<>" for it in question.sides)
    if not is_cut or set(before_and_after(rows, str(question.by)) or ()) != set(question.sides):
        return Z
    places = min(rows.table[question.by].nunique() - 1, GRID_BINS)
    return math.sqrt(Z**2 + 2 * prices.of_choice(places))
