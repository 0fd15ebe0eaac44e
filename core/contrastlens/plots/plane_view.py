"""The plane in pixels: what part of it is in sight, how large, and where a label has room."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from contrastlens.evidence.likelihood import Floats
from contrastlens.items.matrix import Mask

Window = tuple[float, float, float, float]  # left, right, bottom and top, in the axes' units

# Where a label can stand beside its marker, in plotly's words, the best first.
_SIDES = {
    "middle left": (-1, 0),
    "top center": (0, 1),
    "middle right": (1, 0),
    "bottom center": (0, -1),
}
_LETTER = 0.68  # the width of a digit in a wide font, as a share of the font's size
_LEGEND_WIDTH = 560


@dataclass(frozen=True)
class View:
    """A figure's size, and the window that its user has zoomed to, if any."""

    width: int = 740
    height: int = 460
    window: Window | None = None

    @property
    def scale(self) -> float:
        """Text and markers grow on a full screen, which is read from afar."""
        return float(np.clip(min(self.height / 500, self.width / 750), 1, 1.7))

    @property
    def margin(self) -> dict[str, int]:
        legend = 30 if self.width >= _LEGEND_WIDTH + 70 else 50
        sides = {"l": 64, "r": 34, "t": legend, "b": 46}
        return {side: round(self.scale * pixels) for side, pixels in sides.items()}

    @property
    def area(self) -> Floats:
        """The width and height inside the axes."""
        left, right, top, bottom = self.margin.values()
        return np.maximum([self.width - left - right, self.height - top - bottom], 1.0)

    def pixels(self, places: Floats, window: Window) -> Floats:
        """From the lower left corner of the area."""
        low, high = np.array(window[::2]), np.array(window[1::2])
        return np.asarray((places - low) / (high - low) * self.area)


class Room:
    """Hands out the room for labels, first come, first served."""

    def __init__(self, area: Floats) -> None:
        self._area = area
        self._taken = np.empty((0, 4))  # each box's middle and half its size

    def take(self, middle: Floats, size: Sequence[float] | Floats) -> None:
        self._taken = np.vstack([self._taken, [*middle, size[0] / 2, size[1] / 2]])

    def beside(self, marker: Floats, radius: float, text: str, font: float, dots: Floats) -> str:
        """The free side of a marker on which its label hides the fewest dots, or "" for none."""
        size = np.array([_LETTER * font * len(text), 1.3 * font])
        middles = marker + np.array(list(_SIDES.values())) * (1.25 * radius + 1 + size / 2)
        is_inside = ((middles >= size / 2) & (middles <= self._area - size / 2)).all(axis=1)
        is_free = is_inside & ~self._hits(middles, size / 2).any(axis=1)
        if not is_free.any():
            return ""
        hidden = (np.abs(middles[:, None] - dots) < size / 2 + 4).all(axis=2).sum(axis=1)
        best = int(np.where(is_free, hidden, np.inf).argmin())
        self.take(middles[best], size)
        return list(_SIDES)[best]

    def upon(self, markers: Floats, diameter: float) -> list[int]:
        """Those of the markers, in order, on which a number has room.

        A box that was taken right on a marker is its own ring, and leaves room inside.
        """
        is_own = (markers[:, None] == self._taken[:, :2]).all(axis=2)
        is_blocked = (self._hits(markers, np.full(2, diameter / 2)) & ~is_own).any(axis=1)
        free, kept = np.flatnonzero(~is_blocked), []
        while len(free):
            kept.append(int(free[0]))
            free = free[(np.abs(markers[free] - markers[free[0]]) >= diameter).any(axis=1)]
        return kept

    def _hits(self, middles: Floats, half: Floats) -> Mask:
        apart = np.abs(middles[:, None] - self._taken[:, :2])
        return np.asarray((apart < half + self._taken[:, 2:]).all(axis=2))
