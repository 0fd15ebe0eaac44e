"""Running a reader in a process of its own.

A small file can expand beyond any memory, and a damaged one can crash a library that is written in
C or Rust. Either would end the app, and every open analysis with it.
"""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

from contrastlens.errors import InputError
from contrastlens.tables import limits

_SECONDS = 300


def run_script(
    name: str, data: bytes, settings: dict[str, object], damaged: str, huge: str
) -> bytes:
    """What a script in scripts/ prints for this file. The last two are its failures in words."""
    folder = Path(__file__).with_name("scripts")
    settings = settings | {"memory": limits.MAX_WORKBOOK_MEMORY, "most_cells": limits.MAX_CELLS}
    # One thread, or numpy's threads would use up the address space that the limit allows.
    environment = {
        "PYTHONPATH": os.pathsep.join(filter(None, [str(folder), *sys.path])),
        "OPENBLAS_NUM_THREADS": "1",
    }
    try:
        return subprocess.run(
            [sys.executable, folder / name, json.dumps(settings)],
            input=data,
            capture_output=True,
            check=True,
            timeout=_SECONDS,
            env=os.environ | environment,
        ).stdout
    except subprocess.TimeoutExpired:
        raise InputError("The file takes too long to open; save the table as CSV.") from None
    except subprocess.CalledProcessError as error:
        is_huge = re.search(rb"memory allocation|MemoryError|limit exceeded", error.stderr)
        raise InputError(huge if is_huge else damaged) from error
