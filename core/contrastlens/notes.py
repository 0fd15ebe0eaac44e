"""The account of what the reader guessed, and the wording that its sentences share."""

from collections.abc import Iterable, Sequence


class Notes:
    """Sentences in order. What holds for many columns is said once."""

    def __init__(self) -> None:
        self._columns: dict[tuple[str, bool], list[str]] = {}

    def add(self, sentence: str, *, warn: bool = False) -> None:
        self._columns.setdefault((sentence, warn), [])

    def warn(self, sentence: str) -> None:
        self.add(sentence, warn=True)

    def about(self, column: str, clause: str, *, warn: bool = False) -> None:
        """Note a clause that continues "In 'column', "."""
        self._columns.setdefault((clause, warn), []).append(column)

    def sentences(self, *, only_warnings: bool = False) -> list[str]:
        return [
            f"In {quoted(columns)}, {text}" if columns else text
            for (text, warn), columns in self._columns.items()
            if warn or not only_warnings
        ]


def quote(text: str) -> str:
    """A piece of the file, short enough for a sentence and on one line."""
    text = text if len(text) <= 60 else text[:57] + "..."
    return "'" + "".join(char if char.isprintable() else " " for char in text) + "'"


def quoted(texts: Iterable[str]) -> str:
    return listed([quote(text) for text in texts])


def listed(words: Sequence[str], most: int = 6) -> str:
    if len(words) > most:
        return f"{', '.join(words[: most - 1])} and {len(words) - most + 1:,} more"
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def numbered(noun: str, numbers: Iterable[int]) -> str:
    """As in "line 3" or "lines 3 and 8"."""
    words = [str(number) for number in numbers]
    return f"{noun}{'' if len(words) == 1 else 's'} {listed(words, most=20)}"
