"""Orders that categories state themselves: bands such as 25-34, and common rating scales."""

import math
import re
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise

from contrastlens.schema.parsing.units import seconds_in
from contrastlens.schema.spelling import fold

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)

_FEWEST_RANKS, _MOST_RANKS = 3, 100
_NO_RANK = re.compile(
    r"(i )?(do ?n.?t|do not) know|prefer not.*|rather not.*|refused|declined|not (sure|applicable"
    r"|stated|specified|answered|available)|no (answer|opinion|response)|unknown.*|unsure|other|"
    r"n/?a|missing|\?|-+"
)

_OPPOSITES = (
    "disagree/agree dissatisfied|unsatisfied/satisfied unlikely/likely unimportant/important "
    "unhappy/happy difficult|hard/easy negative/positive oppose/support|favou?r worse/better "
    "disapprove/approve uncomfortable/comfortable dislike/like ineffective/effective "
    "unhelpful/helpful"
)
_MIDDLE = "neutral|neither.*|undecided|indifferent|(about )?the same"
_DEGREES = ("slightly|a little", "somewhat|rather|fairly|moderately|tend to", "", "mostly|quite")
_STRONG = ("very|strongly|much|highly", "extremely|completely|totally")


def _two_sided(low: str, high: str) -> list[str]:
    degrees = [f"({degree}) " if degree else "" for degree in (*_DEGREES, *_STRONG)]
    lows = [f"{degree}({low})" for degree in reversed(degrees)]
    return [*lows, _MIDDLE, *(f"{degree}({high})" for degree in degrees)]


# Each scale is a list of patterns from low to high.
_SCALES = [
    *(_two_sided(*pair.split("/")) for pair in _OPPOSITES.split()),
    *(
        scale.split(" < ")
        for scale in (
            "never < almost never|very rarely < rarely|seldom < occasionally < sometimes < "
            "often|frequently < very (often|frequently) < usually|most of the time < "
            "almost always < always",
            "never < yearly|annually < quarterly < monthly < weekly < daily < hourly",
            "terrible|awful < very (poor|bad) < poor|bad < below average < fair < "
            "average|ok|okay|neutral|acceptable < above average < good < very good < great|better"
            " < excellent|best < outstanding",
            "none|no < (very|extremely) low < low < medium|moderate|normal|average|middle|mid|med"
            " < high < very high < extreme|extremely high|critical|urgent",
            "none|absent < minimal|trivial < mild|minor|slight < moderate < severe|major|serious"
            " < very severe < critical|extreme|fatal",
            "tiny|very small < small < medium < large|big < very large|extra large|huge",
            "xxs < xs < s < m < l < xl < xxl",
            r"not at all( \w+)? < not (very|so) \w+ < (slightly|a little)( \w+)? < somewhat( \w+)?"
            r" < moderately( \w+)? < quite( a bit| \w+)? < very( \w+)?|a lot < "
            r"extremely( \w+)?|a great deal",
            "beginner|novice < intermediate < advanced < expert",
            " < ".join(f"(stage |grade )?{numeral}" for numeral in ("i", "ii", "iii", "iv", "v")),
            "bronze < silver < gold < platinum < diamond",
            "none < primary|elementary < secondary|high ?school < some college < "
            "associate.?s?( degree)? < college|tertiary < bachelor.?s?( degree)? < "
            "master.?s?( degree)? < ph\\.?d\\.?|doctor(ate|al degree)?",
        )
    ),
]
_RANKERS = [
    re.compile("|".join(f"(?P<r{rank}>{words})" for rank, words in enumerate(scale)))
    for scale in _SCALES
]
_NUMBERED = re.compile(r"^\(?\d+ ?[-=.:)] ?(?=\D)")

_AMOUNT = re.compile(r"(\d{1,3}(?:,\d{3})+(?!\d)|\d+(?:\.\d+)?)(k\b)?")
_BELOW = re.compile(r"<|≤|\b(under|below|less|fewer|younger|up to|at most)\b")
_ABOVE = re.compile(r">|≥|\+|\b(over|above|more|older|greater|plus|at least|and up)\b")
_LINKS = re.compile(r"\b(to|and|or|than|from|between|old|of|age|aged)\b|[\W\d_]")


def natural_order(values: Collection[str]) -> tuple[str, ...]:
    """The values from low to high, without any such as "Don't know". Empty if there is no order."""
    if not _FEWEST_RANKS <= len(values) <= _MOST_RANKS:
        return ()
    ranked = with_rank(values)
    if len(ranked) < _FEWEST_RANKS:
        return ()
    numbers = [value for value in ranked if re.fullmatch(r"0|-?[1-9]\d{0,2}", value)]
    if max(_FEWEST_RANKS, len(ranked) - 1) <= len(numbers) < len(values):  # 1 to 5, and "Refused"
        return _by_bands(ranked) or tuple(sorted(numbers, key=int))
    return _by_scale(ranked) or _by_bands(ranked)


def with_rank(values: Iterable[str]) -> list[str]:
    """Without those, such as "Don't know", that stand beside a scale however they are coded."""
    return [value for value in values if not _NO_RANK.fullmatch(fold(value))]


def grade_order(values: Collection[str]) -> tuple[str, ...]:
    """Letter grades such as A1 or B+, from the start of the alphabet."""
    if not _FEWEST_RANKS <= len(values) <= _MOST_RANKS or not all(map(is_grade, values)):
        return ()
    return tuple(sorted(values, key=lambda grade: grade.ljust(2, ",")))  # + , - in that order


def is_grade(value: str) -> bool:
    return bool(re.fullmatch("[A-H][-+0-9]?", value))


def calendar_order(values: Sequence[str]) -> Sequence[str]:
    """Names of months or weekdays in their turn, and any other values as they are."""
    for names in (MONTHS, WEEKDAYS):
        turns = {name[:n].lower(): turn for turn, name in enumerate(names) for n in (3, 4, None)}
        if all(value.lower() in turns for value in values):
            return sorted(values, key=lambda value: turns[value.lower()])
    return values


def _by_scale(values: list[str]) -> tuple[str, ...]:
    words = [_NUMBERED.sub("", fold(value.replace("_", " "))) for value in values]
    for ranker in _RANKERS:
        found = [ranker.fullmatch(word) for word in words]
        ranks = [int(str(match.lastgroup)[1:]) for match in found if match]
        if len(set(ranks)) == len(values):
            return tuple(value for _, value in sorted(zip(ranks, values, strict=True)))
    return ()


def _by_bands(values: list[str]) -> tuple[str, ...]:
    bands, units = {}, set()
    for value in values:
        if band := _band(fold(value)):
            bands[value] = band[:2]
            units.add(band[2])
        elif re.search(r"\d", value):
            return ()
    if len(bands) < max(_FEWEST_RANKS, len(values) - 1):  # one may be like "unemployed"
        return ()
    order = sorted(bands, key=bands.__getitem__)
    is_apart = all(bands[a][1] <= bands[b][0] and bands[a] != bands[b] for a, b in pairwise(order))
    has_span = any(low < high for low, high in bands.values())
    units.discard("")
    return tuple(order) if is_apart and len(units) <= 1 and (has_span or units) else ()


def _band(text: str) -> tuple[float, float, str] | None:
    """The lowest and highest amount, and the words that are left over."""
    if text in ("none", "never"):
        return 0, 0, ""
    found = _AMOUNT.findall(text)
    if not 1 <= len(found) <= 2:
        return None
    if re.match(r"[^\W\d]", text) and not (_BELOW.match(text) or _ABOVE.match(text) or found[1:]):
        return None  # a label with a number, such as "Store 5"
    ends = [float(digits.replace(",", "")) * (1000 if k else 1) for digits, k in found]
    if found[-1][1] and ends[0] * 1000 < ends[-1]:  # 10-20k
        ends[0] *= 1000
    if len(ends) == 2 and ends[0] >= ends[1]:
        return None
    low, high = ends[0], ends[-1]
    if len(ends) == 1 and _BELOW.search(text):
        low = -math.inf
    elif len(ends) == 1 and _ABOVE.search(text):
        high = math.inf
    unit = _LINKS.sub("", _ABOVE.sub("", _BELOW.sub("", _AMOUNT.sub(" ", text)))).removesuffix("s")
    if seconds := seconds_in(unit):
        return low * seconds, high * seconds, "time"
    return low, high, unit
