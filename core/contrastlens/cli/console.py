"""What the commands share: settings from flags, notes on stderr and results on stdout."""

import sys
import time
from argparse import ArgumentTypeError, Namespace
from collections.abc import Iterable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import pandas as pd

from contrastlens import shells
from contrastlens.analyses.asking import predicted_target
from contrastlens.analyses.two_files import source_task
from contrastlens.analyses.workflow import Workflow
from contrastlens.cli.flags import plain_data
from contrastlens.control import Progress
from contrastlens.errors import InputError
from contrastlens.export.sheets import to_csv
from contrastlens.files import read_bytes
from contrastlens.findings.differences.search import with_sides
from contrastlens.items.conditions import Condition
from contrastlens.items.outcomes import guess_positive, guess_target, is_amount
from contrastlens.items.settings import RICH_ITEMS
from contrastlens.questions.classes import spelled
from contrastlens.questions.narrowing import read_condition
from contrastlens.schema.frames import require_columns
from contrastlens.tables import ReadOptions

_SECONDS_BETWEEN_REPORTS = 2.0
_ITEM_FLAGS = (
    *("cuts", "exclude", "extra", "forced_levels", "include", "method", "n_bins", "negation"),
    *("numeric", "rare_share", *RICH_ITEMS),
)
_NO_COLUMN = {"none": False, "copies": None}


def say(*notes: object) -> None:
    for note in notes:
        print(note, file=sys.stderr)


def flag(name: str, value: object) -> str:
    """As it is typed."""
    return shells.join([f"--{name.replace('_', '-')}", str(value)])


def print_csv(frame: pd.DataFrame) -> None:
    print_bytes(to_csv(frame, for_excel=False))


def print_bytes(content: bytes) -> None:
    """Bytes, so that the output is UTF-8 whatever the console's code page."""
    sys.stdout.buffer.write(content)
    sys.stdout.buffer.flush()


class ProgressLines:
    """Reports now and then, and not at all for quick work."""

    def __init__(self) -> None:
        self._last = time.monotonic()

    def __call__(self, progress: Progress) -> None:
        if time.monotonic() - self._last >= _SECONDS_BETWEEN_REPORTS:
            self._last = time.monotonic()
            found = f", {progress.found:,} found" if progress.found else ""
            say(f"{progress.fraction:4.0%} {progress.message}{found}")


def check_output(output: str | None, suffixes: Sequence[str], *inputs: str) -> str:
    """The output's extension. Checked first, so that a mistake costs no search."""
    if output is None:
        return ".csv"
    path = Path(output)
    if any(path.exists() and Path(name).exists() and path.samefile(name) for name in inputs):
        raise InputError(f"{output} is an input, and is never overwritten; choose another name.")
    if path.suffix.lower() not in suffixes:
        raise InputError(
            f"The name of the output must end in {', '.join(suffixes)}; {output} does not."
        )
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {output}: there is no folder {path.parent}.")
    return path.suffix.lower()


def reading_of(arguments: Namespace) -> dict[str, Any]:
    reading = _given(arguments, (field.name for field in fields(ReadOptions)))
    if "column_types" in reading:
        reading["column_types"] = dict(reading["column_types"])
    for name in reading.keys() & {"column_blanks", "orders"}:
        reading[name] = _by_column(reading[name], are_lists=name == "orders")
    return reading


def open_table(arguments: Namespace) -> Workflow:
    """The table with the settings for its conditions. What was guessed goes to stderr."""
    binarizing = _given(arguments, _ITEM_FLAGS)
    if getattr(arguments, "rich", False):
        binarizing |= RICH_ITEMS
    for condition in binarizing.get("extra", []):
        _condition(condition)
    if "cuts" in binarizing:
        binarizing["cuts"] = {column: _cuts(text) for column, text in binarizing["cuts"]}
    work = Workflow(
        read_bytes(arguments.file),
        Path(arguments.file).name,
        reading=reading_of(arguments),
        binarizing=binarizing,
        time=arguments.time,
        count=arguments.count,
    )
    if arguments.versus is not None:
        second = Path(arguments.versus).name
        work = work.replace(second_data=read_bytes(arguments.versus), second_file_name=second)
    say(*work.table.notes)
    return work


def open_task(arguments: Namespace) -> Workflow:
    """A new analysis, as in the app. Target, class and groups are given, or guessed and named."""
    work = with_question(open_table(arguments), arguments)
    return with_groups(work.replace(binarizing={**RICH_ITEMS, **work.binarizing}), arguments.group)


def with_question(work: Workflow, arguments: Namespace, names_class: bool = True) -> Workflow:
    """The outcome and its class are given, or guessed and named."""
    frame = work.table.frame
    work = work.replace(**_further_choices(work, arguments))
    target, positive = arguments.amount or arguments.target, arguments.positive
    if arguments.amount and positive:
        raise InputError("--amount takes no --positive; --target sets a class or a split apart.")
    if target is None and work.second_data and work.by is None:
        target, first = source_task(frame)
        positive = positive or first
    if target is None:
        roles = [arguments.group, work.time, work.count, work.per, work.predicted, work.by]
        target = guess_target(frame.drop(columns=roles, errors="ignore"), work.file_name)
        if work.predicted in frame.columns:
            target = predicted_target(work, str(work.predicted), target)
        say(f"The outcome is taken to be {target!r}; --target chooses another.")
    allowed = getattr(arguments, "allow", None)
    require_columns([target, *(allowed or ())], frame.columns)
    cannot_split = work.per or ((work.predicted or work.by) and is_amount(frame[target]))
    if positive is None and not arguments.amount and not cannot_split:
        positive = guess_positive(frame[target])
        if names_class:
            say(f"The class is taken to be {positive!r}; --positive chooses another.")
        if is_amount(frame[target]):
            say(f"{flag('amount', target)} takes the numbers as they are.")
    work = work.replace(
        target=target,
        positive="" if positive is None else spelled(positive),
        allowed_leaks=None if allowed is None else tuple(allowed),
    )
    if work.by and work.sides is None:
        work = work.replace(sides=with_sides(work.question, frame).sides)
    say(*filter(None, [work.question.scope()]))
    return work


def _further_choices(work: Workflow, arguments: Namespace) -> dict[str, Any]:
    given = _given(arguments, ("per", "predicted", "predicted_from", "by", "sides", "randomized"))
    if not arguments.predicted:
        for name in _given(arguments, ("mistakes", "predicted_from")):
            raise InputError(f"--{name.replace('_', '-')} needs --predicted.")
    if split := getattr(arguments, "split", None):
        if not arguments.amount:
            raise InputError("--split needs --amount; with --target, --positive splits.")
        given["amount_split"] = split
    if hasattr(arguments, "by") and arguments.by is None and work.second_data:
        column = work.frame.iloc[:, -1]
        given = {"by": column.name, "sides": column.iloc[[0, -1]].tolist()} | given
    if "sides" in given:
        given["sides"] = tuple(given["sides"])
    return given | {
        "against": arguments.against and spelled(arguments.against),
        "mistakes": (arguments.mistakes or "all").replace("-", " "),
        "within": tuple(_condition(text, work.frame) for text in arguments.within),
    }


def _condition(given: str | dict[str, Any], frame: pd.DataFrame | None = None) -> Condition:
    """From its text, or from plain data, which can say what the text cannot."""
    if isinstance(given, str) and frame is not None and not given.startswith("{'"):
        return read_condition(given, frame)
    try:
        return Condition.from_dict(plain_data(given) if isinstance(given, str) else given)
    except (LookupError, TypeError, ValueError, AttributeError, ArgumentTypeError) as error:
        raise InputError(f"{given} is no condition; see --condition in the help.") from error


def with_groups(work: Workflow, given: str | None) -> Workflow:
    """Says how the rows hang together."""
    if given is None:
        work = work.replace(group=work.likely_group)
    else:
        is_column = given in work.frame.columns
        work = work.replace(group=given if is_column else _NO_COLUMN.get(given.lower(), given))
    way_out = " If the rows are independent, pass --group none." * (given is None)
    say(*work.rows.notes, *(note + way_out for note in work.structure.notes))
    for note in work.row_notes:
        assert note.remedy is not None
        ((role, value),) = note.remedy.changes.items()
        value = Condition.from_dict(value[0]) if role == "within" else value
        say(f"{note} {note.remedy.label}: {flag(role, value)}")
    return work


def say_giveaways(work: Workflow) -> None:
    for column, warning in work.giveaways.items():
        if column in work.set_aside:
            say(f"{warning} It is set aside; --allow puts it back.")
        elif column not in (*work.forbid, *(work.allowed_leaks or ())):
            say(f"{warning} If it is known only after the outcome, leave it out with --exclude.")


def _given(arguments: Namespace, names: Iterable[str]) -> dict[str, Any]:
    values = {name: getattr(arguments, name, None) for name in names}
    return {name: value for name, value in values.items() if value is not None}


def _by_column(pairs: Iterable[tuple[str, str]], are_lists: bool) -> dict[str, list[str]]:
    """A column's values come as one list with commas, or each with a flag of its own."""
    grouped: dict[str, list[str]] = {}
    for column, value in pairs:
        grouped.setdefault(column, []).append(value)
    return {
        column: values[0].split(",") if are_lists and len(values) == 1 else values
        for column, values in grouped.items()
    }


def _cuts(text: str) -> str | list[str]:
    return text if text[:1].isalpha() else [cut for cut in text.split(",") if cut]
