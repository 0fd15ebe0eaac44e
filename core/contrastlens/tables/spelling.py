"""When two spellings are one value."""

from collections.abc import Iterable

_TRUE = frozenset({"true", "t", "yes", "y", "1"})
_FALSE = frozenset({"false", "f", "no", "n", "0"})


def fold(text: str) -> str:
    """The form in which spellings that differ by case or spacing are equal."""
    return " ".join(text.split()).casefold()


def truth_of(text: str) -> bool | None:
    """What a usual spelling of a boolean means, or None for any other text."""
    folded = fold(text)
    return True if folded in _TRUE else False if folded in _FALSE else None


def match_known(texts: Iterable[str], known: Iterable[str]) -> list[str | None]:
    """For each text, the one known value that it spells, or None."""
    exact = set(known)
    by_fold: dict[str, str | None] = {}
    by_truth: dict[bool | None, str | None] = {}
    for value in exact:
        by_fold[fold(value)] = None if fold(value) in by_fold else value
        by_truth[truth_of(value)] = None if truth_of(value) in by_truth else value
    if None in by_truth:
        by_truth = {}  # "N" beside "S", "E" and "W" is no boolean
    return [
        text if text in exact else by_fold.get(fold(text)) or by_truth.get(truth_of(text))
        for text in texts
    ]
