"""Gauges given their place on the structure, their unit and their words."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fiberfe.errors import ModelError
from fiberfe.model.cases import DOFS
from fiberfe.model.checks import require
from fiberfe.model.gauges import SECTION_FORCES, Gauge
from fiberfe.sections.cross_section import CrossSection
from fiberfe.structure.resolved import Structure
from fiberfe.structure.variants import by_structure

MICROSTRAIN = "µε"
_OFF_THE_STEEL = 0.05
"""Of the section's depth. A gauge may lie so far outside the outline, as where a corner is rounded."""


@dataclass(frozen=True, eq=False)
class ResolvedGauge:
    kind: Literal["displacement", "reaction", "force", "strain"]
    names: tuple[str, ...]
    """Its node, or its member, or the chords whose forces it sums."""
    component: int
    """Among a node's six movements, or a section's six forces."""
    unit: str
    description: str
    place: np.ndarray
    """On the line of nodes, in mm."""
    at: float | None = None
    """Of the member's length, from its own first node."""
    point: tuple[float, float] | None = None
    """In mm."""


@by_structure
def gauges_of(structure: Structure) -> dict[str, ResolvedGauge]:
    """Raise a ModelError that names the first faulty gauge."""
    return {
        name: (_at_a_node if gauge.member is None else _on_a_member)(structure, f"gauge '{name}'", gauge)
        for name, gauge in structure.gauges.items()
    }


def gauge_places(structure: Structure) -> dict[str, np.ndarray]:
    """By each gauge's name and words, its place in the model's length unit."""
    unit = structure.units.length_in_mm
    return {f"{name}: {gauge.description}": gauge.place / unit for name, gauge in gauges_of(structure).items()}


def _force_unit(structure: Structure, component: int) -> str:
    units = structure.units
    return units.force if component < 3 else f"{units.force}*{units.length}"


def _at_a_node(structure: Structure, owner: str, gauge: Gauge) -> ResolvedGauge:
    node = gauge.node or gauge.support
    assert node is not None and gauge.dof is not None
    require(owner, "node", [node], structure.points)
    component, place = DOFS.index(gauge.dof), structure.points[node]
    if gauge.node is not None:
        unit = structure.units.length if component < 3 else "rad"
        return ResolvedGauge("displacement", (node,), component, unit, f"{gauge.dof} of node '{node}'", place)
    if component not in structure.supports.get(node, ()):
        raise ModelError(f"{owner}: no support holds node '{node}' in {gauge.dof}, so it has no reaction there")
    words = f"reaction in {gauge.dof} at '{node}'"
    return ResolvedGauge("reaction", (node,), component, _force_unit(structure, component), words, place)


def _on_a_member(structure: Structure, owner: str, gauge: Gauge) -> ResolvedGauge:
    name, written, at = str(gauge.member), structure.as_written.members, gauge.at
    if name in structure.absent:
        raise ModelError(f"{owner}: member '{name}' is absent from the model")
    require(owner, "member", [name], written | structure.members)
    member, component = structure.members.get(name) or written[name], SECTION_FORCES.index(gauge.force or "N")
    if member.pair and (component or gauge.point):
        raise ModelError(f"{owner}: '{name}' is a pair; name one of its angles, '{name}/1' or '{name}/2'")
    if component and member.type != "beam":
        raise ModelError(f"{owner}: '{name}' is a {member.type}, which carries N alone")
    where = f"'{name}'" + ("" if at is None else f" at {at:g} of its length")
    if at is not None and runs_backward(structure, name):
        at = 1 - at
    span, within = member.span_at(0.5 if at is None else at)
    place = member.points[span] + within * (member.points[span + 1] - member.points[span])
    if gauge.point is None:
        words = f"{gauge.force if component else 'axial force'} in {where}"
        unit = _force_unit(structure, component)
        return ResolvedGauge("force", member.parts, component, unit, words, place, None if member.pair else at)
    y, z = (part * structure.units.section_in_mm for part in gauge.point)
    given = f"[{gauge.point[0]:g}, {gauge.point[1]:g}]"
    if not _is_on(member.section, np.array([y, z])):
        raise ModelError(
            f"{owner}: the point {given} is not on section '{member.section_name}'; it is [y, z] in the section's own "
            f"axes, in {structure.units.section}"
        )
    return ResolvedGauge("strain", (name,), 0, MICROSTRAIN, f"strain in {where}, at {given}", place, at, (y, z))


def runs_backward(structure: Structure, name: str) -> bool:
    """The second angle of a pair that is back to back does."""
    whole = structure.whole_member(name)
    return whole.pair is not None and name == whole.parts[1] and whole.pair.built_up.arrangement != "star"


def _is_on(section: CrossSection, point: np.ndarray) -> bool:
    if not section.outline:
        return True
    crossings, nearest = [], np.inf
    for polygon in section.outline:
        start, side = polygon - point, np.roll(polygon, -1, axis=0) - polygon
        along = np.clip(-np.sum(start * side, axis=1) / np.maximum(np.sum(side**2, axis=1), 1e-300), 0, 1)
        nearest = min(nearest, np.linalg.norm(start + along[:, None] * side, axis=1).min())
        straddles = (start[:, 1] > 0) != (start[:, 1] + side[:, 1] > 0)
        start, side = start[straddles], side[straddles]
        crossings.append(np.count_nonzero(start[:, 0] > start[:, 1] * side[:, 0] / side[:, 1]) % 2)
    is_inside = any(crossings) if section.shape == "open" else sum(crossings) == 1
    return is_inside or nearest <= _OFF_THE_STEEL * np.ptp(np.concatenate(section.outline), axis=0).max()
