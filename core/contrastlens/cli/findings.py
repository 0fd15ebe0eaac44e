"""``contrastlens findings``."""

import json
from argparse import Namespace

from contrastlens.analyses import storage
from contrastlens.analyses.findings import Story, story_key, tell
from contrastlens.analyses.workflow import Workflow
from contrastlens.cli import console
from contrastlens.cli.console import say
from contrastlens.export.sheets import to_csv, to_excel
from contrastlens.files import write_atomically
from contrastlens.schema.frames import require_columns

_SUFFIXES = (".csv", ".xlsx", ".json", ".sql", ".html", storage.SUFFIX)


def run(arguments: Namespace) -> int:
    inputs = filter(None, [arguments.file, arguments.versus])
    suffix = console.check_output(arguments.output, _SUFFIXES, *inputs)
    work = console.open_task(arguments)
    require_columns(arguments.forbid, work.rows.features.columns)
    work = work.replace(forbid=tuple(arguments.forbid))
    say(*work.features.notes)
    console.say_giveaways(work)
    story = tell(work, arguments.size, arguments.other_side, progress=console.ProgressLines())
    found = story.found
    say(found.summary())
    for place, finding in enumerate(found):
        checks = "".join(f" It is {verdict}." for verdict in story.verdicts(place))
        say(f"{place + 1}. {found.sentence(finding)} {found.evidence(finding)}{checks}")
    say(*found.notes, *[story.basis] * bool(len(found)))
    if arguments.output is None:
        console.print_csv(story.to_frame())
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

            return patterns_sql([finding.conditions for finding in story.found]).encode()
        case ".xlsx":
            return to_excel({"Findings": story.to_frame()})
        case ".json":
            return _as_json(work, story)
    return to_csv(story.to_frame())


def _as_json(work: Workflow, story: Story) -> bytes:
    findings = [
        numbers | {"conditions": [condition.to_dict() for condition in finding.conditions]}
        for numbers, finding in zip(story.to_frame().to_dict("records"), story.found, strict=True)
    ]
    content = {"format": "contrastlens-findings", "version": 1, "file": work.file_name}
    content |= {"class": story.found.rows.target_name, "basis": story.basis, "findings": findings}
    return json.dumps(content, indent=1, ensure_ascii=False).encode()
