"""After installing, compile the search in a second process while this one loads and compiles.

numba compiles one function at a time in a process, and the search takes longer than all other
kernels together. The result comes back through the cache on disk. If the second process fails, the
search is compiled on first use as usual. Nothing here imports pandas, so that both start at once.
"""

import atexit
import gc
import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from contrastlens.compiled import awaits_caching
from contrastlens.mining.engines import bitset
from contrastlens.mining.engines.rows import Database, Span, empty_bitsets
from contrastlens.mining.engines.tasks import WHOLE_TREE, Rules, new_run

_helpers: list[subprocess.Popen[bytes]] = []  # at most one
_other_kernels: list[Callable[[], None]] = []


def start() -> None:
    """For the command and the app. In a library call, ``sys.executable`` may be no Python."""
    if _helpers or (os.cpu_count() or 1) < 2 or not awaits_caching(bitset.walk):
        return
    with suppress(OSError):
        helper = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        _helpers.append(helper)
        atexit.register(_end, helper)


def meanwhile(warm_up: Callable[[], None]) -> None:
    """Have other kernels compiled in the time that a search would spend waiting."""
    _other_kernels.append(warm_up)


def finish() -> None:
    """Wait for the second process, if there is one."""
    for helper in _helpers:
        if helper.poll() is None:
            for warm_up in _other_kernels:
                warm_up()
            helper.wait()


def _end(helper: subprocess.Popen[bytes]) -> None:
    helper.kill()  # numba writes a cache file whole or not at all
    helper.wait()


def _compile_search() -> None:
    columns = empty_bitsets(3, n_blocks=2)
    columns.fill(0)
    db = Database(columns, 1, 0, 0, 2, Span(0, 1, 1), Span(1, 2, 2))
    bitset.search(db, Rules(np.array([-1]), max_length=1), new_run(WHOLE_TREE, 0, 1, 1))


if __name__ == "__main__":
    gc.disable()
    sys.modules["scipy"] = None  # type: ignore[assignment]  # numba would spend time to load it
    _compile_search()
    os._exit(0)  # the other process is waiting, and tidying up takes a while
