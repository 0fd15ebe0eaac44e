"""The small picture beside a finding, as SVG. Those of one list share their scale."""

import html
from collections.abc import Callable, Iterable

from contrastlens.findings.differences.results import KeyDifferences
from contrastlens.findings.key.amounts import Amounts
from contrastlens.findings.key.results import KeyFindings
from contrastlens.plots import style

GAUGE_WIDTH = 170

_SPREAD = (0.1, 0.25, 0.5, 0.75, 0.9)
_INSET = 6  # leaves room for a dot


def colour_of(found: KeyFindings) -> str:
    return style.OTHER if found.is_other_side else style.TARGET


def gauges(found: KeyFindings | KeyDifferences) -> list[str]:
    if isinstance(found, KeyDifferences):
        return _arrows(found)
    return _spreads(found, found.outcome) if isinstance(found.outcome, Amounts) else _rates(found)


def _rates(found: KeyFindings) -> list[str]:
    """The rate as a bar, with its interval."""
    x = _scale([0, *(min(1.1 * it.interval[1], 1) for it in found)], inset=1)
    base, colour = x(found.outcome.overall), colour_of(found)
    return [
        _svg(
            _box(0, GAUGE_WIDTH, style.NEUTRAL, 0.15),
            _box(0, x(it.value), colour, 0.4),
            _box(base, x(it.value), colour),
            _line("M{} 6v8m0-4H{}m0-4v8".format(*map(x, it.interval)), "#222", 1.3),
            _overall(found, base),
        )
        for it in found
    ]


def _spreads(found: KeyFindings, amounts: Amounts) -> list[str]:
    """A box for the middle half of the rows, a line for four in five, and a dot for the mean."""
    spreads = [amounts.quantiles(it.mask, *_SPREAD) for it in found]
    x = _scale([amounts.overall, *(it.value for it in found), *(at for it in spreads for at in it)])
    colour, drawn = colour_of(found), []
    for finding, spread in zip(found, spreads, strict=True):
        lowest, low, median, high, highest = map(x, spread)
        drawn.append(
            _svg(
                _line(f"M{lowest} 10H{highest}M{median} 3v14", colour, 1.5),
                _box(low, high, colour, 0.35),
                _overall(found, x(amounts.overall)),
                f'<circle cx="{x(finding.value)}" cy="10" r="4.5" fill="{colour}"/>',
            )
        )
    return drawn


def _arrows(found: KeyDifferences) -> list[str]:
    """From the first side's value to the second's, over a grey arrow for the other rows."""
    pairs = [(found.values(it.mask), found.values(~it.mask)) for it in found]
    x = _scale([value for pair in pairs for ends in pair for value in ends])

    def arrow(start: float, end: float, y: int, colour: str, width: float) -> str:
        back, up = 2 * width * (1 if end < start else -1), 2 * width
        path = f"M{x(start)} {y}H{x(end)}m{back} {-up}L{x(end)} {y}l{back} {up}"
        dot = f'<circle cx="{x(start)}" cy="{y}" r="{1.3 * width:.1f}" fill="{colour}"/>'
        return _line(path, colour, width) + dot

    return [
        _svg(
            arrow(*inside, 7, style.TARGET if inside[1] > inside[0] else style.OTHER, 2.5),
            arrow(*outside, 18, style.NEUTRAL, 1.5),
            _label((x(outside[0]) + x(outside[1])) / 2, "elsewhere"),
        )
        for inside, outside in pairs
    ]


def _scale(values: Iterable[float], inset: int = _INSET) -> Callable[[float], float]:
    low, *_, high = sorted([*values] * 2) or (0, 1)
    return lambda value: round(
        inset + (GAUGE_WIDTH - 2 * inset) * (value - low) / (high - low or 1), 1
    )


def _line(path: str, colour: str, width: float) -> str:
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def _box(left: float, right: float, colour: str, opacity: float = 1) -> str:
    place = f'x="{left}" y="3" width="{max(right - left, 0):.1f}" height="14"'
    return f'<rect {place} fill="{colour}" opacity="{opacity}"/>'


def _overall(found: KeyFindings, x: float) -> str:
    text = f"{found.outcome.texts(found.outcome.overall)[0]} overall"
    return _line(f"M{x} 0v21", style.NEUTRAL, 2) + _label(x, text)


def _label(x: float, text: str) -> str:
    half = 2.9 * len(text)
    place = f'x="{min(max(x, half), GAUGE_WIDTH - half):.1f}" y="31" text-anchor="middle"'
    return f'<text {place} fill="{style.NEUTRAL}">{html.escape(text)}</text>'


def _svg(*parts: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{GAUGE_WIDTH}" height="33" '
        f'viewBox="0 0 {GAUGE_WIDTH} 33" role="img" font-family="sans-serif" font-size="10.5">'
        f"{''.join(parts)}</svg>"
    )
