"""``contrastlens predict`` and ``explain``."""

from argparse import Namespace
from pathlib import Path

from contrastlens.analyses import scoring
from contrastlens.cli import console
from contrastlens.cli.console import say
from contrastlens.errors import InputError
from contrastlens.export import explanations
from contrastlens.export.sheets import to_csv, to_excel
from contrastlens.files import read_bytes, write_atomically
from contrastlens.model.explaining.changes import smallest_changes
from contrastlens.model.explaining.explanation import explain_row
from contrastlens.model.explaining.phrases import scope_note
from contrastlens.model.loading import Model, load_model
from contrastlens.tables import Table


def predict(arguments: Namespace) -> int:
    inputs = (arguments.file, arguments.model)
    suffix = console.check_output(arguments.output, (".csv", ".xlsx", ".json"), *inputs)
    model, table = _open(arguments)
    scored, notes = scoring.score_table(model, table, by_rule=arguments.explain)
    if arguments.output is not None and suffix != ".csv":
        scored = scoring.with_numbers(scored, table)
    scope = scope_note(model.within_)
    say(*notes, *[scope] * (scope not in "".join(notes)))
    if arguments.output is None:
        console.print_csv(scored)
    elif suffix == ".json":
        text = scored.to_json(
            orient="records", date_format="iso", double_precision=15, force_ascii=False
        )
        write_atomically(arguments.output, text.encode())
    else:
        content = to_csv(scored) if suffix == ".csv" else to_excel({"Predictions": scored})
        write_atomically(arguments.output, content)
    return 0


def explain(arguments: Namespace) -> int:
    model, table = _open(arguments)
    frame = table.frame
    if not 1 <= arguments.row <= len(frame):
        raise InputError(f"--row must be from 1 to {len(frame):,}, not {arguments.row}.")
    row = frame.iloc[[arguments.row - 1]]
    explanation = explain_row(model, row)
    changes = smallest_changes(model, row, arguments.lock, wanted=arguments.reach)
    say(*explanation.notes)
    lines = list(explanations.as_lines(explanation))
    goal = arguments.reach or (explanation.waterfalls[0].label is None and "the mean")
    nothing = f"No small change {f'reaches {goal}' if goal else 'flips this prediction'}."
    lines += [change.sentence for change in changes] or [nothing]
    console.print_bytes("".join(f"{line}\n" for line in lines).encode())
    return 0


def _open(arguments: Namespace) -> tuple[Model, Table]:
    model = load_model(arguments.model)
    data, name = read_bytes(arguments.file), Path(arguments.file).name
    table = scoring.read_for(model, data, name, **console.reading_of(arguments))
    say(*table.notes)
    return model, table
