"""Independent pieces of a fit on several threads, with their results in a fixed order."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from contrastlens.mining.running.workers import count_threads

_ROWS_WORTH_THREADS = 5000  # with fewer, the time goes to Python, which runs one thread at a time

Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]


@contextmanager
def side_by_side(n_jobs: int | None, n_rows: int) -> Iterator[Map]:
    """A ``map``. After an error, pieces that have not started are dropped."""
    threads = count_threads(n_jobs)
    if threads == 1 or n_rows < _ROWS_WORTH_THREADS:
        yield map
        return
    pool = ThreadPoolExecutor(threads, thread_name_prefix="contrastlens")
    try:
        yield pool.map
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
