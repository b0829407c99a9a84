"""The rate of every reading with every unknown, by the adjoint method.

At an equilibrium f(u, θ) = p, a reading y changes by ∂y/∂θ - (∂y/∂u) K⁻¹ ∂f/∂θ. Each entry of a quantity changes the
forces of a few elements alone, so entries that share none are changed together, and one evaluation serves them all.
What the joints and fibers remember of earlier loads is held as it is.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fiberfe.analysis.discretised import DiscretisedModel
from fiberfe.analysis.imperfections.shape import Shape
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.results.recorder import Recorder
from fiberfe.analysis.stages.stage import StageRun
from fiberfe.analysis.system.assembly import Assembly, Configuration
from fiberfe.elements.layout import END
from fiberfe.station.quantity import Part, Quantity
from fiberfe.station.unknowns import Unknowns
from fiberfe.structure.gauges import gauges_of
from fiberfe.structure.resolved import Structure
from fiberfe.structure.variants import varied

_STEP = 1e-3
"""In standard deviations."""
_MOVEMENT = 1e-5
"""In mm, or at the mesh's usual lever."""


class _Probe:
    """A structure that is put into the configurations of another."""

    def __init__(self, structure: Structure, model: DiscretisedModel) -> None:
        self.assembly, self._model = Assembly(Mesh(structure, model.fineness)), model
        self.recorder = Recorder(self.assembly)
        self._firsts = np.unique(self.assembly.mesh.bar_member, return_index=True)[1]

    def shaped(self, shape: Shape) -> "_Probe":
        self._model.imperfections.apply(shape, self.assembly)
        return self

    def answers(self, leg: StageRun, at: Configuration | None = None) -> tuple[np.ndarray, np.ndarray]:
        """The elements' end forces and the gauges' readings, but for reactions, which follow from those forces."""
        assembly, recorder, at = self.assembly, self.recorder, at or leg.last.at
        assembly.restore(leg.start.material)
        assembly.evaluate(at)
        values = {
            "displacement": lambda: recorder.nodes(at),
            "reaction": lambda: np.zeros((len(assembly.mesh.structure.supports), 6)),
            "axial force": lambda: assembly.responses["resultants"][self._firsts, 0] / recorder.force_unit,
            "section force": lambda: recorder.section_forces(at, leg.end.loads),
            "strain": lambda: assembly.responses["strains"],
        }
        return assembly.end_forces, recorder.gauges.read(values)


@dataclass(frozen=True)
class _Equilibrium:
    leg: StageRun
    forces: np.ndarray
    readings: np.ndarray
    adjoints: np.ndarray
    """(unknowns of the mesh, gauges) the rate of each reading with the internal forces."""


def rates(unknowns: Unknowns, sample: np.ndarray, model: DiscretisedModel, legs: Sequence[StageRun]) -> np.ndarray:
    """(legs, gauges, sample) at the ends of legs that the sample followed on one model."""
    normals, values, structure = unknowns.normals(sample), unknowns.values(sample), model.assembly.mesh.structure
    shape = unknowns.geometry.shape(values)
    same = _Probe(structure, model).shaped(shape)
    mesh, read = same.assembly.mesh, same.recorder.gauges.elements()
    moved = _dofs_by_colour(mesh, read)
    states = [_equilibrium(same, leg, moved) for leg in legs]
    found, elements_of = np.zeros((len(legs), len(read), unknowns.mixing.shape[0]), np.float32), _elements_of(mesh)
    for name, quantity in unknowns.quantities.items():
        own, slopes = found[:, :, unknowns.rows[name]], quantity.slopes(normals[name])
        for owner in _owners_by_colour(quantity, elements_of, len(mesh.dofs)):
            changed = values | {name: values[name] + _STEP * slopes * np.isin(np.arange(len(slopes)), owner)}
            if quantity.is_shape:
                probe = same.shaped(unknowns.geometry.shape(changed))
            else:
                built = varied(unknowns.properties.structure(changed), cases=structure.cases)
                probe = _Probe(built, model).shaped(shape)
            own += _changes(probe, states, owner, read, len(slopes)) / _STEP
    return (found.reshape(-1, found.shape[2]) @ unknowns.mixing).reshape(len(legs), len(read), -1).astype(np.float32)


def _changes(
    probe: _Probe, states: list[_Equilibrium], owner: np.ndarray, read: list[np.ndarray], count: int
) -> np.ndarray:
    """(legs, gauges, entries)"""
    mesh, owned = probe.assembly.mesh, np.argsort(owner)[np.count_nonzero(owner < 0) :]
    pattern = mesh.dofs[owned].ravel(), 2 * END * np.searchsorted(owner[owned], np.arange(count + 1))
    pushes = sparse.csr_array((np.zeros(len(pattern[0])), *pattern), (count, mesh.dof_count))
    entries = np.array([owner[elements[0]] if len(elements) else -1 for elements in read], int)
    found, direct = np.empty((len(states), len(read), count)), np.flatnonzero(entries >= 0)
    for own, state in zip(found, states, strict=True):
        forces, readings = probe.answers(state.leg)
        pushes.data[:] = (forces - state.forces).take(owned, axis=0).ravel()
        own[:] = (pushes @ state.adjoints).T
        own[direct, entries[direct]] += (readings - state.readings)[direct]
    return found


def _equilibrium(probe: _Probe, leg: StageRun, moved: list[np.ndarray]) -> _Equilibrium:
    assembly, residual, mesh = leg.assembly, leg.newton.residual, probe.assembly.mesh
    forces, readings = probe.answers(leg)
    gradients, held, steps = *np.zeros((2, len(readings), mesh.dof_count)), _MOVEMENT / assembly.dof_units
    for dofs in moved:
        gauges, change = np.flatnonzero(dofs >= 0), np.zeros(mesh.dof_count)
        change[dofs[gauges]] = steps[dofs[gauges]]
        differences = probe.answers(leg, leg.last.at.moved(change))[1] - readings
        gradients[gauges, dofs[gauges]] = differences[gauges] / steps[dofs[gauges]]
    assembly.restore(leg.start.material)
    residual.factor_tangent(residual.evaluate(leg.last.at, leg.last.factor))
    units = mesh.structure.units
    for row, gauge in enumerate(gauges_of(mesh.structure).values()):
        if gauge.kind == "reaction":
            unit = units.force_in_n * (units.length_in_mm if gauge.component > 2 else 1.0)
            held[row, END * mesh.topology.support_points[gauge.names[0]] + gauge.component] = 1 / unit
            gradients[row] = assembly.times_tangent(held[row])
    return _Equilibrium(leg, forces, readings, np.ascontiguousarray((held - assembly.solver.solve(gradients)).T))


def _dofs_by_colour(mesh: Mesh, read: list[np.ndarray]) -> list[np.ndarray]:
    """By colour and gauge, the one unknown of the mesh in that colour which the gauge reads, or -1."""
    readers = defaultdict(list)
    for row, (gauge, elements) in enumerate(zip(gauges_of(mesh.structure).values(), read, strict=True)):
        is_at_a_node = gauge.kind == "displacement"
        dofs = (
            mesh.points.dofs(np.array(mesh.topology.node_index[gauge.names[0]]))
            if is_at_a_node
            else mesh.dofs[elements]
        )
        for dof in np.unique(dofs[mesh.free[dofs]]).tolist():
            readers[dof].append(row)
    return _coloured(readers, len(read))


def _owners_by_colour(quantity: Quantity, elements_of: dict[Part, list[int]], count: int) -> list[np.ndarray]:
    """By colour and element, the one entry in that colour which changes the element, or -1."""
    reach = ([each for part in entry.reach for each in elements_of.get(part, ())] for entry in quantity.entries)
    return _coloured({entry: own for entry, own in enumerate(reach) if own}, count)


def _coloured(reach: dict[int, list[int]], count: int) -> list[np.ndarray]:
    colours: list[dict[int, int]] = []
    for item, places in reach.items():
        if (colour := next((each for each in colours if each.keys().isdisjoint(places)), None)) is None:
            colours.append(colour := {})
        colour.update(dict.fromkeys(places, item))
    found = np.full((len(colours), count), -1)
    for row, own in zip(found, colours, strict=True):
        row[list(own)] = list(own.values())
    return list(found)


def _elements_of(mesh: Mesh) -> dict[Part, list[int]]:
    found = defaultdict(list)
    for element, part in enumerate(parts_of(mesh)):
        found[part].append(element)
    return found


def parts_of(mesh: Mesh) -> Iterator[Part]:
    """By element."""
    structure, spans = mesh.structure, mesh.spans
    members, nodes = list(structure.members), list(structure.points)
    yield from (("span", members[spans.member[span]], int(spans.position[span])) for span in spans.span)
    yield from (("spring", name) for name in structure.springs)
    for connector in mesh.connectors[len(structure.springs) :]:
        node = nodes[connector.points[1]]
        yield ("support", node) if connector.member is None else ("joint", connector.member, node)
