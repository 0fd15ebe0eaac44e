"""What the commands share: settings from flags, notes on stderr and results on stdout."""

import sys
import time
from argparse import Namespace
from collections.abc import Iterable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import pandas as pd

from contrastlens import shells
from contrastlens.analyses.two_files import source_task
from contrastlens.analyses.workflow import Workflow
from contrastlens.control import Progress
from contrastlens.errors import InputError
from contrastlens.export.sheets import to_csv
from contrastlens.files import read_bytes
from contrastlens.items.binarizer import RICH_ITEMS, Binarizer
from contrastlens.items.conditions import Condition
from contrastlens.items.outcomes import guess_positive, guess_target
from contrastlens.schema.frames import require_columns
from contrastlens.tables import ReadOptions

_SECONDS_BETWEEN_REPORTS = 2.0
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
    binarizing = _given(arguments, Binarizer().get_params())
    if getattr(arguments, "rich", False):
        binarizing |= RICH_ITEMS
    for condition in binarizing.get("extra", []):
        try:
            Condition.from_dict(condition)
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise InputError(
                f"{condition} is no condition; see --condition in the help."
            ) from error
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
    work = with_class(open_table(arguments), arguments)
    return with_groups(work.replace(binarizing={**RICH_ITEMS, **work.binarizing}), arguments.group)


def with_class(work: Workflow, arguments: Namespace) -> Workflow:
    frame, target, positive = work.table.frame, arguments.target, arguments.positive
    if target is None and work.second_data:
        target, first = source_task(frame)
        positive = positive or first
    if target is None:
        roles = [arguments.group, arguments.time, arguments.count]
        target = guess_target(frame.drop(columns=roles, errors="ignore"), work.file_name)
        say(f"The outcome is taken to be {target!r}; --target chooses another.")
    require_columns([target, *arguments.allow], frame.columns)
    if positive is None:
        positive = guess_positive(frame[target])
        say(f"The class is taken to be {positive!r}; --positive chooses another.")
    return work.replace(target=target, positive=positive, allowed_leaks=tuple(arguments.allow))


def with_groups(work: Workflow, given: str | None) -> Workflow:
    """Says how the rows hang together."""
    if given is None:
        work = work.replace(group=work.likely_group)
    else:
        is_column = given in work.frame.columns
        work = work.replace(group=given if is_column else _NO_COLUMN.get(given.lower(), given))
    way_out = " If the rows are independent, pass --group none." * (given is None)
    say(*work.rows.notes, *(note + way_out for note in work.structure.notes))
    if likely := work.likely_count:
        say(f"If {likely!r} says how many rows each row stands for, pass {flag('count', likely)}.")
    if not work.time and work.timeline and (drift := work.timeline.drift_note):
        say(f"{drift} {flag('time', work.timeline.column)} tests on later rows.")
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
