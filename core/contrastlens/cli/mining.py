"""``contrastlens mine``."""

from argparse import Namespace
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import pandas as pd

from contrastlens.analyses import editing, storage
from contrastlens.analyses.search import describe_yield, incomplete_note, is_whole_class
from contrastlens.analyses.workflow import Workflow
from contrastlens.cli import INTERRUPTED, console
from contrastlens.cli.arguments import CONSTRAINTS
from contrastlens.cli.console import say
from contrastlens.errors import InputError
from contrastlens.export.patterns import SUFFIXES, encode_patterns
from contrastlens.files import write_atomically
from contrastlens.findings import browse
from contrastlens.findings.shortlist import shortlist
from contrastlens.mining.advice import advise
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.counting import count_jumping
from contrastlens.mining.patterns import PatternSet
from contrastlens.wording import plural

_MOST_LISTED = 10
_CONNECT_SECONDS = 10


def mine(arguments: Namespace) -> int:
    suffixes = (*SUFFIXES, ".html", storage.SUFFIX)
    suffix = console.check_output(arguments.output, suffixes, arguments.file)
    work = console.open_task(arguments).replace(
        holdout=arguments.holdout,
        require=tuple(arguments.require),
        forbid=tuple(arguments.forbid),
    )
    if vars(arguments).keys() & CONSTRAINTS:
        work = work.replace(allowed_leaks=None)
    if not work.binarizing.keys() - {"negation"} and not vars(arguments).keys() & CONSTRAINTS:
        work = editing.with_enough_items(work)
        if "forced_levels" in work.binarizing:
            say("MDLP gives hardly any conditions, so cuts are forced: --forced-levels 1")
    say(*work.binarizer.notes_)
    console.say_giveaways(work)
    work = _with_constraints(work, arguments)
    cap = {} if arguments.max_patterns is None else {"max_patterns": arguments.max_patterns}
    with _cluster(arguments.scheduler) as client:
        patterns = work.search(
            engine=arguments.engine,
            n_jobs=arguments.jobs,
            time_limit=arguments.time_limit,
            shortest_first=bool(cap or arguments.time_limit),
            progress=console.ProgressLines(),
            client=client,
            **cap,
        )
    _say_outcome(work, patterns)
    _write(work, patterns, suffix, arguments)
    if patterns.stop_reason == "interrupted":
        return INTERRUPTED
    _say_findings(work, patterns, arguments)
    return 0


def _with_constraints(work: Workflow, arguments: Namespace) -> Workflow:
    given = {name: text for name, text in vars(arguments).items() if name in CONSTRAINTS}
    fixed: dict[str, Any] = {
        name: (1 if name == "min_support" else None) if text.lower() == "none" else text
        for name, text in given.items()
    }
    Constraints(**fixed)  # a mistake is named before any search
    work = work.replace(constraints=work.suggest(**fixed))
    limits = work.limits.to_dict()
    for label, is_given in (("Given", True), ("Suggested", False)):
        if chosen := {name: it for name, it in limits.items() if (name in given) == is_given}:
            say(f"{label}: {_as_flags(chosen)}")
    return work


def _as_flags(limits: Mapping[str, object]) -> str:
    return " ".join(
        f"--{name.replace('_', '-')} {'none' if value is None else value}"
        for name, value in limits.items()
    )


@contextmanager
def _cluster(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask; install Contrastlens with the extra 'cluster'."
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}.") from error
    with client:
        yield client


def _say_outcome(work: Workflow, patterns: PatternSet) -> None:
    if is_whole_class(patterns):
        say(f"The class {work.rows.target_name!r} as a whole already meets the constraints.")
    else:
        say(
            f"{plural(len(patterns), 'pattern')} for {work.rows.condition} "
            f"({patterns.n_positive:,} rows against {patterns.n_negative:,}). "
            "p_value is in-sample and uncorrected."
        )
    if note := incomplete_note(patterns):
        say(note)
    elif is_whole_class(patterns) or not len(patterns):
        for option in advise(patterns):
            say(f"{_as_flags(option.changes)} would give {describe_yield(option)}.")


def _write(work: Workflow, patterns: PatternSet, suffix: str, arguments: Namespace) -> None:
    if suffix == storage.SUFFIX:
        storage.save_analysis(work, arguments.output)
        return
    if suffix == ".html":
        from contrastlens.export.report import html_report  # plotly is slow to import

        write_atomically(arguments.output, html_report(work, patterns).encode())
        return
    extra, settings = work.check(patterns), work.settings()
    if extra is not None:
        say(f"{extra['confirmed'].sum():,} of them are confirmed on the held-out rows.")
    if arguments.shortlist is not None:
        chosen = shortlist(patterns, arguments.shortlist)
        checks = None if extra is None else extra.iloc[chosen.positions].reset_index(drop=True)
        extra = pd.concat([chosen.to_frame().loc[:, "added_rows":], checks], axis=1)
        settings["exported"] = f"the shortlist: {len(chosen)} of {len(patterns)}"
        patterns = chosen.patterns
    if arguments.output is None:
        console.print_csv(pd.concat([patterns.to_frame(), extra], axis=1))
    else:
        write_atomically(arguments.output, encode_patterns(patterns, suffix, settings, extra))


def _say_findings(work: Workflow, patterns: PatternSet, arguments: Namespace) -> None:
    if arguments.coverage:
        usage = browse.column_usage(patterns).head(_MOST_LISTED).to_numpy()
        say("Most used: " + ", ".join(f"{name} ({share:.0%})" for name, _, share in usage))
        missed = work.search_rows.table.index[browse.uncovered(patterns)] + 1
        first = f", first rows {', '.join(map(str, missed[:_MOST_LISTED]))}" * bool(len(missed))
        say(f"Covered by no pattern: {plural(len(missed), 'row')} of the class{first}.")
    control = {"n_jobs": arguments.jobs, "progress": console.ProgressLines()}
    if arguments.shuffles is not None:
        say(work.shuffle(rounds=arguments.shuffles, **control))
    if arguments.count_jumping:
        least = work.limits.min_support
        total = count_jumping(
            work.scope.matrix,
            work.search_rows.is_target,
            least,
            time_limit=arguments.time_limit,
            **control,
        )
        say(f"{total:,} patterns of any length match {least} or more class rows and no other.")
