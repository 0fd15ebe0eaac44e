"""Changes to one rule, given the others: a better one, a shorter one, a plainer one."""

from collections.abc import Callable, Iterator, Sequence

from contrastlens.evidence import prices
from contrastlens.findings.engine.axes import Rule, Term
from contrastlens.findings.engine.judging import MOST_TERMS, NOTHING, Judge, Offers
from contrastlens.findings.engine.polishing import moved_ends
from contrastlens.findings.engine.telling import NEARLY
from contrastlens.findings.engine.twins import Twins

BRANCHES = 4  # terms that are tried in each place

Rules = Sequence[Rule]


class Shaper:
    """Every rule that it gives is new, true and allowed."""

    def __init__(self, judge: Judge, is_allowed: Callable[[Rule], bool]) -> None:
        self.judge, self.twins, self._is_allowed = judge, Twins(judge), is_allowed

    def is_sound(self, rule: Rule, others: Rules) -> bool:
        return rule not in others and self.judge.is_true(rule) and self._is_allowed(rule)

    def sound(self, offers: Offers, others: Rules, least: float = -float("inf")) -> Iterator[Rule]:
        """Those that add more than ``least``, the best first."""
        ranked = sorted(offers, key=lambda offer: -offer[0])
        return (rule for added, rule in ranked if added > least and self.is_sound(rule, others))

    def refined(self, rule: Rule, others: Rules) -> Rule:
        """Drops, replaces or adds one term at a time, for as long as that helps."""
        judge = self.judge
        now = judge.added(rule, others) + 1e-3
        shorter = [rule - {term} for term in judge.terms(rule)]
        parents = [*shorter, rule] if len(rule) < MOST_TERMS else shorter
        moves = [it for parent in parents for it in judge.extensions(others, parent, BRANCHES)]
        moves += [(judge.added(it, others), it) for it in shorter if it]
        for better in self.sound(moves, others, now):
            if judge.added(better, others) > now:
                return self.refined(better, others)
        return rule

    def respelled(self, rule: Rule, others: Rules) -> Rule:
        for term in self.judge.terms(rule):
            swaps = (rule - {term} | {it} for it in self.twins.respellings(term, rule, others))
            rule = next((it for it in swaps if self.is_sound(it, others)), rule)
        return rule

    def polished(
        self, rule: Rule, others: Rules, fixed: Rule = NOTHING, *, round_like: Rules | None = None
    ) -> Rule:
        """With each cut at the best place, or else at the roundest that does about as well."""
        for term in self.judge.terms(rule - fixed):
            rest = rule - {term}
            for end in ("low", "high"):
                moved = moved_ends(self.judge, term, end, rest, others, round_like)
                term = next((it for it in moved if self.is_sound(rest | {it}, others)), term)
            rule = rest | {term}
        return rule

    def finished(self, rule: Rule, earlier: Rules, later: Rules) -> Rule:
        others = [*earlier, *later]
        for change in (self.respelled, self.trimmed, self._opened, self.polished):
            rule = change(rule, others)
        return self.polished(rule, others, round_like=earlier)

    def stand_ins(self, term: Term, rule: Rule, others: Rules) -> list[Term]:
        """Round terms on twin columns that would do about as well in its place."""
        rest = rule - {term}
        swapped = [rest | {it} for it in self.twins.stand_ins(term, rule, others)]
        sound = [it for it in swapped if self.is_sound(it, others)]
        return [
            it for one in sound for it in self.polished(one, others, rest, round_like=others) - rest
        ]

    def trimmed(self, rule: Rule, others: Rules) -> Rule:
        """Without terms that change little, in rows and in gain, unless they make it exact."""
        judge = self.judge
        votes, fit = judge.count(rule), judge.fit([rule])
        for term in judge.terms(rule) if votes[1] else ():
            shorter = rule - {term}
            is_alike = votes.sum() >= NEARLY * judge.count(shorter).sum()
            if is_alike and judge.fit([shorter]) >= NEARLY * fit and self.is_sound(shorter, others):
                rule = shorter
        return rule

    def _opened(self, rule: Rule, others: Rules) -> Rule:
        """The second end of a range is a claim of its own, and goes unless it clears the margin."""
        judge = self.judge
        for term in (it for it in judge.terms(rule) if it.axis.is_ordered and it.size == 2):
            sides = judge.term(term.axis, low=term.low), judge.term(term.axis, high=term.high)
            opened = [rule - {term} | {side} for side in sides]
            offers = [(judge.added(it, others), it) for it in opened]
            rule = next(self.sound(offers, others, judge.added(rule, others) - prices.MARGIN), rule)
        return rule
