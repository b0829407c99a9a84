"""The sum of load sets, as forces on nodes and spans."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from fiberfe.loads import weather
from fiberfe.loads.ropes import pull_of, tensions
from fiberfe.loads.spans import Spans, spans_of
from fiberfe.loads.weather import DOWN
from fiberfe.loads.wind import wind_on_nodes, wind_on_spans
from fiberfe.loads.wires import wire_loads
from fiberfe.materials.steel import UNIT_WEIGHT
from fiberfe.model.cases import DOFS
from fiberfe.model.loading import LoadSet
from fiberfe.structure.resolved import Structure


@dataclass
class Loading:
    """Loads in N and mm and in global axes. All but the ropes keep their direction."""

    nodal: dict[str, np.ndarray] = field(default_factory=dict)
    """By node: three forces and three moments."""
    line: dict[str, np.ndarray] = field(default_factory=dict)
    """By member: (spans, 3) all the force per length, uniform over each span."""
    weight: dict[str, np.ndarray] = field(default_factory=dict)
    """The part of `line` that is weight of steel and ice. It acts at the centroid; the rest on the line of nodes."""
    displacements: dict[str, np.ndarray] = field(default_factory=dict)
    """By support: three movements in mm and three in radians."""
    temperature: dict[str, float] = field(default_factory=dict)
    """By member: the change in °C."""
    ropes: dict[str, float] = field(default_factory=dict)
    """By rope: its tension. It is no part of `nodal`."""


def combine(
    structure: Structure,
    factors: Mapping[str, float],
    loads: Mapping[str, tuple[float, ...]],
    ropes: Mapping[str, float] | None = None,
    *,
    in_still_air: bool = False,
) -> Loading:
    """Sum the named load sets, each times its factor, and a case's own nodal loads and ropes."""
    total = Loading(ropes=tensions(structure, factors, ropes or {}))
    for node, load in _given_loads(structure, loads):
        total.nodal.setdefault(node, np.zeros(6))[: len(load)] += load
    if not factors:
        return total
    spans = spans_of(structure)
    line, weight, warming = np.zeros_like(spans.along), np.zeros_like(spans.length), np.zeros(len(spans.names))
    for name, factor in factors.items():
        load_set = structure.load_sets[name].replace(wind=None) if in_still_air else structure.load_sets[name]
        for node, load in (*_given_loads(structure, load_set.loads), *_weather_on_nodes(structure, load_set)):
            total.nodal.setdefault(node, np.zeros(6))[: len(load)] += factor * load
        for node, movement in load_set.displacements.items():
            for dof, amount in movement.items():
                unit = structure.units.length_in_mm if dof.startswith("u") else 1.0
                total.displacements.setdefault(node, np.zeros(6))[DOFS.index(dof)] += factor * amount * unit
        line += factor * _line_loads(structure, spans, load_set)
        weight += factor * _weight(structure, spans, load_set)
        warming += factor * _warming(spans, load_set)
    line, weight = line * spans.unstressed[:, None], weight * spans.unstressed
    total.weight = spans.by_member(weight[:, None] * DOWN)
    total.line = spans.by_member(line + weight[:, None] * DOWN)
    total.temperature = {spans.names[member]: float(warming[member]) for member in np.flatnonzero(warming)}
    return total


def as_drawn(structure: Structure, loading: Loading) -> Loading:
    """With each rope as a nodal force, in the direction that it has before anything moves."""
    nodal = {node: load.copy() for node, load in loading.nodal.items()}
    for name, tension in loading.ropes.items():
        nodal.setdefault(structure.ropes[name].node, np.zeros(6))[:3] += pull_of(structure, name, tension)
    return replace(loading, nodal=nodal, ropes={})


def _given_loads(structure: Structure, loads: Mapping[str, tuple[float, ...]]) -> Iterator[tuple[str, np.ndarray]]:
    scale = structure.units.force_in_n * np.array([1, 1, 1, *[structure.units.length_in_mm] * 3])
    for node, load in loads.items():
        yield node, scale[: len(load)] * load


def _weather_on_nodes(structure: Structure, load_set: LoadSet) -> Iterator[tuple[str, np.ndarray]]:
    yield from wind_on_nodes(structure, load_set).items()
    for load in wire_loads(structure, load_set):
        yield load.node, load.force


def _weight(structure: Structure, spans: Spans, load_set: LoadSet) -> np.ndarray:
    weight = load_set.self_weight * UNIT_WEIGHT * spans.mass * spans.selected(None)
    if (ice := load_set.ice) is not None:
        weight += spans.selected(ice.members) * weather.ice_weight(ice, structure.units, spans.perimeter)
    return weight


def _line_loads(structure: Structure, spans: Spans, load_set: LoadSet) -> np.ndarray:
    units, line = structure.units, wind_on_spans(structure, load_set)
    for pattern, load in load_set.line_loads.items():
        per_length = units.force_in_n / units.length_in_mm * np.array(load)
        for member, share in spans.matching(pattern).items():
            line[spans.rows(member)] += share * per_length
    return line


def _warming(spans: Spans, load_set: LoadSet) -> np.ndarray:
    """By member. Where patterns overlap, the later one holds."""
    change = load_set.temperature_change
    if not isinstance(change, dict):
        return change * spans.is_own
    warming = np.zeros(len(spans.names))
    for pattern, degrees in change.items():
        warming[list(spans.matching(pattern))] = degrees
    return warming
