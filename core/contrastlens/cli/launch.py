"""``contrastlens [FILE]``: open the app."""

import os
from argparse import Namespace
from pathlib import Path

from contrastlens.errors import InputError

FILE_VARIABLE = "CONTRASTLENS_OPEN"


def launch(arguments: Namespace) -> int:
    if arguments.file:
        if not Path(arguments.file).is_file():
            raise InputError(
                f"{arguments.file!r} is neither a file nor a command "
                "(findings, mine, fit, predict, explain)."
            )
        os.environ[FILE_VARIABLE] = str(Path(arguments.file).resolve())
    # The address is in the app's config too, but a flag also outranks environment variables.
    options = ["--server.address=127.0.0.1", "--browser.gatherUsageStats=false"]
    if arguments.port:
        options.append(f"--server.port={arguments.port}")
    if arguments.no_browser:
        options.append("--server.headless=true")

    from streamlit.web.cli import main as streamlit

    streamlit(
        ["run", str(_app_script()), *options], prog_name="contrastlens", standalone_mode=False
    )
    return 0


def _app_script() -> Path:
    package = Path(__file__).resolve().parent.parent
    # An editable install runs the checkout's app; a wheel carries its own.
    installed = package / "_app" / "app.py"
    return installed if installed.is_file() else package.parent.parent / "app.py"
