"""Independent pieces of a fit on several threads, with their results in a fixed order."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]


@contextmanager
def side_by_side(threads: int) -> Iterator[Map]:
    """A ``map``. After an error, pieces that have not started are dropped."""
    if threads == 1:
        yield map
        return
    pool = ThreadPoolExecutor(threads, thread_name_prefix="contrastlens")
    try:
        yield pool.map
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
