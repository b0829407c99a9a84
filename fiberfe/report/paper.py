"""Lines and words on paper, in mm with y downward, and labels that keep clear of each other."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import atan2, ceil, cos, degrees, floor, hypot, radians, sin
from typing import Self

import numpy as np

_LETTER_WIDTH = 0.58
"""Of a digit, over the font's size."""
_PLACES = (0.5, 0.3, 0.7, 0.22, 0.78, 0.4, 0.6, 0.14, 0.86)


@dataclass(frozen=True)
class Line:
    x1: float
    y1: float
    x2: float
    y2: float
    kind: str = ""
    title: str = ""

    @classmethod
    def between(cls, start: Iterable[float], end: Iterable[float], kind: str = "", title: str = "") -> Self:
        (x1, y1), (x2, y2) = start, end
        return cls(x1, y1, x2, y2, kind, title)

    @property
    def length(self) -> float:
        return hypot(self.x2 - self.x1, self.y2 - self.y1)


@dataclass(frozen=True)
class Text:
    """Centred on its point, and turned clockwise by `angle` degrees."""

    x: float
    y: float
    words: str
    angle: float = 0.0
    kind: str = ""


class Labels:
    """Collects `texts` of one size. Each takes the cells of a grid that it covers, and no cell is taken twice."""

    def __init__(self, size: float) -> None:
        self.size = size
        self.texts: list[Text] = []
        self._taken: set[tuple[int, int]] = set()

    def along(self, words: str, line: Line, kind: str = "") -> bool:
        """Put words along a line, if there is room."""
        dx, dy = line.x2 - line.x1, line.y2 - line.y1
        length, angle = line.length, (degrees(atan2(dy, dx)) + 90.5) % 180 - 90.5
        across = 0.62 * self.size * sin(radians(angle)), -0.62 * self.size * cos(radians(angle))
        half = 0.5 * self._width(words)
        places = [place for place in _PLACES if min(place, 1 - place) * length >= half] or [0.5]
        return any(
            self._put(line.x1 + at * dx + side * across[0], line.y1 + at * dy + side * across[1], words, angle, kind)
            for side in (1, -1)
            for at in places
        )

    def beside(self, words: str, point: np.ndarray, heading: np.ndarray) -> bool:
        """Put level words beyond a point, or else next to it, if there is room."""
        reach = np.array([0.5 * self._width(words) + 0.5, 0.75 * self.size])
        sides = (np.sign(np.round(heading, 6)), (1, 0), (-1, 0), (0, -1), (0, 1))
        return any(self._put(x, y, words) for x, y in (point + reach * np.array(sides)).tolist())

    def _width(self, words: str) -> float:
        return _LETTER_WIDTH * self.size * len(words)

    def _put(self, x: float, y: float, words: str, angle: float = 0.0, kind: str = "") -> bool:
        cell, half = 0.4 * self.size, self._width(words) / 2
        c, s, count = cos(radians(angle)), sin(radians(angle)), ceil(1.4 * half / cell)
        cells = []
        for v in (0.0, -0.36 * self.size, 0.36 * self.size):
            for i in range(-count, count + 1):
                u = half * i / count
                if (at := (floor((x + u * c - v * s) / cell), floor((y + u * s + v * c) / cell))) in self._taken:
                    return False
                cells.append(at)
        self._taken.update(cells)
        self.texts.append(Text(x, y, words, angle, kind))
        return True
