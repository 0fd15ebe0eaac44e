"""Choosing the list: add the best rule until none pays, then drop and choose each one anew."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from contrastlens.evidence import prices
from contrastlens.evidence.likelihood import gain_if_higher
from contrastlens.findings.engine.axes import Rule, Term, axes_in
from contrastlens.findings.engine.judging import MOST_TERMS, NOTHING, Judge
from contrastlens.findings.engine.polishing import polished
from contrastlens.findings.engine.proposing import hidden_rules
from contrastlens.findings.engine.telling import told
from contrastlens.findings.engine.twins import Twins

_BEAM = 10  # rules of each length that are extended
_BRANCHES = 4  # of each of those
_REFINED = 3  # of the best offers
_ROUNDS = 3
_MOST_UNTOLD = 4

Offers = list[tuple[float, Rule]]  # with what each would add to the list


class Chooser:
    """``on_step`` gets the share of the work that is done, and the number of rules so far."""

    def __init__(
        self,
        judge: Judge,
        size: int,
        is_allowed: Callable[[Rule], bool],
        on_step: Callable[[float, int], None],
    ) -> None:
        self._judge, self._size, self._is_allowed = judge, size, is_allowed
        self._twins = Twins(judge)
        self._on_step, self._done, self._found = on_step, 0.0, 0
        self._proposed: list[Rule] = []
        self._kept = NOTHING

    def choose(self) -> list[Rule]:
        rules = self._improved([])
        if driver := self._missing_driver(rules):
            self._kept = driver
            rules = self._improved(self._pruned([driver, *rules]))
        rules = self._told(rules)[: self._size]
        for place, rule in enumerate(rules):
            others = rules[:place] + rules[place + 1 :]
            exact = self._polished(self._opened(self._respelled(rule, others), others), others)
            rules[place] = self._polished(exact, others, is_round=True)
        return self._told(rules)

    def stand_ins(self, term: Term, rule: Rule, others: list[Rule]) -> list[Term]:
        """Round terms on twin columns that would do about as well in its place."""
        rest = rule - {term}
        swapped = (rest | {it} for it in self._twins.stand_ins(term, rule, others))
        rounded = (
            self._polished(it, others, rest, is_round=True)
            for it in swapped
            if self._is_sound(it, others)
        )
        return [other for it in rounded for other in it - rest]

    def _told(self, rules: list[Rule]) -> list[Rule]:
        return told(self._judge, self._twins, rules)

    def _is_sound(self, rule: Rule, others: Sequence[Rule]) -> bool:
        return rule not in others and self._judge.is_true(rule) and self._is_allowed(rule)

    def _improved(self, rules: list[Rule]) -> list[Rule]:
        rules = self._filled(rules)
        for turn in range(_ROUNDS):
            before, self._proposed = rules, hidden_rules(self._judge, frozenset(rules))
            for rule in (rules := self._filled(rules)):
                if rule in rules and rule != self._kept:
                    anew = self._with_one_more([it for it in rules if it != rule], rule, turn == 0)
                    rules = max(rules, anew, key=self._judge.worth)
            if set(rules := self._filled(rules)) == set(before):
                break
        return rules

    def _missing_driver(self, rules: list[Rule]) -> Rule:
        """The best single condition, if it also tells among the rows that the list leaves over."""
        judge = self._judge
        singles = (it for _, it in judge.extensions([], NOTHING, _BEAM) if self._is_sound(it, []))
        driver = next(singles, NOTHING)
        if not driver or axes_in(driver) in map(axes_in, rules):
            return NOTHING
        rest = judge.standing(rules).votes[-1]
        tells = gain_if_higher(judge.left_over(driver, rules), rest) > judge.price(driver)
        return self._polished(driver, []) if tells else NOTHING

    def _filled(self, rules: list[Rule]) -> list[Rule]:
        for _ in range(2 * self._size):  # a new rule can make an old one needless
            self._found = len(self._told(rules))
            is_full = self._found >= self._size or len(rules) - self._found >= _MOST_UNTOLD
            if is_full or (longer := self._with_one_more(rules)) == rules:
                break
            rules = longer
        return rules

    def _with_one_more(
        self, rules: list[Rule], seed: Rule = NOTHING, is_thorough: bool = True
    ) -> list[Rule]:
        judge, starts = self._judge, [seed] if seed else []
        self._done += (1 - self._done) / (2 * self._size)
        offers = self._beam(rules) if is_thorough else []
        for rule in self._proposed:  # a minimal pattern can be less than the whole rule
            offers += [(judge.added(rule, rules), rule)]
            offers += judge.extensions(rules, rule, 1) if len(rule) < MOST_TERMS else []
        for rule in self._sound(offers, rules):
            if axes_in(rule) not in map(axes_in, starts):
                starts.append(rule)
            if len(starts) >= _REFINED:
                break
        refined = [self._refined(rule, rules) for rule in starts]
        best = max(refined, key=lambda rule: judge.added(rule, rules), default=None)
        if best is None or judge.added(best, rules) <= 0:
            return rules
        return self._pruned([*rules, self._polished(self._respelled(best, rules), rules)])

    def _beam(self, rules: list[Rule]) -> Offers:
        """It also looks inside the listed rules, and their parts."""
        judge, parents = self._judge, [NOTHING]
        offers: Offers = []
        for length in range(1, MOST_TERMS + 1):
            self._on_step(self._done, self._found)
            most = _BEAM if length == 1 else _BRANCHES
            found = [it for parent in parents for it in judge.extensions(rules, parent, most)]
            offers += found
            leaders: dict[object, Rule] = {}
            for _, rule in sorted(found, key=lambda offer: -offer[0]):
                leaders.setdefault(axes_in(rule), rule)
            known = [
                frozenset(it) for rule in rules for it in combinations(judge.terms(rule), length)
            ]
            parents = list(dict.fromkeys([*list(leaders.values())[:_BEAM], *known]))
        return offers

    def _refined(self, rule: Rule, others: list[Rule]) -> Rule:
        """Drops, replaces or adds one term at a time, for as long as that helps."""
        judge = self._judge
        while True:
            self._on_step(self._done, self._found)
            now = judge.added(rule, others) + 1e-3
            shorter = [rule - {term} for term in judge.terms(rule)]
            parents = [*shorter, rule] if len(rule) < MOST_TERMS else shorter
            moves = [it for parent in parents for it in judge.extensions(others, parent, _BRANCHES)]
            moves += [(judge.added(it, others), it) for it in shorter if it]
            promising = self._sound([move for move in moves if move[0] > now], others)
            if not (
                better := next((it for it in promising if judge.added(it, others) > now), None)
            ):
                return rule
            rule = better

    def _sound(self, offers: Offers, others: list[Rule]) -> Iterator[Rule]:
        """The best first."""
        ranked = sorted(offers, key=lambda offer: -offer[0])
        return (rule for _, rule in ranked if self._is_sound(rule, others))

    def _pruned(self, rules: list[Rule]) -> list[Rule]:
        worth = self._judge.worth
        while shorter := [
            [it for it in rules if it != gone] for gone in rules if gone != self._kept
        ]:
            best = max(shorter, key=worth)
            if worth(best) < worth(rules):
                break
            rules = best
        return rules

    def _opened(self, rule: Rule, others: list[Rule]) -> Rule:
        """The second end of a range is a claim of its own, and goes unless it clears the margin."""
        judge = self._judge
        for term in judge.terms(rule):
            if term.axis.is_ordered and term.size == 2:
                sides = judge.term(term.axis, low=term.low), judge.term(term.axis, high=term.high)
                offers = [
                    (judge.added(it, others), it)
                    for it in (rule - {term} | {side} for side in sides)
                ]
                least = judge.added(rule, others) - prices.MARGIN
                rule = next(self._sound([it for it in offers if it[0] > least], others), rule)
        return rule

    def _respelled(self, rule: Rule, others: list[Rule]) -> Rule:
        for term in self._judge.terms(rule):
            swaps = (rule - {term} | {it} for it in self._twins.respellings(term, rule, others))
            rule = next((it for it in swaps if self._is_sound(it, others)), rule)
        return rule

    def _polished(
        self, rule: Rule, others: list[Rule], fixed: Rule = NOTHING, *, is_round: bool = False
    ) -> Rule:
        for term in self._judge.terms(rule - fixed):
            rule = polished(
                self._judge,
                term,
                rule - {term},
                others,
                lambda it: self._is_sound(it, others),
                is_round,
            )
        return rule
