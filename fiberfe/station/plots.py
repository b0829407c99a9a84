"""Where a prediction's page draws things. It is SVG from a template, so that forty plots stay small and print."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import ceil, floor, isfinite, log10

from fiberfe.report.numbers import LARGEST_PERCENTAGE, round_step, short
from fiberfe.station.results import GaugeFit, Prediction, Row

LEFT, RIGHT = 46.0, 294.0
"""The sides of a gauge's plot, whose picture is 300 wide."""
_READINGS, _MISFITS = (108.0, 6.0), (166.0, 130.0)
"""The bottom and top of its two panels."""
_LETTER = 5.6
_WIDEST_LINEAR = 20.0
"""The ratio of the cases' failure loads beyond which a linear axis would hide the narrow bands."""

Mark = tuple[float, str]
"""A place on an axis, and its words."""


@dataclass(frozen=True)
class Bar:
    """Places in per cent of the axis. `tails` are at 1 and 99 %."""

    tails: tuple[float, float]
    low: float
    median: float
    high: float
    tested: float | None


@dataclass(frozen=True)
class Bands:
    bars: dict[str, Bar]
    ticks: list[Mark]
    design: float | None
    """The place of load factor 1; None where the loads are of another order altogether."""
    is_logarithmic: bool


@dataclass(frozen=True)
class Panel:
    """SVG paths."""

    band: str
    median: str
    readings: str
    ticks: list[Mark]


def bands(prediction: Prediction) -> Bands:
    """Each case's failure load on one axis."""
    cases = prediction.cases
    tails = {
        name: (min([case.capacity.low, *case.quantiles[:1]]), max([case.capacity.high, *case.quantiles[-1:]]))
        for name, case in cases.items()
    }
    ends = [end for pair in tails.values() for end in pair] or [1.0]
    shows_design = min(ends) <= LARGEST_PERCENTAGE
    medians = [case.capacity.median for case in cases.values()] + [1.0] * shows_design
    is_logarithmic = min(ends) > 0 and max(medians) > _WIDEST_LINEAR * min(medians)
    shown = ends + [case.tested_to for case in cases.values() if case.tested_to] + [1.0] * shows_design
    shown = [value for value in shown if value > 0 or not is_logarithmic]
    warp: Callable[[float], float] = log10 if is_logarithmic else float
    low, high = _with_margin(warp(min(shown)), warp(max(shown)))

    def place(value: float) -> float:
        return round(100 * (warp(value) - low) / (high - low), 2)

    if is_logarithmic:
        steps = (1, 2, 5) if high - low < 3 else (1,)
        ticks = [step * 10.0**power for power in range(floor(low), ceil(high)) for step in steps]
    else:
        ticks = _ticks(low, high, 7)
    bars = {
        name: Bar(
            (place(tails[name][0]), place(tails[name][1])),
            place(case.capacity.low),
            place(case.capacity.median),
            place(case.capacity.high),
            place(case.tested_to) if case.tested_to and case.tested_to > 0 else None,
        )
        for name, case in cases.items()
    }
    marks = [(place(tick), short(tick, 6)) for tick in ticks if 2 <= place(tick) <= 98]
    return Bands(bars, marks, place(1.0) if shows_design else None, is_logarithmic)


class RowAxis:
    """The rows of a test side by side in their order, which keeps unloading and repeats apart."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows, self.pitch = rows, (RIGHT - LEFT) / max(len(rows), 1)
        self.runs = [list(run) for _, run in groupby(range(len(rows)), lambda index: rows[index].case)]
        self.borders = [round(self.x(run[0] - 0.5), 1) for run in self.runs[1:]]
        fits = all(_LETTER * len(rows[run[0]].case) <= self.pitch * len(run) for run in self.runs)
        names = [] if fits or len(self.runs) < 2 else dict.fromkeys(row.case for row in rows)
        self.numbers = {name: str(number) for number, name in enumerate(names, start=1)}
        """By case, what stands for it where the names have no room."""

    def x(self, index: float) -> float:
        return LEFT + self.pitch * (index + 0.5)

    def labels(self) -> list[Mark]:
        """The load factors of a single case, or else the cases; as many as have room."""
        if len(self.runs) == 1:
            marks = [(self.x(index), short(row.load_factor, 3)) for index, row in enumerate(self.rows)]
        else:
            named = [((run[0] + run[-1]) / 2, self.rows[run[0]].case) for run in self.runs]
            marks = [(self.x(index), self.numbers.get(case, case)) for index, case in named]
        kept, free = [], float("inf")
        for x, words in reversed(marks):
            half = _LETTER * len(words) / 2
            if x + half <= free:
                kept.append((round(x, 1), words))
                free = x - half - (10 if len(self.runs) == 1 else 0)
        return kept


def gauge_panels(gauge: GaugeFit, axis: RowAxis) -> tuple[Panel, Panel]:
    """The readings in their band; and the same less the median, since a band of 2 % hides behind its dots."""
    series = [
        [None if value is None or not isfinite(value) else value for value in values]
        for values in (gauge.low, gauge.median, gauge.high, gauge.readings)
    ]
    misfits = [
        [None if a is None or b is None else a - b for a, b in zip(values, series[1], strict=True)] for values in series
    ]
    known = [value for values in series for value in values if value is not None]
    low, high = _with_margin(min([0.0, *known]), max([0.0, *known]))
    reach = max((abs(value) for values in misfits for value in values if value), default=1.0)
    step = float(f"{0.7 * reach:.0e}")
    return (
        _panel(series, axis, (low, high), _READINGS, _ticks(low, high, 5)),
        _panel(misfits, axis, (-1.15 * reach, 1.15 * reach), _MISFITS, [-step, 0.0, step]),
    )


def _panel(
    series: list[list[float | None]],
    axis: RowAxis,
    span: tuple[float, float],
    sides: tuple[float, float],
    ticks: list[float],
) -> Panel:
    def y(value: float) -> float:
        return round(sides[0] + (sides[1] - sides[0]) * (value - span[0]) / (span[1] - span[0]), 1)

    def points(values: list[float | None], stretch: list[int]) -> list[str]:
        # A row on its own is given some width, or its band would not show.
        places = [(i + side, values[i]) for i in stretch for side in ((-0.3, 0.3) if len(stretch) == 1 else (0,))]
        return [f"{axis.x(index):.1f} {y(value)}" for index, value in places if value is not None]

    low, median, high, readings = series
    stretches = [
        list(stretch)
        for run in axis.runs
        for is_known, stretch in groupby(run, lambda i: None not in (low[i], median[i], high[i]))
        if is_known
    ]
    return Panel(
        "".join(f"M{'L'.join(points(low, each) + points(high, each)[::-1])}Z" for each in stretches),
        "".join(f"M{'L'.join(points(median, each))}" for each in stretches),
        "".join(f"M{axis.x(index):.1f} {y(value)}h0" for index, value in enumerate(readings) if value is not None),
        [(y(tick), short(tick)) for tick in ticks],
    )


def _with_margin(low: float, high: float) -> tuple[float, float]:
    margin = 0.06 * (high - low) or 0.06 * abs(high) or 1.0
    return low - margin, high + margin


def _ticks(low: float, high: float, most: int) -> list[float]:
    step = round_step((high - low) / most)
    return [step * count for count in range(ceil(low / step), floor(high / step) + 1)]
