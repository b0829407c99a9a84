"""From a model as it was written to the resolved structure, refusing what makes no sense on the way."""

from dataclasses import replace

import numpy as np

from fiberfe.errors import ModelError
from fiberfe.model.cases import held_dofs
from fiberfe.model.connections import Spring
from fiberfe.model.description import Description
from fiberfe.model.sweep import with_winds_turned
from fiberfe.model.units import Units
from fiberfe.structure.built_up import expand
from fiberfe.structure.damage import with_empty_joints_parted
from fiberfe.structure.design_basis import on_design_basis
from fiberfe.structure.geometry import SHORTEST_SPAN, are_parallel, axes
from fiberfe.structure.members import resolve_members
from fiberfe.structure.resolved import ResolvedSpring, Structure

_SPRING_GAP = 100 * SHORTEST_SPAN
"""How far apart the nodes of a spring may be, to allow for rounded coordinates."""


def resolve(model: Description, *, pair_bow: bool | None = False) -> Structure:
    """`pair_bow` puts the default bow of built-up members into the places of their plates.

    With None, even a bow that is given is left out unless it has a direction."""
    written = _resolved(model := with_empty_joints_parted(model))
    if all(member.pair is None for member in written.members.values()):
        return written
    return replace(_resolved(expand(model, written, pair_bow)), paired=written, absent=written.absent)


def resolve_for_design(model: Description) -> Structure:
    """On the design basis, where a search always bows the built-up members."""
    return on_design_basis(resolve(model, pair_bow=None))


def _resolved(model: Description) -> Structure:
    points = dict(zip(model.nodes, model.units.length_in_mm * np.array(list(model.nodes.values())), strict=True))
    load_sets, cases = with_winds_turned(model.load_sets, model.cases)
    return Structure(
        units=model.units,
        points=points,
        members=resolve_members(model, points),
        links={name: link.nodes for name, link in model.links.items()},
        springs={name: _spring(name, spring, points, model.units) for name, spring in model.springs.items()},
        supports={node: held_dofs(support) for node, support in model.supports.items()},
        load_sets=load_sets,
        cases=cases,
        design=model.design,
        gauges=model.gauges,
        ropes=model.ropes,
        absent={name: member.nodes for name, member in model.members.items() if member.absent},
    )


def _spring(name: str, spring: Spring, points: dict[str, np.ndarray], units: Units) -> ResolvedSpring:
    first, second = spring.nodes
    if np.linalg.norm(points[first] - points[second]) > _SPRING_GAP:
        raise ModelError(f"spring '{name}': nodes '{first}' and '{second}' must be at one place; add a link")
    x_axis, y_axis = np.array(spring.x_axis), np.array(spring.y_axis)
    if are_parallel(x_axis, y_axis):
        raise ModelError(f"spring '{name}': x_axis and y_axis must be neither zero nor parallel")
    stiffness: list[float | str | dict[float, float]] = []
    for component, entry in enumerate(spring.stiffness):
        length, force = units.length_in_mm, units.force_in_n
        deformation, force = (length, force) if component < 3 else (1.0, force * length)
        if isinstance(entry, tuple):
            stiffness.append({d * deformation: f * force for d, f in entry})
        else:
            stiffness.append(entry if isinstance(entry, str) else entry * force / deformation)
    return ResolvedSpring(spring.nodes, axes(x_axis, y_axis), tuple(stiffness))
