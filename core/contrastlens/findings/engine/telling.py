"""Which of the chosen rules are told, and in which order: one story is told once.

A rule that repeats another stays in the list, unseen. Were it refused, the search would find a
worse way to say the same.
"""

from collections.abc import Sequence

from contrastlens.evidence.likelihood import rate_of
from contrastlens.findings.engine.axes import Rule, axes_in
from contrastlens.findings.engine.judging import Judge
from contrastlens.findings.engine.twins import Twins

_FAR_MORE, _FAR_PURER = 2, 1.5  # times
NEARLY = 0.8  # of something is as good as all of it


def told(judge: Judge, twins: Twins, rules: Sequence[Rule]) -> list[Rule]:
    """The most telling first. A single condition leads unless another rule tells far more."""
    said = sorted(rules, key=lambda it: -judge.fit([it]) * (_FAR_MORE if len(it) == 1 else 1))[:1]
    left = list(rules)
    while left := [
        rule
        for rule in left
        if rule not in said
        and not _repeats(judge, twins, rule, said[-1])
        and not _only_excludes(judge, rule, said)
    ]:
        said.append(max(left, key=lambda rule: judge.fit([*said, rule])))
    return said


def _repeats(judge: Judge, twins: Twins, rule: Rule, earlier: Rule) -> bool:
    """Whether it picks nearly the same rows, or like ones by the same columns or their twins.

    A far purer core is news.
    """
    sizes = [judge.count(it).sum() for it in (rule, earlier, rule | earlier)]
    if sizes[2] >= NEARLY * max(sizes):
        return True
    if sizes[2] * judge.total.sum() <= sizes[0] * sizes[1]:
        return False
    are_twins = all(twins.are_twins(one.axis, other.axis) for one in rule for other in earlier)
    is_far_purer = abs(judge.lead(rule)) >= _FAR_PURER * abs(judge.lead(earlier))
    return (are_twins or axes_in(rule) == axes_in(earlier)) and not is_far_purer


def _only_excludes(judge: Judge, rule: Rule, said: list[Rule]) -> bool:
    """Whether it lists nearly all rows, or several categories, and those that it adds are plain."""
    has_set = any(len(term.members) > 1 for term in rule)
    if not has_set and judge.count(rule).sum() <= NEARLY * judge.total.sum():
        return False
    own = judge.left_over(rule, [it for it in said if abs(judge.lead(it)) > abs(judge.lead(rule))])
    return bool(judge.lead(rule) * (rate_of(own) - judge.base_rate) <= 0)
