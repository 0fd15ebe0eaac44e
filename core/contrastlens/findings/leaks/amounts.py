"""Leaks of an amount: a column that follows from it, or columns that add up to it.

A true driver, however strong, leaves rows of nearly the same amount with different values.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from contrastlens.evidence.likelihood import Floats
from contrastlens.evidence.votes import votes_of
from contrastlens.findings.leaks.claims import claims_of
from contrastlens.findings.leaks.leak import EXACT, MOST_ROWS, Leak, kind_of, values_of
from contrastlens.items.feature import Feature
from contrastlens.items.features import Features
from contrastlens.items.sampling import some_rows
from contrastlens.questions.amounts import round_split
from contrastlens.questions.labelled import Labelled
from contrastlens.wording import quote, quoted

_FEWEST_CHANGES = 15  # between neighbours by luck; with fewer, their absence tells nothing
_ROUNDING = 0.005  # of the amount's spread
_HUGE = 1e100  # sums of squares must not overflow
_MOST_TERMS, _ROWS_A_TERM = 100, 10


def leaks_of_amount(features: Features, rows: Labelled) -> Iterator[Leak]:
    assert rows.amounts is not None
    places = np.random.RandomState(0).permutation(some_rows(len(rows.table), MOST_ROWS))
    columns = {it: values_of(it.take(places)) for it in features if not it.derived}
    outcomes = {rows.amount_name: rows.amounts[places]}
    if rows.per is not None:
        per = np.where(rows.per > 0, rows.per, np.nan)
        outcomes = {
            rows.amount_name: (rows.amounts / per)[places],
            rows.question.target: rows.amounts[places],
        }
    for name, amounts in outcomes.items():
        order = np.argsort(amounts, kind="stable")[: np.isfinite(amounts).sum()]
        close = []
        for feature, values in list(columns.items()):
            likeness = _likeness(values[order], amounts[order], feature.is_categorical)
            if likeness >= EXACT:
                del columns[feature]
            if likeness >= 1 - _ROUNDING:
                yield Leak(feature.name, f"Column {quote(feature.name)} restates {quote(name)}.")
            elif likeness >= EXACT:
                close.append(feature)
        measures = {it: v for it, v in columns.items() if it.kind in ("number", "duration")}
        measures |= {it: values_of(it.take(places)) for it in close}
        yield from _terms(measures, amounts, name)
        for feature in close:
            yield _cause(feature, rows, _tell_something(columns, amounts))


def _likeness(values: Floats, amounts: Floats, is_categorical: bool) -> float:
    """Up to 1, if the values hardly change in the amount's order (Chatterjee's coefficient)."""
    is_blank = np.isnan(values)
    present = values[~is_blank]
    if _are_bands(is_blank, amounts) or _are_bands(present, amounts[~is_blank]):
        return 1.0
    ranks = pd.Series(present).rank().to_numpy()
    sizes = np.unique_counts(ranks).counts
    if is_categorical or min(len(sizes), len(np.unique(amounts[~is_blank]))) <= _FEWEST_CHANGES:
        return 0.0
    by_luck = 2 * np.sort(ranks) @ np.linspace(-1, 1, len(ranks))
    return float(1 - (np.abs(np.diff(ranks)).sum() - np.ptp(ranks)) / by_luck)


def _are_bands(values: np.ndarray, amounts: Floats) -> bool:
    """Each value has a stretch of the amounts to itself, and they are not clusters far apart."""
    sizes = np.unique_counts(values).counts
    by_luck = len(values) - (sizes**2).sum() / max(len(values), 1) - (len(sizes) - 1)
    changes = np.count_nonzero(values[1:] != values[:-1]) - (len(sizes) - 1)
    # A true driver with two values may all but split the amounts too, so it is allowed fewer slips.
    slips = 2 * _ROUNDING if len(sizes) == 2 else 1 - EXACT
    if by_luck < _FEWEST_CHANGES or changes > slips * by_luck:
        return False
    is_top = values == values[-1]
    if (
        is_top.all()
        or min(len(np.unique(amounts[it])) for it in (is_top, ~is_top)) < _FEWEST_CHANGES
    ):
        return True
    border, reach = np.count_nonzero(~is_top), min(is_top.sum(), (~is_top).sum()) // 2
    near, far = (amounts[border + it] - amounts[border - 1 - it] for it in (reach // 10, reach))
    return bool(near <= far / 3)


def _cause(feature: Feature, rows: Labelled, is_set_aside: bool) -> Leak:
    """With the half of its values in which the amount is high."""
    cut = round_split(feature.cells)
    sides = {it: it.matches(feature.cells) for it in (feature.above(cut), feature.at_most(cut))}
    condition, mask = max(sides.items(), key=lambda it: rows.mean(it[1]))
    sentence = f"Column {quote(feature.name)} all but fixes {quote(rows.amount_name)}."
    return Leak(
        feature.name, sentence, True, is_set_aside, condition, rows.total(mask), rows.mean(mask)
    )


def _tell_something(columns: dict[Feature, Floats], amounts: Floats) -> bool:
    is_known = np.isfinite(amounts)
    votes = votes_of(amounts[is_known])
    return any(
        claim.share > 0
        for feature, values in columns.items()
        for claim in claims_of(values[is_known], kind_of(feature), votes, len(columns))
    )


def _terms(measures: dict[Feature, Floats], amounts: Floats, name: str) -> Iterator[Leak]:
    """Of a sum, its parts or the total; of a product, the factor that looks computed."""
    if len(measures) < 2:
        return
    names, cells = [it.name for it in measures], np.column_stack(list(measures.values()))
    if terms := _equation(np.where(np.isfinite(cells), cells, 0), amounts):
        guilty, how = [at for at, weight in terms.items() if weight > 0], "a sum or difference"
    else:
        with np.errstate(divide="ignore", invalid="ignore"):
            logs, outcome = np.log(cells), np.log(amounts)
        is_usable = np.isfinite(logs[np.isfinite(outcome)]).sum(axis=0) >= EXACT * np.sum(
            amounts > 0
        )
        terms = _equation(np.where(is_usable, logs, 0), outcome)
        rising = [at for at, weight in terms.items() if weight > 0]
        guilty = sorted(rising, key=lambda at: len(np.unique(cells[:, at])))[-1:]
        how = "a product or ratio"
    for at in guilty:
        yield Leak(
            names[at],
            f"Column {quote(names[at])} gives the outcome away: {quote(name)} is {how} of "
            f"{quoted(names[term] for term in terms)}.",
        )


def _equation(cells: Floats, outcome: Floats) -> dict[int, float]:
    """The weights of the columns that give the outcome exactly, if one of them is 1."""
    is_known = (np.abs(outcome) < _HUGE) & (np.abs(cells) < _HUGE).all(axis=1)
    cells, outcome = cells[is_known], outcome[is_known]
    if len(outcome) < 2 * _ROWS_A_TERM or not outcome.std():
        return {}
    spreads = cells.std(axis=0)
    scaled = (cells - cells.mean(axis=0)) / np.where(spreads > 0, spreads, np.inf)
    chosen = np.argsort(-np.abs(outcome @ scaled))[: min(_MOST_TERMS, len(outcome) // _ROWS_A_TERM)]
    design = np.column_stack([scaled[:, chosen], np.ones(len(outcome))])
    is_fitted = np.ones(len(outcome), dtype=bool)
    for _ in range(3):  # each time without the rows that fit worst, which may be slips
        some = design[is_fitted]
        weights = np.linalg.lstsq(some.T @ some, some.T @ outcome[is_fitted], rcond=1e-10)[0]
        errors = np.abs(design @ weights - outcome)
        is_fitted = errors <= np.quantile(errors, EXACT)
    slack = _ROUNDING * np.abs(outcome[is_fitted] - np.median(outcome)).mean()
    terms = {
        int(at): it / spreads[at]
        for at, it in zip(chosen, weights, strict=False)
        if abs(it) > slack > 0
    }
    has_one = any(abs(weight - 1) < 1 - EXACT for weight in terms.values())
    return terms if errors[is_fitted].mean() < slack and has_one and len(terms) > 1 else {}
