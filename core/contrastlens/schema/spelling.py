"""When two spellings are one value."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

# Pairs of true and false, with the words that Excel writes in other languages.
_PAIRS = (
    "true/false t/f yes/no y/n 1/0 ja/nein oui/non sí/no sim/não wahr/falsch vrai/faux "
    "verdadero/falso vero/falso verdadeiro/falso waar/onwaar"
)
_TRUTHS = {
    word: truth
    for pair in _PAIRS.split()
    for word, truth in zip(pair.split("/"), (True, False), strict=True)
}
NARROW = {0xFF01 + offset: chr(0x21 + offset) for offset in range(94)}  # from full-width forms
_LETTER_FAMILIES = ({"t", "f", "true", "false"}, {"y", "n", "yes", "no"})
_PLAIN_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]*)?")


def compose(text: str) -> str:
    """With each accent joined to its letter; macOS stores them apart."""
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def fold(text: str) -> str:
    """The form in which spellings that differ by case, spacing or letter width are equal."""
    folded = " ".join(text.split()).casefold()
    return folded if folded.isascii() else compose(folded.translate(NARROW))


def truth_of(text: str) -> bool | None:
    """What a usual spelling of a boolean means, or None for any other text."""
    return _TRUTHS.get(fold(text))


def are_booleans(texts: Iterable[str]) -> bool:
    """Whether these are all spellings of true and false, and not codes such as F, N and T."""
    words = set()
    for text in texts:
        if (word := fold(text)) not in _TRUTHS:
            return False
        words.add(word)
    letters = {word for word in words if len(word) == 1 and word.isalpha()}
    return not letters or any(
        letters <= family and len(words & family) > 1 for family in _LETTER_FAMILIES
    )


def match_known(texts: Iterable[str], known: Iterable[str]) -> list[str | None]:
    """For each text, the one known value that it spells, or None."""
    exact = set(known)
    by_fold: dict[str, str | None] = {}
    by_truth: dict[bool | None, str | None] = {}
    for value in exact:
        by_fold[fold(value)] = None if fold(value) in by_fold else value
    if are_booleans(exact):
        for value in exact:
            by_truth[truth_of(value)] = None if truth_of(value) in by_truth else value
    return [
        text if text in exact else by_fold.get(fold(text)) or by_truth.get(truth_of(text))
        for text in texts
    ]


def match_numbers(texts: Iterable[str], known: Iterable[str]) -> list[str | None]:
    """For each text, the one known value that is the same number, as 3.0 and 003 are, or None."""
    by_number: dict[Decimal, str | None] = {}
    for value in filter(_PLAIN_NUMBER.fullmatch, known):
        by_number[Decimal(value)] = None if Decimal(value) in by_number else value
    return [by_number.get(Decimal(it)) if _PLAIN_NUMBER.fullmatch(it) else None for it in texts]


def is_telling(text: str) -> bool:
    """Whether a value can name a class alone: "bad" can, but "1" and "Yes" need their column."""
    return bool(re.search(r"[^\W\d]", text)) and truth_of(text) is None


def name_words(name: str) -> list[str]:
    """``PassengerId`` and ``passenger_id`` both give ``["passenger", "id"]``."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def by_numbers(text: str) -> list[str | int]:
    """A key that sorts "Road 2" before "Road 10"."""
    parts = re.split("([0-9]{1,18})", text)
    return [int(part) if at % 2 else part for at, part in enumerate(parts)]
