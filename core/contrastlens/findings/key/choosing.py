"""Choosing the list: add the best finding until none pays, then try to better each in turn."""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from contrastlens.findings.key.luck import split_gain
from contrastlens.findings.key.polishing import polish
from contrastlens.findings.key.scoring import Parts, Scorer, single_gains
from contrastlens.findings.key.tally import Itemset, rate_of

MOST_CONDITIONS = 3

_BEAM = 12  # patterns of each length that are extended
_SCOUTS = 4
_OFFERS_PER_PATTERN = 25
_MOST_EXAMINED = 300

Ranked = list[tuple[float, Itemset]]


class Chooser:
    """``on_step`` gets the share of the work that is done, and the number of findings so far."""

    def __init__(self, scorer: Scorer, on_step: Callable[[float, int], None]) -> None:
        self._scorer, self._tally, self._on_step = scorer, scorer.tally, on_step
        self._status = (0.0, 0)
        self._scouts = self._only_in_pairs()

    def choose(self, size: int) -> list[Itemset]:
        # The driver is cut for its own sake, and not to suit the findings that refine it.
        driver = polish(self._scorer, self._main_driver())
        findings = polish(self._scorer, self._filled(driver, size, done=0.0), driver)
        first_choice = list(findings)
        for place, finding in enumerate(first_choice):
            self._status = (0.5 + 0.4 * place / len(first_choice), len(findings))
            if finding in findings and not _is_main_driver(finding, findings):
                others = [other for other in findings if other != finding]
                options = [findings, others, self._with_one_more(others) or others]
                findings = max(filter(self._scorer.is_sound, options), key=self._scorer.worth)
        if set(findings) == set(first_choice):
            return findings
        findings = self._filled(findings, size, done=0.9)
        return self._without_repeats(polish(self._scorer, findings, driver))

    def _without_repeats(self, findings: list[Itemset]) -> list[Itemset]:
        """A cut that has moved can leave another finding with nothing to add."""
        for finding in findings[::-1]:
            others = [other for other in findings if other != finding]
            is_needless = self._scorer.worth(others) >= self._scorer.worth(findings)
            if is_needless and not _is_main_driver(finding, findings):
                findings = others
        return findings

    def _main_driver(self) -> list[Itemset]:
        """The best single condition. It stays, unless one finding turns out to explain it."""
        worth = single_gains(self._tally) - 4 * self._scorer.prices
        best_first = np.argsort(-worth, kind="stable")[:_MOST_EXAMINED]
        singles: list[Itemset] = [(int(item),) for item in best_first if worth[item] > 0]
        return next(([single] for single in singles if self._scorer.is_sound([single])), [])

    def _only_in_pairs(self) -> list[Itemset]:
        """Halves of a column that may tell nothing alone, but have a partner beyond luck."""
        tally = self._tally
        alone = tally.extensions(tally.everyone[None])[:, 0]
        shares = alone.sum(axis=1) / tally.total.sum()
        halves: dict[str, list[int]] = {}
        for item in np.argsort(abs(shares - 0.5), kind="stable").tolist():
            halves.setdefault(self._column(item), []).append(item)
        found: Ranked = []
        for half in (item for items in halves.values() for item in items[:2]):
            self._on_step(*self._status)
            counts = tally.extensions(tally.cover((half,))[None])[:, 0]
            within = tally.count((half,))
            gains = np.minimum(split_gain(counts, within), split_gain(counts, alone))
            partner = int((gains * (rate_of(counts) > rate_of(within))).argmax())
            if self._scorer.luck.is_beaten_by(tuple(sorted({half, partner}))):
                found.append((float(gains[partner]), (half,)))
        return [half for _, half in _best_first(found)[:_SCOUTS]]

    def _filled(self, findings: list[Itemset], size: int, done: float) -> list[Itemset]:
        for _ in range(2 * size):  # a step can push a finding out
            if len(findings) >= size:
                break
            self._status = (max(done, 0.5 * len(findings) / size), len(findings))
            if (better := self._with_one_more(findings)) is None:
                break
            findings = better
        return findings

    def _with_one_more(self, findings: Sequence[Itemset]) -> list[Itemset] | None:
        scorer, now = self._scorer, self._scorer.worth(findings)
        fit = scorer.fit(findings)
        for _, pattern in self._offers(findings)[:_MOST_EXAMINED]:
            if not scorer.luck.is_beaten_by(pattern):
                continue
            longer = [*findings, pattern]
            if not scorer.luck.is_added_beyond(scorer.fit(longer) - fit, pattern, findings):
                continue
            if scorer.is_sound(longer):
                return longer
            for gone in findings:
                if _is_main_driver(gone, findings) and scorer.is_sound([gone, pattern]):
                    continue
                swapped = [finding for finding in longer if finding != gone]
                if scorer.is_sound(swapped) and scorer.worth(swapped) > now:
                    return swapped
        return None

    def _offers(self, findings: Sequence[Itemset]) -> Ranked:
        """A beam search for the patterns that would add most, best first."""
        parts = self._scorer.parts(findings)
        offers: Ranked = []
        parents: list[Itemset] = [()]
        for length in range(1, MOST_CONDITIONS + 1):
            promising: Ranked = []
            for parent in parents:
                self._on_step(*self._status)
                ready, worth_extending = self._extend(parent, parts)
                offers += ready
                promising += worth_extending
            # What is already listed adds nothing, yet may hold a purer group.
            listed = [subset for it in findings for subset in combinations(it, length)]
            if length < MOST_CONDITIONS:
                scouts = self._scouts if length == 1 else []
                parents = list(dict.fromkeys([*self._beam(promising), *listed, *scouts]))
        return _best_first(offers)

    def _extend(self, parent: Itemset, parts: Parts) -> tuple[Ranked, Ranked]:
        tally, least_gain = self._tally, self._scorer.luck.least_gain
        matched = tally.extensions(parts.covers & tally.cover(parent))
        counts = matched.sum(axis=1)
        items = np.flatnonzero(rate_of(counts) > tally.rate(parent))
        gains, stands_out = self._scorer.gains(parts, matched[items])
        worth = gains - self._scorer.prices[items] - self._scorer.price(parent, len(parent) + 1)
        is_ready = stands_out & (worth > 0) & (gains > least_gain)
        is_ready &= rate_of(counts[items]) > tally.base_rate
        is_ready &= split_gain(counts[items], tally.count(parent)) > least_gain

        def ranked(at: int) -> tuple[float, Itemset]:
            return float(worth[at]), tuple(sorted((*parent, int(items[at]))))

        order = np.argsort(-worth, kind="stable")
        best_by_column: dict[str, int] = {}
        for at in order[gains[order] > 0][: 20 * _BEAM]:
            best_by_column.setdefault(self._column(items[at]), at)
        return (
            [ranked(at) for at in order[is_ready[order]][:_OFFERS_PER_PATTERN]],
            [ranked(at) for at in list(best_by_column.values())[:_BEAM]],
        )

    def _beam(self, promising: Ranked) -> list[Itemset]:
        """The best few, no two on the same columns. A condition may matter only in a pair."""
        beam: dict[tuple[str, ...], Itemset] = {}
        for _, pattern in _best_first(promising):
            columns = tuple(map(self._column, pattern))
            if len(beam) == _BEAM:
                break
            if columns not in beam and (
                len(pattern) == 1 or self._scorer.luck.is_beaten_by(pattern)
            ):
                beam[columns] = pattern
        return list(beam.values())

    def _column(self, item: int) -> str:
        return self._tally.candidates[item].feature.name


def _is_main_driver(finding: Itemset, findings: Sequence[Itemset]) -> bool:
    return finding == findings[0] and len(finding) == 1


def most_telling_first(scorer: Scorer, findings: Sequence[Itemset]) -> list[Itemset]:
    """A single condition leads if it tells half as much as the best: the others refine it."""

    def gain(finding: Itemset) -> float:
        return (scorer.fit([finding]) - scorer.fit([])) * (2 if len(finding) == 1 else 1)

    ordered = [max(findings, key=gain)] if findings else []
    while rest := [finding for finding in findings if finding not in ordered]:
        ordered.append(max(rest, key=lambda finding: scorer.fit([*ordered, finding])))
    return ordered


def _best_first(ranked: Ranked) -> Ranked:
    distinct = {pattern: round(worth, 6) for worth, pattern in ranked}  # ties go to earlier columns
    return sorted(((worth, it) for it, worth in distinct.items()), key=lambda it: (-it[0], it[1]))
