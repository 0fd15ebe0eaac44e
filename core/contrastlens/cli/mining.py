"""``contrastlens mine``."""

from argparse import Namespace
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from contrastlens import shells
from contrastlens.analyses import editing, storage
from contrastlens.analyses.search import describe_yield, incomplete_note, is_whole_class, noise_note
from contrastlens.analyses.workflow import Workflow
from contrastlens.cli import INTERRUPTED, console
from contrastlens.cli.arguments import CONSTRAINTS
from contrastlens.cli.console import say
from contrastlens.errors import InputError
from contrastlens.export.patterns import SUFFIXES, encode_patterns, patterns_frame
from contrastlens.export.reproduce import as_words, choice_flags, group_flags, limit_flags
from contrastlens.files import write_atomically
from contrastlens.findings import browse
from contrastlens.findings.shortlist import shortlist
from contrastlens.mining.advice import advise
from contrastlens.mining.constraints import Constraints
from contrastlens.mining.counting import count_jumping
from contrastlens.mining.patterns import PatternSet
from contrastlens.validation.splitting import Subset
from contrastlens.wording import plural

_MAIN_LIMITS = {"min_support", "max_negative", "min_growth", "min_chi2", "max_length"}
_MOST_LISTED = 10
_CONNECT_SECONDS = 10


def mine(arguments: Namespace) -> int:
    suffixes = (*SUFFIXES, ".html", storage.SUFFIX)
    inputs = filter(None, [arguments.file, arguments.versus])
    suffix = console.check_output(arguments.output, suffixes, *inputs)
    work = _open(arguments)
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


def _open(arguments: Namespace) -> Workflow:
    if arguments.target is None and arguments.amount is None and arguments.versus is None:
        raise InputError("--target must name the outcome column, or --versus a second file.")
    given = {name: text for name, text in vars(arguments).items() if name in CONSTRAINTS}
    fixed: dict[str, Any] = {
        name: (1 if name == "min_support" else None) if text.lower() == "none" else text
        for name, text in given.items()
    }
    Constraints(**fixed)  # a mistake is named before any search
    work = console.with_question(console.open_table(arguments), arguments).replace(
        holdout=arguments.holdout, require=tuple(arguments.require), forbid=tuple(arguments.forbid)
    )
    roles = (arguments.group, arguments.time, arguments.count, arguments.versus)
    if given.keys() >= _MAIN_LIMITS and not any(roles):
        work = _with_rows_dealt_singly(work)
    else:
        work = console.with_groups(work, arguments.group)
    asked = work.replace(allowed_leaks=None)
    has_settings = given or work.binarizing.keys() - {"negation", "include", "exclude"}
    work = asked if has_settings else editing.first_look(work)
    if "forced_levels" in work.item_settings.keys() - asked.binarizing.keys():
        say("MDLP gives hardly any conditions, so cuts are forced: --forced-levels 1")
    say(*work.binarizer.notes_)
    console.say_giveaways(work)

    work = work.replace(constraints=work.suggest(**fixed))
    limits = work.limits.to_dict()
    if given:
        say(f"Given: {_as_flags({name: it for name, it in limits.items() if name in given})}")
    if suggested := {name: it for name, it in limits.items() if name not in given}:
        unasked = [it for it in choice_flags(work) if it not in choice_flags(asked)]
        if arguments.group is None:
            unasked += group_flags(work)
        say(f"Suggested: {shells.join(as_words([*unasked, *limit_flags(suggested)]))}")
    return work


def _with_rows_dealt_singly(work: Workflow) -> Workflow:
    """A command with all its limits searches the same rows in every version.

    Its checks are honest all the same: they use only the groups that the search did not see.
    """
    say(*work.rows.notes)
    rows = work.replace(group=work.likely_group).rows
    structure = rows.structure
    if structure.groups is None:
        return work
    work, remedy = work.replace(group=False), console.flag("group", structure.column or "copies")
    say(f"The rows are not independent: there are {structure.counted(structure.n_groups())}.")
    if work.split is None:
        work.keep("split", "search_rows", rows)
        return work
    searched, held = (part.rows for part in work.split)
    unseen = Subset(held[~np.isin(structure.groups[held], structure.groups[searched])])
    work.keep("split", "search_rows", rows.take(searched))
    work.keep("split", "held_rows", rows.take(unseen))
    say(
        f"Only {len(unseen.rows):,} of the {len(held):,} held-out rows share no {structure.noun} "
        f"with the search, and are tested. Pass {remedy} to test them all."
    )
    return work


def _as_flags(limits: Mapping[str, object]) -> str:
    return shells.join(as_words(limit_flags(limits)))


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
    if note := noise_note(work, patterns):
        say(note)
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
        how = (work.held_structure or work.structure).held_out_words
        say(f"{extra['confirmed'].sum():,} of them are confirmed on the held-out rows ({how}).")
    if arguments.shortlist is not None:
        chosen = shortlist(patterns, arguments.shortlist)
        checks = None if extra is None else extra.iloc[chosen.positions].reset_index(drop=True)
        extra = pd.concat([chosen.to_frame().loc[:, "added_rows":], checks], axis=1)
        settings["exported"] = f"the shortlist: {len(chosen)} of {len(patterns)}"
        patterns = chosen.patterns
    if arguments.output is None:
        console.print_csv(patterns_frame(patterns, extra, work.search_rows))
    else:
        content = encode_patterns(patterns, suffix, settings, extra, rows=work.search_rows)
        write_atomically(arguments.output, content)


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
