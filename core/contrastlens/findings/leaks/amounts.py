"""Leaks of an amount: a column that follows from it, or columns that add up to it.

A true driver, however strong, leaves rows of nearly the same amount with different values.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from contrastlens.evidence.likelihood import Floats
from contrastlens.findings.leaks.leak import EXACT, MOST_ROWS, Leak, values_of
from contrastlens.items.feature import Feature
from contrastlens.items.features import Features
from contrastlens.items.sampling import some_rows
from contrastlens.questions.labelled import Labelled
from contrastlens.wording import quote, quoted

_FEWEST_CHANGES = 15  # between neighbours by luck; with fewer, their absence tells nothing
_ROUNDING = 0.005  # of the amount's spread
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
        for feature, values in list(columns.items()):
            if how := _follows(values[order], amounts[order], feature.is_categorical):
                del columns[feature]
                yield Leak(feature.name, f"Column {quote(feature.name)} {how} {quote(name)}.")
        measures = {it: v for it, v in columns.items() if it.kind in ("number", "duration")}
        yield from _terms(measures, amounts, name)


def _follows(values: Floats, amounts: Floats, is_categorical: bool) -> str | None:
    """In the amount's order, the values hardly ever change (Chatterjee's coefficient)."""
    is_blank = np.isnan(values)
    if _is_steady(is_blank):
        return "is blank or filled in according to"
    present = values[~is_blank]
    if len(np.unique(amounts[~is_blank])) < 2:
        return None
    if _is_steady(present):
        return "is a band or a copy of"
    if is_categorical:
        return None
    ranks = np.sort(own := pd.Series(present).rank().to_numpy())
    by_luck = 2 * ranks @ np.linspace(-1, 1, len(ranks))
    is_close = np.abs(np.diff(own)).sum() < (1 - EXACT) * by_luck
    is_varied = len(own) - np.unique_counts(own).counts.max(initial=0) > _FEWEST_CHANGES
    return "is all but another form of" if is_close and is_varied else None


def _is_steady(values: np.ndarray) -> bool:
    """Apart from the one change that each further value needs."""
    sizes = np.unique_counts(values).counts
    by_luck = len(values) - (sizes**2).sum() / max(len(values), 1) - (len(sizes) - 1)
    changes = np.count_nonzero(values[1:] != values[:-1]) - (len(sizes) - 1)
    return bool(by_luck >= _FEWEST_CHANGES and changes <= (1 - EXACT) * by_luck)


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
    is_known = np.isfinite(outcome) & np.isfinite(cells).all(axis=1)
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
