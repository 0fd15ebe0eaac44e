"""The command and the Python lines that give an analysis's patterns again."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from contrastlens import shells
from contrastlens.analyses.analysis import Analysis
from contrastlens.analyses.workflow import Workflow
from contrastlens.items.binarizer import RICH_ITEMS
from contrastlens.items.conditions import format_value

Flag = tuple[str, object]  # None is for a flag without a value


def reproduce_command(analysis: Analysis) -> str:
    """A ``contrastlens mine`` command to run beside the data, in sh, cmd or PowerShell."""
    work = Workflow.of(analysis)
    flags: list[Flag] = [("target", work.target), ("positive", work.positive)]
    flags += [*_reading_flags(work.reading), *choice_flags(work), *group_flags(work)]
    others = {"time": work.time, "count": work.count, "versus": work.second_file_name or None}
    flags += _given(**others, holdout=work.holdout).items()
    flags += limit_flags(work.limits.to_dict())
    file = f"./{work.file_name}" if work.file_name.startswith("-") else work.file_name
    return shells.join(["contrastlens", "mine", file, *as_words(flags), "-o", "patterns.csv"])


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


def as_words(flags: Iterable[Flag]) -> list[str]:
    words = []
    for name, value in flags:
        flag, text = f"--{name.replace('_', '-')}", format_value(value)
        if value is None:
            words.append(flag)
        else:
            words += [flag, text] if text and text[0] != "-" else [f"{flag}={text}"]
    return words


def choice_flags(work: Workflow) -> list[Flag]:
    """Which conditions there are, and which must or must not be used."""
    return [
        *_item_flags(work.binarizing),
        *(("require", choice) for choice in work.require),
        *(("forbid", choice) for choice in (*work.forbid, *work.set_aside)),
    ]


def group_flags(work: Workflow) -> list[Flag]:
    if work.group is None:
        is_needed = work.structure.has_copies or work.likely_group
        return [("group", "copies")] if is_needed else []
    return [("group", work.group or "none")]


def limit_flags(limits: Mapping[str, object]) -> list[Flag]:
    return [(name, "none" if limit is None else limit) for name, limit in limits.items()]


def _given(**named: Any) -> dict[str, Any]:
    return {name: value for name, value in named.items() if value is not None}


def _arguments(named: Mapping[str, Any], *leading: object) -> str:
    return ", ".join([*map(repr, leading), *(f"{key}={value!r}" for key, value in named.items())])


def _reading_flags(reading: Mapping[str, Any]) -> Iterator[Flag]:
    for name, value in reading.items():
        if name == "day_first":
            yield "day_first" if value else "month_first", None
        elif name in ("blanks", "skip_rows"):
            yield from ((name.removesuffix("s"), each) for each in value)
        elif name == "column_types":
            yield from (("type", f"{column}={kind}") for column, kind in value.items())
        elif name in ("column_blanks", "orders"):
            flag = "order" if name == "orders" else "blank_in"
            yield from ((flag, f"{column}={it}") for column, own in value.items() for it in own)
        elif name == "like":
            yield from (("type", f"{column}={like['kind']}") for column, like in value.items())
        elif name == "baskets":
            yield "baskets" if value else "no_baskets", None
        else:
            yield name, "tab" if value == "\t" else value


def _item_flags(binarizing: Mapping[str, Any]) -> Iterator[Flag]:
    switches = [name for name in RICH_ITEMS if binarizing.get(name)]
    yield from ((name, None) for name in (["rich"] if switches == list(RICH_ITEMS) else switches))
    for name, value in binarizing.items():
        if name in RICH_ITEMS:
            continue
        if name == "extra":
            yield from (("condition", repr(condition)) for condition in value)
        elif name == "negation":
            yield from [] if value else [("no_negation", None)]
        elif name in ("include", "exclude"):
            yield from ((name, column) for column in value)
        elif name == "cuts":
            for column, cuts in (value or {}).items():
                text = cuts if isinstance(cuts, str) else ",".join(map(format_value, cuts))
                yield "cuts", f"{column}={text}"
        else:
            yield "bins" if name == "n_bins" else name, value
