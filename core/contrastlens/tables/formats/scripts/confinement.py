"""What the scripts of this folder share. To start quickly, they import nothing of the project."""

import contextlib
import json
import sys
from typing import Any


def start() -> tuple[bytes, dict[str, Any]]:
    """The file on standard input and the settings in the argument, with memory limited."""
    settings: dict[str, Any] = json.loads(sys.argv[1])
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):  # a lower limit is in force, or none can be
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (settings["memory"], settings["memory"]))
    return sys.stdin.buffer.read(), settings
