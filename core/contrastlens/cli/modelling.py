"""``contrastlens fit``."""

from argparse import Namespace

from contrastlens.analyses import modelling
from contrastlens.cli import console
from contrastlens.cli.console import say
from contrastlens.errors import InputError
from contrastlens.export.sql import model_sql
from contrastlens.files import write_atomically
from contrastlens.model.classifier import RuleClassifier
from contrastlens.model.evaluation.sentences import quality_sentence
from contrastlens.wording import percent, plural


def fit(arguments: Namespace) -> int:
    inputs = filter(None, (arguments.file, arguments.versus))
    suffix = console.check_output(arguments.output, (".json", ".sql"), *inputs)
    if arguments.target is None and arguments.amount is None:
        raise InputError("--target or --amount must name the outcome column.")
    work = console.with_question(console.open_table(arguments), arguments, names_class=False)
    work = work.replace(modelling={"all_classes": not arguments.positive})
    work = console.with_groups(work, arguments.group)
    if work.positive and work.rows.condition.operator != "=" and not arguments.positive:
        say(f"The target has many values, so it is split: --positive '{work.positive}'.")
    console.say_giveaways(work)
    if work.rows.is_amount and arguments.threshold is not None:
        raise InputError("--threshold goes with a class, and an amount has none.")
    given = {name: getattr(arguments, name) for name in ("max_rules", "threshold")}
    settings = {name: value for name, value in given.items() if value is not None}
    estimator = modelling.estimator(work, n_jobs=arguments.jobs, **settings)
    model = modelling.fit(work, estimator, progress=console.ProgressLines())
    model = model.compact() if arguments.compact else model
    text = model_sql(model) if suffix == ".sql" else model.to_json()
    write_atomically(arguments.output, text.encode())
    say(*model.notes_, f"{plural(len(model.rules_), 'rule')} written to {arguments.output}.")
    if isinstance(model, RuleClassifier) and model.threshold_ is not None:
        say(f"{model.positive_} is predicted from a probability of {percent(model.threshold_)}.")
    console.print_csv(model.rule_table())
    if arguments.evaluate:
        evaluation = modelling.cross_validate(work, estimator, progress=console.ProgressLines())
        say(
            quality_sentence(evaluation, model.max_rules),
            f"{evaluation.source()} {evaluation.peer_note()}".rstrip(),
            evaluation.scores(model.max_rules).to_string(index=False, float_format="%.3f"),
        )
    return 0
