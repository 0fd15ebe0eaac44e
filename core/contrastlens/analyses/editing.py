"""Changes to an analysis that keep its later settings valid. A change that fails raises."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from contrastlens.analyses.storage import is_analysis, load_analysis
from contrastlens.analyses.two_files import source_task
from contrastlens.analyses.workflow import Workflow
from contrastlens.errors import InputError
from contrastlens.findings.inspection import Pattern
from contrastlens.items.outcomes import guess_positive, guess_target, is_amount
from contrastlens.items.settings import RICH_ITEMS
from contrastlens.names import PlainNames
from contrastlens.questions.classes import Values, as_tuple
from contrastlens.validation.groups import guess_groups

_LONGEST_PLAIN_NAME = 60
_ROLES = ("group", "time", "count", "per", "predicted", "by")
_NO_PREDICTION: dict[str, Any] = {"predicted": None, "mistakes": "all", "own_predictions": b""}
_CLASS_FIELDS = ("target", "positive", "against", "predicted", "mistakes")


def open_file(data: bytes, file_name: str, reading: Mapping[str, Any] | None = None) -> Workflow:
    """A saved analysis as it was, or a table with a guess at its target."""
    if is_analysis(file_name):
        return Workflow.of(load_analysis(data))
    work = Workflow(
        data, file_name, reading=reading or {}, binarizing=dict(RICH_ITEMS), allowed_leaks=()
    )
    labels = {
        name: f"“{label}”" if label.endswith((".", "?", "!", ":")) else label  # a whole question
        for name, label in work.table.labels.items()
        if len(label) <= _LONGEST_PLAIN_NAME
    }
    return _with_guessed_task(work.replace(names=PlainNames(columns=labels)))


def set_second_file(work: Workflow, data: bytes = b"", file_name: str = "") -> Workflow:
    """Set the first file's rows against those of another. With no file, go back to one."""
    if is_analysis(file_name):
        raise InputError("The second file must be a table, not a saved analysis.")
    return _with_guessed_task(
        work.replace(second_data=data, second_file_name=file_name, report_rows=())
    )


def set_roles(work: Workflow, **columns: str | bool | None) -> Workflow:
    """Choose the columns for ``group``, ``time`` or ``count``. The limits are suggested anew."""
    changed = work.replace(**columns, constraints=None)
    if changed.structure.times is not None or changed.holdout is not None:
        changed.structure.hold_out(changed.rows.is_target)  # refuses what cannot be tested
    return _with_valid_columns(changed)


def set_reading(work: Workflow, reading: Mapping[str, Any]) -> Workflow:
    reread = work.replace(reading=reading, report_rows=())
    before, after = work.table.column_types, reread.table.column_types
    cuts = work.binarizing.get("cuts", {})
    cuts = {name: own for name, own in cuts.items() if before.get(name) == after.get(name)}
    reread = reread.replace(binarizing=_without_defaults({**work.binarizing, "cuts": cuts}))
    with suppress(InputError):
        if reread.rows:
            return _with_valid_columns(reread)
    return set_target(reread, work.target) if work.target in after else _with_guessed_task(reread)


def set_target(work: Workflow, target: str, positive: Values | None = None) -> Workflow:
    """Without ``positive`` the class or the amount is guessed. An empty one is the amount."""
    if positive is None:
        cells = work.frame[target]
        positive = "" if is_amount(cells) else guess_positive(cells)
    changes: dict[str, Any] = {"target": target, "positive": positive}
    if target != work.target:
        changes |= {"per": None, "against": None} | _NO_PREDICTION
    elif not positive:
        changes["against"] = None
    else:
        is_taken = set(as_tuple(positive)) & set(as_tuple(work.against))
        changes |= {"per": None, "against": None if is_taken else work.against}
    if work.own_predictions and positive != work.positive:  # they are of the earlier class
        changes |= _NO_PREDICTION
    return set_question(work, **changes)


def set_question(work: Workflow, **changes: Any) -> Workflow:
    """Limits, forced cuts and a split that suited another question go back to what is suggested.

    The new question may have no answer, such as when no row is left. ``rows`` then says why.
    """
    if any(changes.get(name, getattr(work, name)) != getattr(work, name) for name in _CLASS_FIELDS):
        changes["names"] = replace(work.names, target="", other="")
    binarizing = _without_defaults({**work.column_settings, "forced_levels": 0})
    anew = {"constraints": None, "binarizing": binarizing, "explored": (), "amount_split": None}
    if work.explored:
        anew["require"] = ()
    return _with_valid_columns(work.replace(cuts_as_needed=True, **anew | changes))


def set_split(work: Workflow, split: str | None) -> Workflow:
    """Move the split of an amount. The model of the amount itself stays."""
    changed = work.replace(amount_split=split, constraints=None, explored=(), require=())
    return _with_valid_scope(changed)


def first_look(work: Workflow) -> Workflow:
    """The items for a search with no settings at all."""
    return work.replace(binarizing={**RICH_ITEMS, **work.binarizing}, cuts_as_needed=True)


def set_binarizing(work: Workflow, **changes: Any) -> Workflow:
    if changes.keys() == {"extra"}:  # a finding's own conditions leave the cuts as they are
        return _with_valid_scope(
            work.replace(binarizing=_without_defaults({**work.binarizing, **changes}))
        )
    binarizing = _without_defaults({**work.item_settings, **changes})
    return _with_valid_scope(work.replace(binarizing=binarizing, cuts_as_needed=False))


def set_cuts(work: Workflow, column: str, cuts: str | list[Any] | None) -> Workflow:
    """None goes back to the method of the whole table."""
    by_column = {**work.binarizing.get("cuts", {}), column: cuts}
    return set_binarizing(
        work, cuts={name: own for name, own in by_column.items() if own is not None}
    )


def set_column_use(work: Workflow, column: str, is_used: bool) -> Workflow:
    include = [name for name in work.binarizing.get("include", []) if name != column]
    exclude = [name for name in work.binarizing.get("exclude", []) if name != column]
    (include if is_used else exclude).append(column)
    return set_binarizing(work, include=include, exclude=exclude)


def set_leak_use(work: Workflow, column: str, is_used: bool) -> Workflow:
    """Put back a column that gives the outcome away, or set it aside."""
    allowed = work.giveaways if work.allowed_leaks is None else work.allowed_leaks
    others = tuple(name for name in allowed if name != column)
    return work.replace(allowed_leaks=(*others, column) if is_used else others)


def set_holdout(work: Workflow, share: float | None) -> Workflow:
    """The limits stay, so that the same search is tested. Those in rows follow the class sizes."""
    changed = work.replace(holdout=share)
    (new_p, new_n), (old_p, old_n) = changed.class_sizes, work.class_sizes
    least, most = work.limits.min_support, work.limits.max_negative
    scaled = replace(
        work.limits,
        min_support=max(round(int(least) * new_p / old_p), 1),
        max_negative=most and round(int(most) * new_n / old_n),
    )
    return _with_valid_scope(changed.replace(constraints=scaled))


def set_limits(work: Workflow, **changes: Any) -> Workflow:
    return work.replace(constraints=replace(work.limits, **changes))


def set_scope(work: Workflow, **changes: tuple[str, ...]) -> Workflow:
    """The limits stay where they are, so that the effect of the change can be seen."""
    return _checked(work.replace(constraints=work.limits, **changes))


def toggle_pin(work: Workflow, pattern: Pattern) -> Workflow:
    others = tuple(pin for pin in work.pins if set(pin) != set(pattern))
    return work.replace(pins=(*others, pattern) if len(others) == len(work.pins) else others)


def _with_guessed_task(work: Workflow) -> Workflow:
    frame = work.frame
    task = source_task(frame) if work.second_data else (guess_target(frame, work.file_name), None)
    if work.group is not False and work.group not in frame.columns:
        work = work.replace(group=guess_groups(frame, task[0]))
    return set_target(work, *task)


def _without_defaults(binarizing: Mapping[str, Any]) -> dict[str, Any]:
    from contrastlens.items.binarizer import Binarizer

    defaults = Binarizer().get_params()
    return {
        name: value
        for name, value in binarizing.items()
        if value != defaults[name] and value not in ([], {})
    }


def _with_valid_columns(work: Workflow) -> Workflow:
    columns = set(work.asked_frame.columns) - {work.target}
    roles = {role: getattr(work, role) for role in _ROLES}
    gone: dict[str, Any] = {role: None for role, it in roles.items() if it and it not in columns}
    if "predicted" in gone:
        gone |= _NO_PREDICTION
    if "by" in gone:
        gone |= {"sides": None, "randomized": False}
    if any(set(it.inputs) - {*columns, work.target} for it in work.within):
        gone |= {"within": (), "trail": ()}
    work = work.replace(**gone)
    features = columns - set(work.question.columns)
    binarizing = dict(work.binarizing)
    for name in ("include", "exclude"):
        binarizing[name] = [column for column in binarizing.get(name, []) if column in features]
    cuts = binarizing.get("cuts", {})
    if not work.require and features >= {*cuts, *work.forbid}:  # then items can wait for a search
        return work.replace(binarizing=_without_defaults(binarizing))
    # A name that is no column may be a derived one, which only fitting can tell.
    for kept in (cuts.keys() - set(work.question.columns), features):
        binarizing["cuts"] = {column: own for column, own in cuts.items() if column in kept}
        work = work.replace(binarizing=_without_defaults(binarizing))
        with suppress(InputError):
            return _with_valid_scope(work)
    # No items can be made yet; the page says why.
    return work.replace(require=(), forbid=tuple(it for it in work.forbid if it in features))


def _with_valid_scope(work: Workflow) -> Workflow:
    """Required and forbidden items go when new cuts remove them."""
    items = work.binarizer.conditions_
    usable = {*work.matrix.labels, *(name for it in items for name in (it.column, *it.inputs))}
    known = {*usable, *work.rows.features.columns}
    work = work.replace(
        require=tuple(choice for choice in work.require if choice in usable),
        forbid=tuple(choice for choice in work.forbid if choice in known),
    )
    try:
        return _checked(work)
    except InputError:  # the choices contradict each other on the items that are left
        return work.replace(require=(), forbid=())


def _checked(work: Workflow) -> Workflow:
    if not work.require and not work.forbid:
        return work  # the scope, with its search for leaks, can wait for a page that needs it
    if not work.scope.matrix.n_items and work.forbid:
        raise InputError("That would forbid every condition.")
    return work
