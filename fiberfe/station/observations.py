"""The readings that a prediction is fitted to, and how far they can be trusted."""

from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from fiberfe.errors import ModelError, suggestion
from fiberfe.io.readings import Readings
from fiberfe.station.results import Row
from fiberfe.station.runs import Loading
from fiberfe.structure.gauges import ResolvedGauge, gauges_of
from fiberfe.structure.resolved import Structure
from fiberfe.structure.sequence import is_meant

STRAIN_NOISE, MOVEMENT_NOISE, TURN_NOISE, STRESS_NOISE = 5.0, 0.1, 1e-4, 1.0
"""In microstrain, mm, radians and MPa, which gives that of a force. All the errors here are assumed."""
GAUGE_ERROR, LOAD_ERROR, ROW_ERROR = 0.02, 0.01, 0.005
"""Shares of a reading: for the gauge's factor and place and the beam's likeness to the steel; for the load cells of one
loading; and for each row alone."""
_MOST_ROWS = 16
"""Of one loading. More tell little, since their errors are much alike."""
_LEAST_TURN = 0.02
"""Of a loading's highest load. Less is the load's own wavering."""


@dataclass(frozen=True, eq=False)
class Observations:
    """`values` are by row and by each of the model's gauges, NaN where there is none."""

    rows: list[Row]
    loading: np.ndarray
    """By row, the number of its loading."""
    time: np.ndarray
    """By row, from 0 to 1 through the file."""
    values: np.ndarray
    noise: np.ndarray
    members: list[str]
    """By gauge, a name that it shares with those whose readings are of the same size."""
    is_zeroed: np.ndarray
    """By loading, whether its readings are known to count from the structure as built."""

    @property
    def loadings(self) -> tuple[Loading, ...]:
        return loadings_of(self.rows, self.loading)

    @property
    def factors(self) -> np.ndarray:
        return np.array([row.load_factor for row in self.rows])

    def trends(self) -> np.ndarray:
        """(rows, gauges) the load factor times the root mean square slope of the gauges on the same member."""
        slopes, factors = np.zeros(self.values.shape), self.factors
        for number, gauge in np.ndindex(len(self.is_zeroed), len(self.noise)):
            if (own := (self.loading == number) & np.isfinite(self.values[:, gauge])).any():
                loads, values = factors[own], self.values[own, gauge]
                rise, run = (np.ptp(np.append(each, [0.0] * int(self.is_zeroed[number]))) for each in (values, loads))
                slopes[self.loading == number, gauge] = rise / run if run else 0.0
        alike = np.equal.outer(self.members, self.members)
        return factors[:, None] * np.sqrt(slopes**2 @ alike / np.maximum((slopes != 0) @ alike.astype(float), 1))

    def zeros(self) -> np.ndarray:
        """(gauges, rows, rows) the covariance of where each gauge was zeroed, which may have been at any load."""
        size = np.nan_to_num(np.abs(self.values)).max(axis=0) + 100 * self.noise
        by_row = np.where(self.is_zeroed[self.loading], self.noise[:, None], 3 * size[:, None])
        return by_row[:, :, None] * by_row[:, None, :] * np.equal.outer(self.loading, self.loading)

    def errors(self, values: np.ndarray) -> np.ndarray:
        """The covariance of the readings but for their zeros, gauge after gauge. `values` have their true signs."""
        (count, gauges), trends = values.shape, self.trends()
        found, together = np.zeros((gauges, count, gauges, count)), np.equal.outer(self.loading, self.loading)
        for gauge, trend in enumerate(trends.T):
            own = GAUGE_ERROR**2 * np.outer(trend, trend) * together
            found[gauge, :, gauge] = own + np.diag(self.noise[gauge] ** 2 + (ROW_ERROR * trend) ** 2)
        moved = np.nan_to_num(values - self.starts(values)).T
        of_loads = LOAD_ERROR**2 * together + ROW_ERROR**2 * np.eye(count)
        return (found + np.einsum("gr,hs,rs->grhs", moved, moved, of_loads)).reshape(gauges * count, -1)

    def starts(self, values: np.ndarray) -> np.ndarray:
        """By row and gauge, the loading's first reading, or zero where it is zeroed."""
        found = np.zeros(values.shape)
        for number in np.flatnonzero(~self.is_zeroed):
            own = values[self.loading == number]
            found[self.loading == number] = own[np.isfinite(own).argmax(axis=0), np.arange(own.shape[1])]
        return found


def observed(structure: Structure, readings: Readings, noise: dict[str, float]) -> Observations:
    """Of a long record, the rows at which the load turns, and some evenly between."""
    names, kept, loading = list(structure.gauges), list[int](), list[int]()
    for _, group in groupby(range(len(readings.cases)), readings.cases.__getitem__):
        if (factors := readings.load_factors[own := np.array(list(group))]).any():
            kept += (chosen := own[_telling_rows(factors, np.isfinite(readings.values[own]).sum(axis=1))].tolist())
            loading += [loading[-1] + 1 if loading else 0] * len(chosen)
    values = np.full((len(kept), len(names)), np.nan)
    values[:, [names.index(name) for name in readings.gauges]] = readings.values[kept]
    rows = [Row(readings.cases[row], float(readings.load_factors[row])) for row in kept]
    return observations_of(structure, rows, np.array(loading, int), values, noise, np.array(kept))


def observations_of(
    structure: Structure,
    rows: list[Row],
    loading: np.ndarray,
    values: np.ndarray,
    noise: dict[str, float],
    places: np.ndarray,
) -> Observations:
    gauges, loadings = gauges_of(structure), loadings_of(rows, loading)
    has_cables = any(member.type == "cable" for member in structure.members.values())
    is_zeroed = [
        not (number or has_cables or structure.cases[case].constant or not factors[0])
        for number, (case, factors) in enumerate(loadings)
    ]
    members = [gauge.names[0] if gauge.kind == "strain" else f"gauge {name}" for name, gauge in gauges.items()]
    time = places / max(places.max(initial=0), 1)
    return Observations(rows, loading, time, values, noise_of(structure, noise), members, np.array(is_zeroed, bool))


def loadings_of(rows: list[Row], loading: np.ndarray) -> tuple[Loading, ...]:
    groups = ([row for row, own in zip(rows, loading, strict=True) if own == number] for number in np.unique(loading))
    return tuple(Loading(own[0].case, tuple(row.load_factor for row in own)) for own in groups)


def noise_of(structure: Structure, given: dict[str, float]) -> np.ndarray:
    """By gauge. Where patterns overlap, the later one holds."""
    found = {name: _usual_noise(structure, gauge) for name, gauge in gauges_of(structure).items()}
    for pattern, noise in given.items():
        if not (meant := [name for name in found if is_meant(pattern, name)]):
            raise ModelError(f"test.noise: there is no gauge '{pattern}'{suggestion(pattern, found)}")
        found |= dict.fromkeys(meant, noise)
    return np.array(list(found.values()))


def _usual_noise(structure: Structure, gauge: ResolvedGauge) -> float:
    units = structure.units
    if gauge.kind == "strain":
        return STRAIN_NOISE
    if gauge.kind == "displacement":
        return MOVEMENT_NOISE / units.length_in_mm if gauge.component < 3 else TURN_NOISE
    members = structure.members.values()
    near = [
        each
        for each in members
        if each.name in gauge.names or (gauge.kind == "reaction" and gauge.names[0] in each.nodes)
    ]
    area = max((member.section.A for member in near or members), default=1.0)
    return STRESS_NOISE * area / units.force_in_n * (area**0.5 / units.length_in_mm if gauge.component > 2 else 1.0)


def _telling_rows(factors: np.ndarray, counts: np.ndarray) -> list[int]:
    """`counts` are those of the readings in each row. Where the load was held, the last of the fullest rows stands."""
    if len(factors) <= _MOST_ROWS:
        return list(range(len(factors)))
    turns, reach = _turns(factors), np.abs(factors).max()
    found, spacing = {0, *turns}, np.abs(np.diff(factors[[0, *turns]])).sum() / max(_MOST_ROWS - len(turns), 1)
    for start, end in pairwise([0, *turns]):
        own, count = np.arange(start, end + 1), round(abs(factors[end] - factors[start]) / (spacing or 1.0))
        for level in np.linspace(factors[start], factors[end], count + 1)[1:-1]:
            apart = np.abs(factors[own] - level)
            near = own[apart <= apart.min() + _LEAST_TURN * reach][::-1]
            found.add(int(near[np.argmax(counts[near])]))
    return sorted(found)


def _turns(factors: np.ndarray) -> list[int]:
    """The rows at which the load was furthest before it went back, and the last."""
    found, furthest, sense, least = [], 0, 0.0, _LEAST_TURN * np.abs(factors).max()
    for row, factor in enumerate(factors):
        change = factor - factors[furthest]
        if sense and sense * change >= 0:
            furthest = row
        elif abs(change) > least:
            found += [furthest] * bool(sense)
            furthest, sense = row, np.sign(change)
    return sorted({*found, furthest, len(factors) - 1})
