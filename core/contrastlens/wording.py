"""Numbers, plurals, lists and quotes in sentences."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import SupportsInt


def percent(share: float) -> str:
    """A share with no false precision, which reads 0% or 100% only if it is."""
    for digits in range(0 if 0.1 <= share <= 1 else 1, 7):
        text = f"{100 * share:.{digits}f}"
        if float(text) not in (0, 100) or share in (0, 1):
            break
    return f"{text.removesuffix('.0')}%"


def percents(*shares: float, is_fine: bool = False) -> list[str]:
    """Shares that are compared: with a decimal or more where they lie close together."""
    gap = 100 * (max(shares) - min(shares))
    if not (0 < gap < 3 or (is_fine and gap)) or min(shares) == 0 or max(shares) == 1:
        return [percent(share) for share in shares]
    digits = max(_decimals(gap), _decimals(100 * min(shares)))
    return [f"{100 * share:.{digits}f}%" for share in shares]


def points(change: float) -> str:
    """A difference of two shares."""
    return f"{100 * change:+.{_decimals(100 * abs(change))}f} points"


def _decimals(number: float) -> int:
    return min(max(math.ceil(-math.log10(number)), 1), 6) if number > 1e-7 else 1


def purity(growth: Fraction) -> str:
    """A growth rate as the share of matching rows that are in the class."""
    return percent(float(growth / (1 + growth)))


def effect(weight: float) -> str:
    """What a weight in log-odds does. Past a hundredfold, the number would tell nobody more."""
    times = math.exp(min(abs(weight), 5))
    size = "over 100" if times > 100 else f"{times:.0f}" if times >= 10 else f"{times:.2f}"
    return f"{size}× {'higher' if weight >= 0 else 'lower'} odds"


def plural(number: SupportsInt, noun: str) -> str:
    """As in "1 row" or "1,200 companies"."""
    return f"{number:,} {noun if number == 1 else plural_of(noun)}"


def plural_of(noun: str) -> str:
    if noun in ("child", "person"):
        return "children" if noun == "child" else "people"
    if noun.endswith("y") and noun[-2:-1] not in "aeiou":
        return f"{noun[:-1]}ies"
    return f"{noun}es" if noun.endswith(("ch", "sh", "x", "ss")) else f"{noun}s"


def listed(texts: Iterable[str], joiner: str = "and", most: int | None = None) -> str:
    """As in "a, b and c", or with ``most=3`` entries "a, b and 5 more"."""
    words = list(texts)
    if most is not None and len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return f" {joiner} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def numbered(noun: str, numbers: Iterable[int]) -> str:
    """As in "line 3" or "lines 3 and 8"."""
    words = [str(number) for number in numbers]
    return f"{noun if len(words) == 1 else plural_of(noun)} {listed(words, most=20)}"


def quote(text: str) -> str:
    """A piece of the user's table, short enough for a sentence and on one line."""
    text = text if len(text) <= 60 else text[:57] + "..."
    return "'" + "".join(char if char.isprintable() else " " for char in text) + "'"


def quoted(texts: Iterable[str], most: int = 6) -> str:
    return listed(map(quote, texts), most=most)
