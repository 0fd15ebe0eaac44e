"""The ``contrastlens`` command."""

import errno
import gc
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from importlib import import_module

from contrastlens.cli.arguments import parse
from contrastlens.errors import InputError, Stopped

_MISTAKE = 2
INTERRUPTED = 130
_SEARCHING = ("findings:run", "findings:compare", "mining:mine", "modelling:fit")


def main(argv: Sequence[str] | None = None) -> int:
    try:
        arguments = parse(sys.argv[1:] if argv is None else argv)
        return _load(arguments.handler)(arguments)
    except (InputError, Stopped) as error:
        print(f"contrastlens: {error}", file=sys.stderr)
        return _MISTAKE
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _is_closed_pipe(error: OSError) -> bool:
    """Whether the reader of the output, such as head, has seen enough. Windows says EINVAL."""
    is_windows_pipe = (
        sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    )
    return isinstance(error, BrokenPipeError) or is_windows_pipe


def _load(handler: str) -> Callable[[Namespace], int]:
    """Imported late, so that --help and a mistyped flag need not wait for the libraries."""
    module, function = handler.split(":")
    # Searching the libraries' objects for garbage, now and again at exit, costs over half a second.
    gc.disable()
    try:
        if handler in _SEARCHING:
            from contrastlens.mining.running import head_start

            head_start.start()
        commands = import_module(f"contrastlens.cli.{module}")
        gc.freeze()
    finally:
        gc.enable()
    command: Callable[[Namespace], int] = getattr(commands, function)
    return command
