"""``contrastlens findings`` and ``contrastlens compare``."""

from argparse import Namespace
from typing import Any

from contrastlens.analyses import storage
from contrastlens.analyses.findings import Story, story_key, tell
from contrastlens.analyses.workflow import Workflow
from contrastlens.cli import console
from contrastlens.cli.console import say
from contrastlens.errors import InputError
from contrastlens.export.findings import findings_csv, findings_excel, findings_json
from contrastlens.files import write_atomically
from contrastlens.schema.frames import require_columns

_SUFFIXES = (".csv", ".xlsx", ".json", ".sql", ".html", storage.SUFFIX)


def compare(arguments: Namespace) -> int:
    if arguments.by is None and arguments.versus is None:
        raise InputError("Say what to compare: --by COL (with --sides A B), or --versus OTHER.")
    return run(arguments)


def run(arguments: Namespace) -> int:
    inputs = filter(None, [arguments.file, arguments.versus])
    suffix = console.check_output(arguments.output, _SUFFIXES, *inputs)
    work = console.open_task(arguments)
    require_columns(arguments.forbid, work.rows.features.columns)
    work = work.replace(forbid=tuple(arguments.forbid))
    say(*work.features.notes)
    console.say_giveaways(work)
    other_side = getattr(arguments, "other_side", False)
    story = tell(work, arguments.size, other_side, progress=console.ProgressLines())
    found: Any = story.found
    say(found.summary())
    for place, finding in enumerate(found):
        say(f"{place + 1}. {found.sentence(finding)} {'; '.join(story.facts(place))}.")
    say(*found.asides(), *found.notes, *[story.basis] * bool(len(found)))
    if arguments.output is None:
        console.print_bytes(findings_csv(work, story, for_excel=False))
    elif suffix == storage.SUFFIX:
        storage.save_analysis(work, arguments.output)
    else:
        write_atomically(arguments.output, _encode(work, story, suffix))
    return 0


def _encode(work: Workflow, story: Story, suffix: str) -> bytes:
    match suffix:
        case ".html":
            from contrastlens.export.report import html_report  # plotly is slow to import

            work.keep("findings", story_key(False), story)
            return html_report(work).encode()
        case ".sql":
            from contrastlens.export.sql import patterns_sql  # and so is scikit-learn

            patterns = [finding.conditions for finding in story.found]
            return patterns_sql(patterns, schema=work.table.schema, within=work.within).encode()
        case ".xlsx":
            return findings_excel(work, story)
        case ".json":
            return findings_json(work, story)
    return findings_csv(work, story)
