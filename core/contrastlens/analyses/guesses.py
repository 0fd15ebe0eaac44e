"""What this version guesses about an analysis, so that a later one can give the same results."""

from collections.abc import Mapping
from typing import Any

from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError
from contrastlens.items.conditions import Condition
from contrastlens.mining.constraints import Constraints
from contrastlens.schema.description import EDITION


def record_guesses(work: Workflow) -> dict[str, Any]:
    guesses = {
        "edition": EDITION,
        "reading": work.table.options.to_dict(),
        "schema": {name: column.to_dict() for name, column in work.table.schema.items()},
        "split": work.rows.split,
    }
    if work.rows.features.columns.empty:  # two sides can be compared with no further column
        return guesses
    return guesses | {
        "items": [item.to_dict() for item in work.binarizer.conditions_],
        "set_aside": list(work.set_aside),
        "limits": work.limits.to_dict(),
    }


def with_guesses(work: Workflow, guesses: Mapping[str, Any]) -> Workflow:
    """Where this version would guess otherwise, the recorded guesses become settings.

    Format 1 recorded only the reading and the limits.
    """
    origin = work.model_origin
    if guesses.get("edition", EDITION) != EDITION:
        work = work.replace(reading={"edition": guesses["edition"], **work.reading})
    work = _with_reading(work, guesses["reading"])
    if "schema" in guesses:
        work = _with_schema(work, guesses["schema"])
        if guesses.get("split") not in (None, work.rows.split):
            work = work.replace(amount_split=guesses["split"])
    if "items" in guesses:
        work = _with_items(work, list(map(Condition.from_dict, guesses["items"])))
        work = _with_set_aside(work, guesses["set_aside"])
    if "limits" in guesses and work.limits != (limits := Constraints.from_dict(guesses["limits"])):
        work = work.replace(constraints=limits)
    return work.replace(model=work.model, model_origin=origin)


def _with_reading(work: Workflow, then: Mapping[str, Any]) -> Workflow:
    try:
        now = work.table.options.to_dict()
    except InputError:
        now = {}
    is_alike = all(now.get(name) == value for name, value in then.items())
    return work if is_alike else work.replace(reading={**work.reading, **then})


def _with_schema(work: Workflow, then: Mapping[str, Any]) -> Workflow:
    now = work.table.schema
    changed = {name: {**column} for name, column in then.items() if column != now[name].to_dict()}
    if not changed:
        return work
    like = {**work.reading.get("like", {}), **changed}
    return work.replace(reading={**work.reading, "like": like})


def _with_items(work: Workflow, then: list[Condition]) -> Workflow:
    now = work.binarizer.conditions_
    old, new = set(then), set(now)
    if lost := [item.to_dict() for item in then if item not in new]:
        extra = [*work.binarizing.get("extra", []), *lost]
        work = work.replace(binarizing={**work.item_settings, "extra": extra}, cuts_as_needed=False)
    gained = [str(item) for item in now if item not in old]
    return work.replace(forbid=tuple(dict.fromkeys([*work.forbid, *gained])))


def _with_set_aside(work: Workflow, then: list[str]) -> Workflow:
    if work.allowed_leaks is None:
        return work
    now = work.set_aside
    return work.replace(
        allowed_leaks=(*work.allowed_leaks, *(name for name in now if name not in then)),
        forbid=tuple(dict.fromkeys([*work.forbid, *(name for name in then if name not in now)])),
    )
