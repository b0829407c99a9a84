"""How far a computed curve is from a measured one. Either may be a hysteresis."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fiberfe.analysis.results.cycles import between, loops
from fiberfe.errors import ModelError
from fiberfe.io.measured import MeasuredCurve

STIFFNESS_RANGE = (0.1, 0.4)
"""The initial stiffness is the secant between these fractions of the lower of the two peaks."""
SAME_RANGE = 0.15
"""Loops are compared while they reach as far, within this share: in displacement if the first do, or else in load."""
_REVERSAL = 0.02
"""Of a measured curve's range. To go back by less is noise."""
_OTHER_SIDE = 0.2

Path = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True)
class Agreement:
    """One quantity of both curves; None where a curve does not define it."""

    measured: float | None
    computed: float | None

    @property
    def error(self) -> float | None:
        """Computed over measured, less one."""
        return self.computed / self.measured - 1 if self.measured and self.computed is not None else None


@dataclass(frozen=True)
class Comparison:
    """Each peak is its whole curve's; the areas are over `common_range` of displacement.

    Of a hysteresis they are those of its envelope, on the side to which the computed curve first goes."""

    peak: Agreement
    stiffness: Agreement
    area: Agreement
    common_range: tuple[float, float]
    paths: tuple[Path, Path]
    """The measured and the computed, with the signs that were compared."""
    has_an_envelope: bool = False
    reverse_peak: Agreement | None = None
    energies: tuple[Agreement, ...] = ()
    """Of the loops, for as long as both go alike."""
    notes: tuple[str, ...] = ()


def positive(values: ArrayLike) -> np.ndarray:
    """The values, negated if the largest in size is negative: a test reports shortening as positive."""
    values = np.asarray(values, dtype=float)
    return -values if values.size and -values.min() > values.max() else values


def is_two_sided(values: np.ndarray) -> bool:
    return bool(min(values.max(), -values.min()) > _OTHER_SIDE * np.abs(values).max())


def compare(measured: MeasuredCurve, displacement: ArrayLike, load: ArrayLike, turns: Sequence[int] = ()) -> Comparison:
    """In the same units; `turns` end the computed legs. Signs matter only in a hysteresis that goes both ways."""
    u, f = np.asarray(displacement, float), np.asarray(load, float)
    if u.ndim != 1 or u.shape != f.shape or not u.size:
        raise ModelError("the computed curve needs as many displacements as loads, and at least one")
    given = [(measured.displacement, measured.load), (u, f)]
    ends = [_turns(measured.displacement), [*turns, len(u) - 1]]
    is_cyclic = [len(ends[0]) > 2 - is_two_sided(measured.load), bool(turns)]
    is_signed = [cyclic and is_two_sided(u) for cyclic, (u, _) in zip(is_cyclic, given, strict=True)]
    side = float(np.sign(u[ends[1][0]] if is_signed[1] else u[np.argmax(np.abs(u))]) or 1) if any(is_signed) else 1.0
    paths = [
        (u, f * np.copysign(1, _first_work(u, f, ends[k])))
        if is_signed[k]
        else (side * positive(u), side * positive(f))
        for k, (u, f) in enumerate(given)
    ]
    curves = [_envelope(side * u, side * f) if is_cyclic[k] else (side * u, side * f) for k, (u, f) in enumerate(paths)]
    peaks = [float((side * f).max()) for _, f in paths]
    start, end = max(float(u[0]) for u, _ in curves), min(float(u.max()) for u, _ in curves)
    energies, notes = _energies(paths, ends) if all(is_cyclic) else ((), [])
    if is_signed[0] and paths[0][1] @ measured.load < 0:
        notes.append("The measured load has the other sign than its displacement, so it is negated.")
    return Comparison(
        peak=Agreement(*peaks),
        stiffness=Agreement(*(_stiffness(u, f, min(peaks)) for u, f in curves)),
        area=Agreement(*(_work(u, f, end) - _work(u, f, start) if end > start else None for u, f in curves)),
        common_range=(start, max(start, end)),
        paths=(paths[0], paths[1]),
        has_an_envelope=any(is_cyclic),
        reverse_peak=Agreement(*(float((-side * f).max()) for _, f in paths)) if all(is_signed) else None,
        energies=energies,
        notes=tuple(notes),
    )


def _turns(values: np.ndarray) -> list[int]:
    """The row that ends each leg."""
    turns, furthest, sense, noise = [], 0, 0.0, _REVERSAL * np.ptp(values)
    for row, value in enumerate(numbers := values.tolist()):
        if sense * (value - numbers[furthest]) > 0:
            furthest = row
        elif abs(value - numbers[furthest]) > noise:
            turns += [furthest] * bool(sense)
            furthest, sense = row, np.sign(value - numbers[furthest])
    return [*turns, len(values) - 1]


def _first_work(u: np.ndarray, f: np.ndarray, turns: list[int]) -> float:
    return _trapezoids(u[: turns[0] + 1], f[: turns[0] + 1])


def _envelope(u: np.ndarray, f: np.ndarray) -> Path:
    """The points that go further than any before."""
    is_further = np.append(True, u[1:] > np.maximum.accumulate(u)[:-1])
    return u[is_further], f[is_further]


def _energies(paths: list[Path], turns: list[list[int]]) -> tuple[tuple[Agreement, ...], list[str]]:
    found = [
        [(between(u, *loop), between(f, *loop)) for loop in loops(u, ends, _REVERSAL * np.ptp(u))]
        for (u, f), ends in zip(paths, turns, strict=True)
    ]
    energies, control = [], None
    for pair in zip(*found, strict=False):
        reach = np.array([[(each.min(), each.max()) for each in loop] for loop in pair])
        is_alike = np.abs(reach[0] - reach[1]).max(axis=1) <= SAME_RANGE * np.abs(reach[0]).max(axis=1)
        control = int(not is_alike[0]) if control is None else control
        if not is_alike[control]:
            break
        energies.append(Agreement(*(_trapezoids(*loop) for loop in pair)))
    if len(energies) == max(map(len, found)):
        return tuple(energies), []
    counts = f"The test has {len(found[0])} loops and the analysis {len(found[1])}"
    return tuple(energies), [f"{counts}; only the first {len(energies)} go alike, and are compared."]


def _trapezoids(u: np.ndarray, f: np.ndarray) -> float:
    return float(np.sum((f[1:] + f[:-1]) / 2 * np.diff(u)))


def _up_to(x: np.ndarray, y: np.ndarray, limit: float) -> tuple[np.ndarray, np.ndarray]:
    """The path until x first reaches the limit; x need not rise steadily."""
    after = int(np.argmax(x >= limit))
    if after == 0:
        return x[:1], y[:1]
    last = np.interp(limit, x[after - 1 : after + 1], y[after - 1 : after + 1])
    return np.append(x[:after], limit), np.append(y[:after], last)


def _stiffness(u: np.ndarray, f: np.ndarray, peak: float) -> float | None:
    (f_low, u_low), (f_high, u_high) = ((x[-1] for x in _up_to(f, u, share * peak)) for share in STIFFNESS_RANGE)
    return float((f_high - f_low) / (u_high - u_low)) if u_high > u_low else None


def _work(u: np.ndarray, f: np.ndarray, limit: float) -> float:
    return _trapezoids(*_up_to(u, f, limit))
