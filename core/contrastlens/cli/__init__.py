"""The ``contrastlens`` command."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from contrastlens.cli.arguments import parse
from contrastlens.errors import InputError, Stopped

_MISTAKE = 2
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    try:
        arguments = parse(sys.argv[1:] if argv is None else argv)
        # Imported late, so that --help and a mistyped flag need not wait for the libraries.
        module, function = arguments.handler.split(":")
        return int(getattr(import_module(f"contrastlens.cli.{module}"), function)(arguments))
    except (InputError, Stopped) as error:
        print(f"contrastlens: {error}", file=sys.stderr)
        return _MISTAKE
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
