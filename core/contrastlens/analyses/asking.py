"""The next question: look inside, step back, leave a column out, ask about the model."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from contrastlens.analyses import editing
from contrastlens.analyses.analysis import QUESTION_FIELDS, choices
from contrastlens.analyses.workflow import Workflow
from contrastlens.findings.inspection import Pattern
from contrastlens.items.conditions import Condition
from contrastlens.notes import Remedy

_ROLES = {"group", "time", "count"}


def steps_of(work: Workflow) -> list[Pattern]:
    """The conditions of ``within``, grouped as they were added."""
    ends = [0, *accumulate(work.trail)]
    ends += range(ends[-1] + 1, len(work.within) + 1)
    return [step for start, end in pairwise(ends) if (step := tuple(work.within[start:end]))]


def look_inside(work: Workflow, conditions: Sequence[Condition]) -> Workflow:
    """Make the rows that meet these conditions the table."""
    step = tuple(it for it in dict.fromkeys(conditions) if it not in work.within)
    return _with_steps(work, [*steps_of(work), step]) if step else work


def step_back(work: Workflow, place: int = -1) -> Workflow:
    """Take one step of the trail back, by default the last."""
    steps = steps_of(work)
    if place >= len(steps) or not steps:  # a second click, before the page was drawn again
        return work
    del steps[place]
    return _with_steps(work, steps)


def leave_out(work: Workflow, *columns: str) -> Workflow:
    """Keep columns out of findings, patterns and the model."""
    own = {*columns}
    if work.require:
        own |= {str(it) for it in work.binarizer.conditions_ if own & {it.column, *it.inputs}}
    is_marked = any(own & {it.column, *it.inputs} for it in work.explored)
    return work.replace(
        forbid=tuple(dict.fromkeys([*work.forbid, *columns])),
        require=tuple(choice for choice in work.require if choice not in own),
        explored=() if is_marked else work.explored,
    )


def put_back(work: Workflow, *columns: str) -> Workflow:
    return work.replace(forbid=tuple(choice for choice in work.forbid if choice not in columns))


def apply_remedy(work: Workflow, remedy: Remedy) -> Workflow:
    """Each change goes through the edit that keeps the later settings valid."""
    changes = remedy.applied_to(choices(work))
    if "reading" in changes:
        work = editing.set_reading(work, changes.pop("reading"))
    if "within" in changes:  # a further step, which replaces none
        given = changes.pop("within")
        work = look_inside(
            work, [it if isinstance(it, Condition) else Condition.from_dict(it) for it in given]
        )
    if "forbid" in changes:
        work = leave_out(work, *changes.pop("forbid"))
    if roles := {name: changes.pop(name) for name in _ROLES & changes.keys()}:
        work = editing.set_roles(work, **roles)
    if asked := {name: changes.pop(name) for name in QUESTION_FIELDS if name in changes}:
        work = editing.set_question(work, **asked)
    return work.replace(**changes)


def _with_steps(work: Workflow, steps: list[Pattern]) -> Workflow:
    within = tuple(condition for step in steps for condition in step)
    return editing.set_question(work, within=within, trail=tuple(map(len, steps)))
