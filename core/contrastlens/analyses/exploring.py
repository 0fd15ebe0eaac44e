"""From a finding to the exact search: settings under which it is one of the results."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

from contrastlens.analyses import editing
from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError
from contrastlens.findings.inspection import Pattern, inspect_on
from contrastlens.findings.means import split_for
from contrastlens.items.conditions import Condition
from contrastlens.items.matrix import ItemMatrix, pack
from contrastlens.mining.constraints import Constraints

_PURITY_STEPS = (20, 100, 1000)  # parts of 100%, the roundest first
_SUPPORT_SHARE = 0.5  # of the finding's own, so that its neighbours show too


def explore(work: Workflow, conditions: Sequence[Condition]) -> Workflow:
    """The analysis at limits and items under which this pattern is minimal, with it marked.

    An amount is split where the pattern's rows differ most from the others.
    """
    finding = tuple(dict.fromkeys(conditions))
    if work.rows.is_amount and (group := inspect_on(finding, work.rows).mask).any():
        work = editing.set_split(leave(work), split_for(work.rows, group))
    (p, n), purest_part = _measure(work, finding)
    if not finding or not p:
        raise InputError("That finding matches no row of the class among those searched.")
    work = _with_items(leave(work), finding)
    support, length = _round_down(_SUPPORT_SHARE * p), max(len(finding), 2)
    if Fraction(p, p + n) <= purest_part:
        # It was found on other rows. Only requiring all of it keeps a part from standing for it.
        limits = Constraints(support, max_negative=n, max_length=length)
        return work.replace(explored=finding, constraints=limits, require=tuple(map(str, finding)))
    growth = _growth_between(purest_part, p, n)
    limits = Constraints(support, None if growth else 0, growth, max_length=length)
    return work.replace(explored=finding, constraints=limits, require=())


def leave(work: Workflow) -> Workflow:
    """Back to the suggested limits, without the conditions that a finding brought along."""
    if not work.explored:
        return work.replace(constraints=None)
    own = set(map(str, work.explored))
    require = tuple(choice for choice in work.require if choice not in own)
    plain = work.replace(constraints=None, explored=(), require=require)
    return editing.set_binarizing(plain, extra=[])


def _measure(work: Workflow, finding: Pattern) -> tuple[tuple[int, int], Fraction]:
    """The finding's p and n, and the highest purity of any proper part of it."""
    rows = work.search_rows
    matrix = ItemMatrix.from_table(finding, rows.features).with_counts(rows.counts)
    target_bits, items = pack(rows.is_target), range(len(finding))

    def supports(part: Sequence[int]) -> tuple[int, int]:
        cover = matrix.cover(part)
        return int(matrix.support(cover & target_bits)), int(matrix.support(cover & ~target_bits))

    parts = (supports(part) for size in items for part in combinations(items, size))
    return supports(items), max((Fraction(p, p + n or 1) for p, n in parts), default=Fraction(0))


def _with_items(work: Workflow, finding: Pattern) -> Workflow:
    own = {name for it in finding for name in (str(it), it.column, *it.inputs)}
    work = work.replace(forbid=tuple(choice for choice in work.forbid if choice not in own))
    if extra := [it.to_dict() for it in finding if str(it) not in work.matrix.labels]:
        work = editing.set_binarizing(work, extra=extra)
    for column in own & work.set_aside.keys():
        work = editing.set_leak_use(work, column, True)
    return work


def _growth_between(too_low: Fraction, p: int, n: int) -> Fraction | None:
    """The growth at the roundest purity that p and n meet; None if only 100% will do."""
    for steps in _PURITY_STEPS:
        purity = Fraction(min(steps * p // (p + n), steps - 1), steps)
        if purity > too_low:
            return purity / (1 - purity)
    return Fraction(p, n) if n else None


def _round_down(number: float) -> int:
    """To two significant digits, and at least 1."""
    unit: int = 10 ** max(len(str(int(number))) - 2, 0)
    return max(math.floor(number / unit) * unit, 1)
