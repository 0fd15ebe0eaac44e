"""The command and the Python lines that give an analysis's patterns again."""

import shlex
from collections.abc import Iterator, Mapping
from typing import Any

from contrastlens.analyses.analysis import Analysis
from contrastlens.analyses.workflow import Workflow
from contrastlens.items.conditions import format_value


def reproduce_command(analysis: Analysis) -> str:
    """A ``contrastlens mine`` command for a POSIX shell, to run beside the data file."""
    work = Workflow.of(analysis)
    flags: list[tuple[str, object]] = [("target", work.target), ("positive", work.positive)]
    flags += [*_reading_flags(work.reading), *_item_flags(work.binarizing)]
    flags += [("require", choice) for choice in work.require]
    flags += [("forbid", choice) for choice in work.forbid]
    if work.holdout is not None:
        flags.append(("holdout", work.holdout))
    limits = work.limits.to_dict()
    flags += [(name, "none" if limit is None else limit) for name, limit in limits.items()]
    file = f"./{work.file_name}" if work.file_name.startswith("-") else work.file_name
    words = ["contrastlens", "mine", file]
    for name, value in flags:
        flag, text = f"--{name.replace('_', '-')}", format_value(value)
        if value is None:
            words.append(flag)
        else:
            words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return shlex.join([*words, "-o", "patterns.csv"])


def reproduce_python(analysis: Analysis) -> str:
    """Python lines that end with the patterns in ``patterns``."""
    work = Workflow.of(analysis)
    names = ["Constraints", "find_patterns", "read_table"]
    task = f"{work.target!r}, {work.positive!r}"
    limits = {name: value for name, value in work.limits.to_dict().items() if value is not None}
    lines = [f"table = read_table({_arguments(work.reading, work.file_name)}).frame"]
    if work.holdout is not None:
        names += ["confirm", "hold_out"]
        lines.append(f"table, held_out = hold_out(table, {task}, share={work.holdout!r})")
    lines.append(f"limits = Constraints({_arguments(limits)})")
    search = [f"table, {task}, limits"]
    if work.binarizing:
        names.append("Binarizer")
        lines.append(f"binarizer = Binarizer({_arguments(work.binarizing)})")
        search.append("binarizer=binarizer")
    for name, chosen in (("require", work.require), ("forbid", work.forbid)):
        if chosen:
            search.append(f"{name}={list(chosen)!r}")
    lines.append(f"patterns = find_patterns({', '.join(search)})")
    if work.holdout is None:
        lines.append("print(patterns.to_frame())")
    else:
        lines.append(f"print(patterns.to_frame().join(confirm(patterns, held_out, {task})))")
    return "\n".join([f"from contrastlens import {', '.join(sorted(names))}", "", *lines])


def _arguments(named: Mapping[str, Any], *leading: object) -> str:
    return ", ".join([*map(repr, leading), *(f"{key}={value!r}" for key, value in named.items())])


def _reading_flags(reading: Mapping[str, Any]) -> Iterator[tuple[str, object]]:
    for name, value in reading.items():
        if name == "day_first":
            yield "day_first" if value else "month_first", None
        elif name in ("blanks", "skip_rows"):
            yield from ((name.removesuffix("s"), each) for each in value)
        elif name == "column_types":
            yield from (("type", f"{column}={kind}") for column, kind in value.items())
        else:
            yield name, "tab" if value == "\t" else value


def _item_flags(binarizing: Mapping[str, Any]) -> Iterator[tuple[str, object]]:
    for name, value in binarizing.items():
        if name == "negation":
            yield from [] if value else [("no_negation", None)]
        elif name in ("include", "exclude"):
            yield from ((name, column) for column in value)
        elif name == "cuts":
            for column, cuts in (value or {}).items():
                text = cuts if isinstance(cuts, str) else ",".join(map(format_value, cuts))
                yield "cuts", f"{column}={text}"
        else:
            yield "bins" if name == "n_bins" else name, value
