"""Choosing the list: add the best rule until none pays, then choose each one anew."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, islice

from contrastlens.evidence import prices
from contrastlens.evidence.likelihood import gain_if_higher
from contrastlens.findings.engine.axes import Rule, axes_in
from contrastlens.findings.engine.judging import MOST_TERMS, NOTHING, Offers
from contrastlens.findings.engine.proposing import hidden_rules
from contrastlens.findings.engine.shaping import BRANCHES, Shaper
from contrastlens.findings.engine.telling import NEARLY, told

_BEAM = 5  # rules of each length that are extended
_REFINED = 2  # of the best offers
_ROUNDS = 3
_MOST_UNTOLD = 4


class Chooser:
    """``on_step`` gets the share of the work that is done, and the number of rules so far."""

    def __init__(self, shaper: Shaper, size: int, on_step: Callable[[float, int], None]) -> None:
        self._shaper, self._judge, self._size = shaper, shaper.judge, size
        self._on_step, self._done, self._found = on_step, 0.0, 0
        self._proposed: list[Rule] = []
        self._driver = NOTHING

    def choose(self) -> list[Rule]:
        rules = self._filled([])
        for _ in range(_ROUNDS):
            before, self._proposed = rules, hidden_rules(self._judge, frozenset(rules))
            if set(rules := self._chosen_anew(self._filled(rules))) == set(before):
                break
        if self._judge.worth(rules) < prices.MARGIN / 2:  # to find anything at all is a claim too
            return []
        trimmed = list(dict.fromkeys(self._shaper.trimmed(it, []) for it in rules))
        if driver := self._missing_driver(rules, trimmed):
            self._driver = driver
            rules = self._chosen_anew(
                self._filled(self._pruned([*dict.fromkeys([driver, *trimmed])]))
            )
        rules = self._told(self._with_added_effects(rules))[: self._size]
        for place, rule in enumerate(rules):
            rules[place] = self._shaper.finished(rule, rules[:place], rules[place + 1 :])
        return self._told(rules)

    def _told(self, rules: list[Rule]) -> list[Rule]:
        return told(self._judge, self._shaper.twins, rules)

    def _filled(self, rules: list[Rule]) -> list[Rule]:
        for _ in range(2 * self._size):  # a new rule can make an old one needless
            self._found = len(self._told(rules))
            is_full = self._found >= self._size or len(rules) - self._found >= _MOST_UNTOLD
            if is_full or (longer := self._with_one_more(rules)) == rules:
                break
            rules = longer
        return rules

    def _with_added_effects(self, rules: list[Rule]) -> list[Rule]:
        """While there is room. As a second look at the same rows, it needs a second margin."""
        for _ in range(self._size - len(self._told(rules)) if rules else 0):
            offers = self._judge.across(rules, _BEAM)
            if not (rule := next(self._shaper.sound(offers, rules, prices.MARGIN), None)):
                break
            rules = [*rules, rule]
        return rules

    def _chosen_anew(self, rules: list[Rule]) -> list[Rule]:
        for rule in tuple(rules):
            if rule in rules and rule != self._driver:
                anew = self._with_one_more([it for it in rules if it != rule], rule)
                rules = max(rules, anew, key=self._judge.worth)
        return self._filled(rules)

    def _with_one_more(self, rules: list[Rule], seed: Rule = NOTHING) -> list[Rule]:
        """It starts from the seed, or else from a beam search, and from the miner's proposals."""
        judge, shaper = self._judge, self._shaper
        self._done += (1 - self._done) / (2 * self._size)
        self._on_step(self._done, self._found)
        offers = [(float("inf"), seed)] if seed else self._beam(rules)
        for rule in self._proposed:  # a minimal pattern can be less than the whole rule
            offers += [(judge.added(rule, rules), rule)]
            offers += judge.extensions(rules, rule, 1) if len(rule) < MOST_TERMS else []
        least = judge.added(seed, rules) / 2 if seed else -float("inf")
        starts = islice(_unlike(shaper.sound(offers, rules, least)), _REFINED)
        refined = [shaper.refined(rule, rules) for rule in starts]
        best = max(refined, key=lambda rule: judge.added(rule, rules), default=None)
        if best is None or judge.added(best, rules) <= 0:
            return rules
        return self._pruned([*rules, shaper.polished(shaper.respelled(best, rules), rules)])

    def _beam(self, rules: list[Rule]) -> Offers:
        """It also looks inside the listed rules, and their parts."""
        judge, parents = self._judge, [NOTHING]
        offers: Offers = []
        for length in range(1, MOST_TERMS + 1):
            most = _BEAM if length == 1 else BRANCHES
            found = [it for parent in parents for it in judge.extensions(rules, parent, most)]
            offers += found
            leaders = _unlike(rule for _, rule in sorted(found, key=lambda offer: -offer[0]))
            known = [it for rule in rules for it in combinations(judge.terms(rule), length)]
            parents = list(dict.fromkeys([*islice(leaders, _BEAM), *map(frozenset, known)]))
        return offers

    def _pruned(self, rules: list[Rule]) -> list[Rule]:
        worth = self._judge.worth
        shorter = [[it for it in rules if it != gone] for gone in rules if gone != self._driver]
        best = max(shorter, key=worth, default=None)
        return rules if best is None or worth(best) < worth(rules) else self._pruned(best)

    def _missing_driver(self, rules: list[Rule], trimmed: list[Rule]) -> Rule:
        """The best single condition, if a rule only pads it or it tells among the rows left."""
        judge = self._judge
        if not (driver := next(self._shaper.sound(judge.extensions([], NOTHING, _BEAM), []), None)):
            return NOTHING
        if padded := [it for it in trimmed if axes_in(it) == axes_in(driver) and it not in rules]:
            return padded[0]

        def is_wider(rule: Rule) -> bool:
            """Whether it is the driver's own column, cut so widely that it tells much less."""
            is_larger = judge.count(rule).sum() > judge.count(driver).sum()
            is_weaker = judge.fit([rule]) < NEARLY * judge.fit([driver])
            return axes_in(rule) == axes_in(driver) and is_larger and is_weaker

        others = [rule for rule in rules if not is_wider(rule)]
        gained = gain_if_higher(judge.left_over(driver, others), judge.standing(others).votes[-1])
        tells = prices.pays(gained, judge.luck_price(driver))
        return self._shaper.polished(driver, []) if tells else NOTHING


def _unlike(rules: Iterable[Rule]) -> Iterator[Rule]:
    """The first of those that have the same axes."""
    seen = set()
    for rule in rules:
        if axes_in(rule) not in seen:
            seen.add(axes_in(rule))
            yield rule
