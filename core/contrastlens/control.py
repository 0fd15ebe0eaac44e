"""Progress and cancellation, shared by everything that can take long."""

from collections.abc import Callable
from dataclasses import dataclass
from threading import Event

from contrastlens.errors import Stopped


@dataclass(frozen=True)
class Progress:
    """What a ``progress=`` callback receives."""

    fraction: float
    message: str
    found: int = 0


OnProgress = Callable[[Progress], object]
Cancel = Event | Callable[[], bool]


def is_cancelled(cancel: Cancel | None) -> bool:
    if cancel is None:
        return False
    return bool(cancel() if callable(cancel) else cancel.is_set())


def raise_if_cancelled(cancel: Cancel | None) -> None:
    if is_cancelled(cancel):
        raise Stopped("Stopped before it was finished.")
