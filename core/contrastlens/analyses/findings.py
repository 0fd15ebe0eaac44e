"""An analysis's key findings, with their tests on held-out rows and their course over time."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from contrastlens.analyses import editing, exploring
from contrastlens.analyses.workflow import Workflow
from contrastlens.evidence.intervals import ALPHA, holm
from contrastlens.findings.key.results import Finding, KeyFindings
from contrastlens.findings.key.search import DEFAULT_SIZE, find_key_findings
from contrastlens.items.conditions import Value, format_value
from contrastlens.validation.structure import DEFAULT_SHARE
from contrastlens.validation.timeline import Trend
from contrastlens.wording import percent, plural


class HeldOut(NamedTuple):
    """One finding on the rows that played no part in finding it."""

    positive: int
    rows: int
    is_confirmed: bool


@dataclass(frozen=True, eq=False)
class Story:
    """``held_out`` and ``trends`` have one entry for each finding, or none."""

    found: KeyFindings
    held_out: tuple[HeldOut, ...]
    trends: tuple[Trend, ...]
    basis: str  # how far the figures can be trusted

    def verdicts(self, place: int) -> list[str]:
        """A few words on each check of one finding."""
        verdicts = []
        if self.held_out:
            hits, rows, is_confirmed = self.held_out[place]
            figure = f"{percent(hits / rows)} of {rows:,}" if rows else "none match"
            verdicts.append(f"{'' if is_confirmed else 'not '}confirmed when held out ({figure})")
        if self.trends:
            verdict = self.trends[place].verdict
            verdicts.append("new of late" if verdict == "new" else f"{verdict} over time")
        return verdicts

    def to_frame(self) -> pd.DataFrame:
        frame = self.found.to_frame()
        if self.held_out:
            hits, rows, is_confirmed = map(np.array, zip(*self.held_out, strict=True))
            frame = frame.assign(
                held_out_positive=hits, held_out_negative=rows - hits, confirmed=is_confirmed
            )
        return frame.assign(trend=[it.verdict for it in self.trends]) if self.trends else frame


def tell(
    work: Workflow, size: int = DEFAULT_SIZE, other_side: bool = False, **control: Any
) -> Story:
    """With a time column, the findings come from the earlier rows and are tested on the later."""
    tested = work.replace(holdout=DEFAULT_SHARE) if work.time and not work.holdout else work
    found = find_key_findings(
        tested.search_rows,
        tested.search_structure,
        tested.features,
        size,
        forbid=work.all_forbidden,
        set_aside=work.set_aside,
        cuts=_own_cuts(work),
        other_side=other_side,
        **control,
    )
    return Story(found, _test(tested, found), _trends(work, found), _basis(tested))


def story_of(work: Workflow) -> Story:
    """The findings that the page shows first."""
    return work.remember("findings", story_key(False), lambda: tell(work))


def story_key(other_side: bool) -> str:
    return "story of the rest" if other_side else "story"


def explore(work: Workflow, finding: Finding, other_side: bool) -> Workflow:
    """A finding about the rest makes the rest the class."""
    if other_side:
        names = replace(work.names, target=work.names.other, other=work.names.target)
        work = editing.set_target(work, work.target, the_rest_as_class(work)).replace(names=names)
    return exploring.explore(work, finding.conditions)


def the_rest_as_class(work: Workflow) -> str | None:
    """None if the rest is several classes."""
    rows, condition = work.rows, work.rows.condition
    if condition.operator != "=":
        return f"{'<=' if condition.operator == '>' else '>'} {format_value(condition.value)}"
    others = rows.table[work.target][~rows.is_target].unique()
    return format_value(others[0]) if len(others) == 1 else None


def _own_cuts(work: Workflow) -> dict[str, tuple[Value, ...]]:
    typed_in = [
        name for name, it in work.binarizing.get("cuts", {}).items() if isinstance(it, list)
    ]
    return {name: work.binarizer.cuts_[name] for name in typed_in if name in work.binarizer.cuts_}


def _test(work: Workflow, found: KeyFindings) -> tuple[HeldOut, ...]:
    rows, structure = work.held_rows, work.held_structure
    if rows is None or structure is None or not len(found):
        return ()
    matches, is_target = found.matches(rows.features).T, rows.is_target ^ found.is_other_side
    corrected = holm(structure.p_values(matches, is_target))
    return tuple(
        HeldOut(rows.total(mask & is_target), rows.total(mask), bool(p_value <= ALPHA))
        for mask, p_value in zip(matches, corrected, strict=True)
    )


def _trends(work: Workflow, found: KeyFindings) -> tuple[Trend, ...]:
    if work.timeline is None or not len(found):
        return ()
    matches = found.matches(work.rows.features).T
    return tuple(work.timeline.trend(it, found.is_other_side) for it in matches)


def _basis(work: Workflow) -> str:
    structure = work.search_structure
    counting = (
        "" if structure.groups is None else f", counting {structure.counted(structure.n_groups())}"
    )
    luck = f"Every condition does more than luck would{counting}."
    if work.held_rows is None:
        return f"{luck} No rows were held out, so rates may be a little high."
    held = plural(sum(work.held_rows.class_sizes), "row")
    return f"{luck} Tested on {work.structure.held_out_words} ({held})."
