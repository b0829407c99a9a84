"""A wire between level supports as an elastic catenary. Its `length` is unstressed, and its `load` is per that."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import asinh, hypot, sqrt

from fiberfe.model.weather import MOST_SPANS


def ruling_span(spans: Sequence[float]) -> float:
    return sqrt(sum(span**3 for span in spans) / sum(spans))


@dataclass(frozen=True)
class Catenary:
    """A tension is the level part of the pull."""

    stiffness: float
    """EA."""
    load: float

    def span(self, length: float, tension: float) -> float:
        return tension * (length / self.stiffness + 2 * asinh(self.load * length / (2 * tension)) / self.load)

    def length(self, span: float, tension: float) -> float:
        return _least(lambda length: self.span(length, tension) >= span, span)

    def tension(self, span: float, length: float) -> float:
        return _least(lambda tension: self.span(length, tension) >= span, self.load * span)

    def sag(self, span: float, tension: float) -> float:
        """In the plane of the load."""
        length = self.length(span, tension)
        half = self.load * length / 2
        return half * length / (4 * self.stiffness) + half**2 / (self.load * (hypot(tension, half) + tension))

    def after_break(
        self, tension: float, spans: tuple[float, float], string: float, string_weight: float, count: int = MOST_SPANS
    ) -> float:
        """The tension that is left beside a break, once the suspension strings have swung away from it.

        `spans` are the nearest span and each of the rest. There are `count` up to a dead end, and fewer pull less."""
        lengths = [self.length(span, tension) for span in spans]

        def is_enough(trial: float) -> bool:
            pull, span, length = trial, spans[0], lengths[0]
            swing = string * pull / hypot(pull, (self.load * length + string_weight) / 2)
            for _ in range(count):
                swing -= span - self.span(length, pull)
                if swing <= 0 or swing >= string or pull >= tension:
                    break
                pull += (self.load * (length + lengths[1]) + string_weight) / 2 * swing / sqrt(string**2 - swing**2)
                span, length = spans[1], lengths[1]
            return swing > 0

        return min(_least(is_enough, tension), tension)


def _least(is_enough: Callable[[float], bool], guess: float) -> float:
    """By bisection of the logarithm, within a factor of 1e12 of the guess."""
    low, high = guess / 1e12, guess * 1e12
    for _ in range(56):
        middle = sqrt(low * high)
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return high
