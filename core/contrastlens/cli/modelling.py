"""``contrastlens fit``, ``predict`` and ``explain``."""

from argparse import Namespace
from pathlib import Path

import pandas as pd

from contrastlens.analyses import modelling
from contrastlens.cli import console
from contrastlens.cli.console import say
from contrastlens.errors import InputError
from contrastlens.export import explanations
from contrastlens.export.sheets import to_csv, to_excel
from contrastlens.export.sql import model_sql
from contrastlens.files import read_bytes, write_atomically
from contrastlens.items.outcomes import guess_positive
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.folds import evaluate
from contrastlens.model.evaluation.sentences import quality_sentence
from contrastlens.model.explaining.changes import smallest_changes
from contrastlens.model.explaining.explanation import explain_row
from contrastlens.schema.frames import require_columns
from contrastlens.wording import percent, plural

_TOP_REASONS = 3


def fit(arguments: Namespace) -> int:
    inputs = filter(None, (arguments.file, arguments.versus))
    suffix = console.check_output(arguments.output, (".json", ".sql"), *inputs)
    work = console.open_table(arguments)
    require_columns([arguments.target], work.table.frame.columns)
    positive = arguments.positive or guess_positive(work.table.frame[arguments.target])
    work = work.replace(
        target=arguments.target,
        positive=positive,
        modelling={"all_classes": not arguments.positive},
    )
    work = console.with_groups(work, arguments.group)
    if work.rows.condition.operator != "=" and not arguments.positive:
        say(f"The target has many values, so it is split: --positive '{positive}'.")
    console.say_giveaways(work)
    size = {} if arguments.max_rules is None else {"max_rules": arguments.max_rules}
    model = modelling.estimator(work, threshold=arguments.threshold, n_jobs=arguments.jobs, **size)
    X, y = work.rows.features, modelling.labels(work)
    model.fit(X, y, groups=work.structure, progress=console.ProgressLines())
    full, model = model, model.compact() if arguments.compact else model
    text = model_sql(model) if suffix == ".sql" else model.to_json()
    write_atomically(arguments.output, text.encode())
    say(*model.notes_, f"{plural(len(model.rules_), 'rule')} written to {arguments.output}.")
    if model.threshold_ is not None:
        say(f"{model.positive_} is predicted from a probability of {percent(model.threshold_)}.")
    console.print_csv(model.rule_table())
    if arguments.evaluate:
        evaluation = evaluate(full, X, y, groups=work.structure, progress=console.ProgressLines())
        say(
            quality_sentence(evaluation, model.max_rules),
            f"{evaluation.source()} {evaluation.peer_note()}".rstrip(),
            evaluation.scores(model.max_rules).to_string(index=False, float_format="%.3f"),
        )
    return 0


def predict(arguments: Namespace) -> int:
    inputs = (arguments.file, arguments.model)
    suffix = console.check_output(arguments.output, (".csv", ".xlsx", ".json"), *inputs)
    model, frame = _open(arguments)
    scored, notes = modelling.score_table(model, frame, _TOP_REASONS * arguments.explain)
    say(*notes)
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
    model, frame = _open(arguments)
    if not 1 <= arguments.row <= len(frame):
        raise InputError(f"--row must be from 1 to {len(frame):,}, not {arguments.row}.")
    row = frame.iloc[[arguments.row - 1]]
    explanation, changes = explain_row(model, row), smallest_changes(model, row, arguments.lock)
    say(*explanation.notes)
    lines = list(explanations.as_lines(explanation))
    lines += [change.sentence for change in changes] or ["No small change flips this prediction."]
    console.print_bytes("".join(f"{line}\n" for line in lines).encode())
    return 0


def _open(arguments: Namespace) -> tuple[RuleClassifier, pd.DataFrame]:
    model = RuleClassifier.load(arguments.model)
    data, name = read_bytes(arguments.file), Path(arguments.file).name
    table = modelling.read_for(model, data, name, **console.reading_of(arguments))
    say(*table.notes)
    return model, table.frame
