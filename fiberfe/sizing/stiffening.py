"""The cheapest sections that keep to limits on movement, were the forces to stay as they are.

By virtual work a movement is a sum over the members, of a part that goes as 1 / A and one that goes as 1 / I.
Choosing one section for each group is then an integer program.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fiberfe.analysis.linear.elastic import ElasticModel, Response
from fiberfe.checked_model import Model, structure_of
from fiberfe.model.cases import Case
from fiberfe.sections.cross_section import CrossSection
from fiberfe.sizing.brief import Brief
from fiberfe.sizing.demands import Estimator
from fiberfe.sizing.group import Group
from fiberfe.sizing.knapsack import one_of_each
from fiberfe.sizing.movements import Movement, Place, components
from fiberfe.sizing.scheme import Choice, Scheme

_PLACES, _MOST_ROWS = 3, 24
"""Of each movement, and of them all, those that are nearest to their limits are watched."""


@dataclass(frozen=True)
class _Row:
    """A movement over its limit, and by member the parts of that which are owed to stretching and to bending."""

    use: float
    parts: dict[str, np.ndarray]


class Flexibility:
    """A first-order analysis of a scheme with all its members in place."""

    def __init__(self, model: Model, movements: list[Movement]) -> None:
        self._elastic, self._movements = ElasticModel(structure_of(model)), movements
        structure, self._nodes = self._elastic.structure, list(model.nodes)
        self._responses = {name: self._elastic.respond(structure.cases[name]) for name in {m.case for m in movements}}
        self._moved = {name: self._displacements(response) for name, response in self._responses.items()}
        self._values = [movement.values(self._moved[movement.case]) for movement in movements]
        self.largest = np.array([values.max() for values in self._values])
        """Of each movement."""

    def rows(self, offsets: np.ndarray) -> list[_Row]:
        """`offsets` are what each movement has beyond that of this analysis."""
        near = [
            ((values[place] + offset) / movement.limit, movement, movement.places[place])
            for movement, values, offset in zip(self._movements, self._values, offsets, strict=True)
            for place in np.argsort(-values)[:_PLACES]
            if values[place] > 0
        ]
        near = sorted(near, key=lambda each: -each[0])[:_MOST_ROWS]
        return [_Row(use, self._parts(movement, place)) for use, movement, place in near]

    def _displacements(self, response: Response) -> np.ndarray:
        assembly, unit = self._elastic.assembly, self._elastic.structure.units.length_in_mm
        points = np.array([assembly.mesh.topology.node_index[node] for node in self._nodes])
        return assembly.small_movements(response.displacements, points) / np.repeat([unit, 1.0], 3)

    def _parts(self, movement: Movement, place: Place) -> dict[str, np.ndarray]:
        elastic, way = self._elastic, components(place, self._moved[movement.case])
        units, members = elastic.structure.units, list(elastic.structure.members.values())
        weights = np.tensordot(way / np.linalg.norm(way), place.weights, 1)
        size = 1 / (units.force_in_n * np.abs(weights).max())  # so that the loads are about a newton

        def forces(sense: float) -> np.ndarray:
            loads = {
                self._nodes[node]: (sense * size * own).tolist() for node, own in zip(place.nodes, weights, strict=True)
            }
            return elastic.respond(Case(loads=loads)).section_forces

        # The difference leaves out the pretension of cables.
        real, virtual = self._responses[movement.case].section_forces, (forces(1.0) - forces(-1.0)) / 2
        work = np.einsum("ab,lai,lbj->lij", [[1 / 3, 1 / 6], [1 / 6, 1 / 3]], real, virtual)
        work *= elastic.assembly.mesh.bar_lengths[elastic.elements][:, None, None]
        summed = np.zeros((len(members), 6, 6))
        np.add.at(summed, elastic.lines.member, work / (size * units.force_in_n * units.length_in_mm * movement.limit))
        parts: dict[str, np.ndarray] = {}
        for member, own in zip(members, summed, strict=True):
            section, name = member.section, elastic.structure.whole_member(member.name).name
            bending = np.sum(own[4:, 4:] * np.linalg.pinv([[section.Iy, -section.Iyz], [-section.Iyz, section.Iz]]))
            parts[name] = parts.get(name, 0.0) + np.array([own[0, 0] / section.A, bending]) / member.steel.E
        return parts


def cheapest_within(
    brief: Brief,
    groups: Mapping[str, Group],
    scheme: Scheme,
    rows: list[_Row],
    choices: Mapping[str, Sequence[Choice]],
    tried: Iterable[Scheme],
) -> Scheme | None:
    """Of the `choices`, but not with the sections of a scheme that was `tried`. If none keeps to them, the nearest."""
    columns = [(name, choice) for name, own in choices.items() for choice in own]
    costs, effects = np.array([groups[name].cost(choice) for name, choice in columns]), []
    for name, choice in columns:
        effect = np.zeros(len(rows))
        for member in (brief.members[each] for each in brief.groups[name]):
            gain = _stiffness(Estimator.section(member, scheme[name].own)) / _stiffness(
                Estimator.section(member, choice.own)
            )
            effect += [row.parts.get(member.name, np.zeros(2)) @ (gain - 1) for row in rows]
        effects.append(effect)
    owners = np.array([list(choices).index(name) for name, _ in columns])
    barred = np.array([[choice.sections == other[name].sections for name, choice in columns] for other in tried])
    found = one_of_each(owners, costs, np.transpose(effects), np.array([1 - row.use for row in rows]), barred)
    return None if found is None else scheme | dict(columns[index] for index in found)


def _stiffness(section: CrossSection) -> np.ndarray:
    return np.array([section.A, max(section.Iy + section.Iz, 1e-300)])
