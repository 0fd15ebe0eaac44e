"""The command and the Python lines that give an analysis's patterns again."""

from collections.abc import Iterator, Mapping
from typing import Any

from contrastlens import shells
from contrastlens.analyses.analysis import Analysis
from contrastlens.analyses.workflow import Workflow
from contrastlens.items.conditions import format_value


def reproduce_command(analysis: Analysis) -> str:
    """A ``contrastlens mine`` command to run beside the data, in sh, cmd or PowerShell."""
    work = Workflow.of(analysis)
    flags: list[tuple[str, object]] = [("target", work.target), ("positive", work.positive)]
    flags += [*_reading_flags(work.reading), *_item_flags(work.binarizing)]
    flags += [("require", choice) for choice in work.require]
    flags += [("forbid", choice) for choice in work.all_forbidden if choice != work.group]
    roles = {"group": "none" if work.group is False else work.group, "time": work.time}
    roles |= {"count": work.count, "versus": work.second_file_name}
    flags += [(name, column) for name, column in roles.items() if column]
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
            words += [f"{flag}={text}"] if text[:1] in "-" else [flag, text]
    return shells.join([*words, "-o", "patterns.csv"])


def reproduce_python(analysis: Analysis) -> str:
    """Python lines that end with the patterns in ``patterns``."""
    work = Workflow.of(analysis)
    reader = "read_two_tables" if work.second_data else "read_table"
    names = ["Constraints", "find_patterns", reader]
    task = f"{work.target!r}, {work.positive!r}"
    limits = _given(**work.limits.to_dict())
    files = filter(None, [work.file_name, work.second_file_name])
    lines = [f"table = {reader}({_arguments(work.reading, *files)}).frame"]
    if work.holdout is not None:
        names += ["confirm", "hold_out"]
        split = _given(share=work.holdout, groups=work.group, time=work.time, counts=work.count)
        lines.append(f"table, held_out = hold_out(table, {task}, {_arguments(split)})")
    lines.append(f"limits = Constraints({_arguments(limits)})")
    search = [f"table, {task}, limits"]
    if work.binarizing:
        names.append("Binarizer")
        lines.append(f"binarizer = Binarizer({_arguments(work.binarizing)})")
        search.append("binarizer=binarizer")
    for name, chosen in (("require", work.require), ("forbid", work.all_forbidden)):
        if chosen:
            search.append(f"{name}={list(chosen)!r}")
    if work.count:
        search.append(f"counts={work.count!r}")
    lines.append(f"patterns = find_patterns({', '.join(search)})")
    if work.holdout is None:
        lines.append("print(patterns.to_frame())")
    else:
        check = [task, _arguments(_given(groups=work.group, counts=work.count))]
        lines.append(f"checks = confirm(patterns, held_out, {', '.join(filter(None, check))})")
        lines.append("print(patterns.to_frame().join(checks))")
    return "\n".join([f"from contrastlens import {', '.join(sorted(names))}", "", *lines])


def _given(**named: Any) -> dict[str, Any]:
    return {name: value for name, value in named.items() if value is not None}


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
