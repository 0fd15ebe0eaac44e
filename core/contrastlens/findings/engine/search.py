"""From columns and votes to the conditions that explain them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import NamedTuple

import numpy as np
import pandas as pd

from contrastlens.control import Cancel, OnProgress, Progress, raise_if_cancelled
from contrastlens.errors import InputError
from contrastlens.evidence import prices
from contrastlens.evidence.likelihood import Floats
from contrastlens.findings.engine.axes import Axis, Rule, axes_of
from contrastlens.findings.engine.choosing import Chooser
from contrastlens.findings.engine.judging import Judge
from contrastlens.findings.engine.shaping import Shaper
from contrastlens.items.conditions import Condition, Value
from contrastlens.items.features import Feature, Features, usable_features
from contrastlens.items.sampling import thin_votes
from contrastlens.mining.running import head_start

DEFAULT_SIZE = 5

_MOST_ROWS = 80_000  # are searched; all rows are counted afterwards
_MOST_AXES = 150  # are combined: those that tell most alone


@dataclass(frozen=True)
class Search:
    """What the analyst asks of a search."""

    size: int = DEFAULT_SIZE
    forbid: Collection[str] = ()  # columns, or conditions as they print
    cuts: Mapping[str, Sequence[Value]] = field(default_factory=dict)
    preferred: Sequence[str] = ()  # columns that stand in for their twins, the last first
    progress: OnProgress | None = None
    cancel: Cancel | None = None
    stretch: tuple[float, float] = (0, 1)  # of the progress bar

    def __post_init__(self) -> None:
        if not isinstance(self.size, Integral) or self.size < 1:
            raise InputError(
                f"The number of findings must be a whole number from 1, not {self.size!r}."
            )

    def allowed(self, features: Iterable[Feature]) -> list[Feature]:
        return [it for it in features if {it.name, *it.inputs}.isdisjoint(self.forbid)]

    def within(self, start: float, end: float) -> "Search":
        return replace(self, stretch=(start, end))

    def report(self, fraction: float, message: str, found: int = 0) -> None:
        raise_if_cancelled(self.cancel)
        if self.progress:
            start, end = self.stretch
            self.progress(Progress(start + (end - start) * fraction, message, found))


class Found(NamedTuple):
    """Each condition of one rule, with those on other columns that would do about as well."""

    stand_ins: dict[Condition, list[Condition]]
    price: float  # of having looked for it

    @property
    def conditions(self) -> tuple[Condition, ...]:
        return tuple(self.stand_ins)


class Answer(NamedTuple):
    rules: list[Found]
    telling: list[str]  # the columns that matter alone, most first


def find_rules(
    features: Features, votes: Floats, search: Search, *, both_ways: bool = False
) -> Answer:
    """With ``both_ways``, a rule may stand out by a low rate too."""
    if not votes.any(axis=0).all():
        return Answer([], [])
    sample, votes = thin_votes(votes, _MOST_ROWS)
    is_whole = len(sample) == len(features.inputs)
    columns = search.allowed(features if is_whole else features.take(sample))
    if not (axes := _promising_axes(columns, votes, search, both_ways)):
        return Answer([], [])
    judge = Judge(axes, votes, len(columns), both_ways)

    def is_allowed(rule: Rule) -> bool:
        return not search.forbid or all(str(it.condition) not in search.forbid for it in rule)

    def on_step(part: float, found: int) -> None:
        search.report(0.3 + 0.7 * part, "Combining columns", found)

    shaper = Shaper(judge, is_allowed)
    rules = Chooser(shaper, search.size, on_step).choose()
    telling = [axes[at] for at in np.argsort(-judge.alone) if prices.pays(judge.alone[at])]
    return Answer(
        [_spelled(shaper, rule, rules, search.preferred) for rule in rules],
        list(dict.fromkeys(axis.feature.name for axis in telling)),
    )


def warm_up() -> None:
    """Compiles the kernels, so that the first search need not wait."""
    head_start.start()  # the miner proposes rules, and compiles meanwhile
    numbers = np.arange(100.0)
    votes = np.column_stack([numbers > 50, numbers <= 50]).astype(float)
    find_rules(usable_features(pd.DataFrame({"x": numbers // 2 / 3})), votes, Search())


def _promising_axes(
    columns: list[Feature], votes: Floats, search: Search, both_ways: bool
) -> list[Axis]:
    weights = votes.sum(axis=1)
    axes: list[Axis] = []
    for done, feature in enumerate(columns, start=1):
        search.report(0.3 * done / len(columns), "Looking at each column")
        axes += axes_of(feature, weights, search.cuts.get(feature.name))
        if len(axes) > _MOST_AXES * (1 if done == len(columns) else 3):
            alone = Judge(axes, votes, len(columns), both_ways).alone
            axes = [axes[at] for at in np.sort(np.argsort(-alone, kind="stable")[:_MOST_AXES])]
    return axes


def _spelled(shaper: Shaper, rule: Rule, rules: list[Rule], preferred: Sequence[str]) -> Found:
    others, rank = [it for it in rules if it != rule], {it: at for at, it in enumerate(preferred)}
    stand_ins = {}
    for term in shaper.judge.terms(rule):
        choices = [term, *shaper.stand_ins(term, rule, others)]
        chosen = max(choices, key=lambda it: rank.get(it.axis.feature.name, -1))
        stand_ins[chosen.condition] = [it.condition for it in choices if it is not chosen]
    return Found(stand_ins, shaper.judge.luck_price(rule))
