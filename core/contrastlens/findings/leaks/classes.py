"""Leaks of a class: one condition tells nearly all of it, or picks out a part without exception.

What looks as if the outcome had filled it in is always set aside. A measurement or a category
is only if it dwarfs the other columns, since classes such as species differ in everything.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from contrastlens.evidence.likelihood import Floats
from contrastlens.evidence.votes import votes_of
from contrastlens.findings.leaks.claims import Claim, claims_of
from contrastlens.findings.leaks.leak import EXACT, MOST_ROWS, Leak, kind_of, values_of
from contrastlens.items.feature import Feature
from contrastlens.items.features import Features
from contrastlens.items.sampling import thin
from contrastlens.questions.labelled import Labelled
from contrastlens.schema.vocabulary import KNOWN_LATE, Name
from contrastlens.wording import percent, quote, quoted

_MOST_CAUSES = 2  # one and its twin
_DWARFS = 4  # times what the next column tells
_MOST_PERIODS = 60


class _Screen:
    """Claims about any column, on the rows that have a weight."""

    def __init__(self, rows: Labelled, weights: Floats, n_columns: int) -> None:
        self.places, self.n_columns = np.flatnonzero(weights), n_columns
        self.votes = votes_of(rows.is_target[self.places], weights[self.places])

    def values(self, feature: Feature) -> Floats:
        is_all = len(self.places) == len(feature.cells)
        return values_of(feature if is_all else feature.take(self.places))

    def claims(self, feature: Feature) -> list[Claim]:
        return claims_of(self.values(feature), kind_of(feature), self.votes, self.n_columns)


def leaks_of_class(features: Features, rows: Labelled) -> Iterator[Leak]:
    counts = np.ones(len(rows.table)) if rows.counts is None else rows.counts.astype(float)
    weights = np.multiply(*thin(counts, MOST_ROWS, rows.is_target))
    sample = _Screen(rows, weights, len(features))
    shares: dict[Feature, float] = {}
    suspects: dict[Feature, Claim] = {}
    for feature in sorted(features, key=lambda it: it.derived is not None):
        if any(set(it.inputs) <= set(feature.inputs) for it in suspects if not it.derived):
            continue
        claims = sample.claims(feature)
        shares[feature] = claims[0].share if claims else 0.0
        if _suspect(claims, feature) and (weights != counts).any():
            claims = _Screen(rows, counts, len(features)).claims(feature)
        if claim := _suspect(claims, feature):
            suspects[feature] = claim

    certain = [it for it, claim in suspects.items() if _is_filled_in(claim, it)]
    rivals = sorted((share for it, share in shares.items() if it not in certain), reverse=True)
    others = [it for it in shares if it not in suspects]
    has_more = any(shares[it] > 0 for it in others)
    for feature, claim in suspects.items():
        condition = claim.condition(feature)
        mask = condition.matches(feature.cells)
        if feature in certain:
            may_be_cause = (
                claim.is_flag and claim.raw_share < EXACT and len(certain) <= _MOST_CAUSES
            )
        else:
            may_be_cause = True
            stands_out = claim.share >= _DWARFS * max(rivals[_MOST_CAUSES:], default=0)
            if claim.share < EXACT and (
                not stands_out or _is_half_a_rule(mask, rows, weights, others)
            ):
                continue
        name, size, mean = _known_later(feature.inputs), rows.total(mask), rows.mean(mask)
        company = "".join(f", with {quote(it)}," for it in feature.inputs if it != name)
        sentence = (
            f"Column {quote(name)}{company} gives the outcome away: "
            f"{rows.total(mask & rows.is_target):,} of the {size:,} rows where "
            f"{condition.in_words()} are “{rows.target_name}”, "
            f"against {percent(rows.mean(~mask))} of the others."
        )
        is_set_aside = has_more or not (may_be_cause or feature.derived or claim.shape == "range")
        yield Leak(
            name, sentence, may_be_cause or not is_set_aside, is_set_aside, condition, size, mean
        )
    yield from _dates_outside_periods([it for it in others if not it.derived], sample)


def _suspect(claims: list[Claim], feature: Feature) -> Claim | None:
    """Of claims that tell about as much: the plainest, on the side of the class."""
    is_span = len(feature.inputs) > 1  # which leaks if one date comes first in one class only
    found = [it for it in claims if it.is_suspect or (is_span and _is_reversed(it))]
    close = [it for it in found if it.share >= EXACT * found[0].share or it.shape == "blank"]
    return max(
        close,
        key=lambda it: (_is_filled_in(it, feature), it.part[0] / it.part.sum(), it.shape != "set"),
        default=None,
    )


def _is_reversed(span: Claim) -> bool:
    return span.is_pure and bool((span.values[span.chosen[1:]] <= 0).all())


def _is_filled_in(claim: Claim, feature: Feature) -> bool:
    """As by the outcome itself: a blank, a mark that only one class has, a status or a date."""
    if claim.shape == "blank" or feature.sources[0].kind == "date":
        return True
    is_mark = claim.shape == "mark" and claim.is_pure
    return is_mark or (claim.is_discrete and claim.raw_share >= EXACT)


def _is_half_a_rule(
    mask: np.ndarray, rows: Labelled, weights: Floats, others: list[Feature]
) -> bool:
    """Whether a second column accounts for the exceptions."""
    side = max(mask, ~mask, key=lambda it: min(rows.mean(it), 1 - rows.mean(it)))
    screen = _Screen(rows, weights * side, len(others))
    return any(it.is_suspect for feature in others for it in screen.claims(feature)[:1])


def _known_later(inputs: tuple[str, ...]) -> str:
    return max(reversed(inputs), key=lambda name: Name.of(name).has(KNOWN_LATE))


def _dates_outside_periods(features: list[Feature], sample: _Screen) -> Iterator[Leak]:
    """A date that keeps to the year and month in two other columns, except in one class."""
    dates = [it for it in features if it.kind == "date"]
    codes = {it.name: pd.factorize(sample.values(it))[0] + 1 for it in features if dates}
    periods = {name: it for name, it in codes.items() if 1 < it.max() <= _MOST_PERIODS}
    for date in dates:
        when: Floats = np.asarray(pd.Series(sample.values(date)).rank(method="dense"))
        usual = sample.votes[:, sample.votes.sum(axis=0).argmax()] * np.isfinite(when)
        key, period, offsets = list[str](), np.zeros(len(when), dtype=np.intp), when
        spread = usual @ np.nan_to_num(_from_mean(when, period, usual)) ** 2
        for _ in range(min(len(periods.keys() - {date.name}), 2)):
            finer = {
                name: period * (_MOST_PERIODS + 1) + it
                for name, it in periods.items()
                if name not in (date.name, *key)
            }
            left = {name: _from_mean(when, it, usual) for name, it in finer.items()}
            spreads = {name: usual @ np.nan_to_num(it) ** 2 for name, it in left.items()}
            key.append(min(spreads, key=spreads.__getitem__))
            period, offsets = finer[key[-1]], left[key[-1]]
            is_too_fine = len(np.unique(period)) * _DWARFS > len(np.unique(when))
            if is_too_fine or spreads[key[-1]] > (1 - EXACT) * spread:
                continue
            claims = claims_of(offsets, "date", sample.votes, sample.n_columns)
            alone = max((it.share for it in sample.claims(date)), default=0)
            if any(it.is_pure and it.share > _DWARFS * alone for it in claims):
                yield Leak(
                    date.name,
                    f"Column {quote(date.name)} gives the outcome away: in one class only, it "
                    f"lies outside the period that follows from {quoted(key)}.",
                )
                break


def _from_mean(when: Floats, period: np.ndarray, weights: Floats) -> Floats:
    """Blank in a period that has no weight."""
    sizes = np.bincount(period, weights)
    sums = np.bincount(period, weights * np.nan_to_num(when))
    return np.asarray(when - (sums / np.where(sizes > 0, sizes, np.nan))[period])
