"""All that a structure remembers, and its transfer to another mesh."""

from dataclasses import dataclass, replace

import numpy as np

from fiberfe.analysis.mesh import turning
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.system.assembly import Assembly, Configuration, MaterialState
from fiberfe.analysis.system.loads import Loads
from fiberfe.analysis.system.nonzeros import Nonzeros
from fiberfe.elements.layout import END, STATIONS


@dataclass(frozen=True)
class State:
    """An equilibrium with `loads`. It is never changed, so it can be kept and gone back to any number of times."""

    mesh: Mesh
    at: Configuration
    loads: Loads
    material: MaterialState

    @classmethod
    def as_built(cls, assembly: Assembly) -> "State":
        """Of an assembly that has just been renewed."""
        return cls(assembly.mesh, assembly.rest, Loads.none(assembly.mesh), assembly.material_state())

    def carried_to(self, mesh: Mesh, loads: Loads) -> "State":
        """On another mesh of the same structure, where `loads` are the same loads. It is only near an equilibrium.

        Members that were fitted under load cannot be carried."""
        if mesh is self.mesh:
            return self
        assert self.material.fit is None
        loads = loads.without(mesh, self.material.condition.lost_spans)
        old, stations = self.mesh.spans, mesh.spans.stations
        middles = mesh.spans.span + stations.mean(axis=1)
        parents = np.searchsorted(old.span + old.stations[:, 0], middles) - 1
        places = (stations - old.stations[parents, :1]) / np.diff(old.stations[parents])
        if self.loads.imposed is not None:
            loads = replace(loads, imposed=replace(self.loads.imposed, strains=self.loads.imposed.strains[parents]))
        at = _interpolated(self.at, self.mesh, mesh, parents, places[:, 0])
        if self.material.fibers is None:
            return State(mesh, at, loads, self.material)
        fibers = Nonzeros(_fibers(self.material.fibers.whole(), self.mesh, mesh, parents, places))
        return State(mesh, at, loads, replace(self.material, fibers=fibers))


def _interpolated(at: Configuration, old: Mesh, new: Mesh, parents: np.ndarray, starts: np.ndarray) -> Configuration:
    """Inside spans the shear centres lie on the cubic of the old element, between the slopes of its ends."""
    shared, rates = len(new.topology.points.positions), new.dof_count - END * len(new.points.positions)
    inner = np.flatnonzero(new.element_points[: new.bar_count, 0] >= shared)
    parent, xi = parents[inner], starts[inner, None]
    ends, turns = at.displacements[old.dofs[parent]].reshape(-1, 2, END), at.rotations[old.ends["turns"][parent]]
    levers, own_lever = old.ends["levers"][parent].reshape(-1, 2, 3), new.ends["levers"][inner, :3]
    ends[..., :3] += turning.rotate(turns, levers) - levers
    length = old.bar_lengths[parent, None]
    along = old.ends["chord"][parent] / length
    chord = along + (ends[:, 1, :3] - ends[:, 0, :3]) / length
    first, last = (np.cross(chord, turning.rotate(turns[:, end], along)) for end in (0, 1))
    values = (1 - xi) * ends[:, 0] + xi * ends[:, 1]
    values[:, :3] += length * xi * (1 - xi) * np.cross((1 - xi) * first - xi * last, chord)
    spins = -3 * xi * (1 - xi) * (first + last)
    values[:, 3:6] += spins
    between = xi * turning.to_vectors(turning.compose(turns[:, 1], turning.inverse(turns[:, 0])))
    turned = turning.compose(turning.from_vectors(spins), turning.compose(turning.from_vectors(between), turns[:, 0]))
    values[:, :3] -= turning.rotate(turned, own_lever) - own_lever
    displacements = [at.displacements[: END * shared], values.ravel(), at.displacements[old.dof_count - rates :]]
    return Configuration(np.concatenate(displacements), np.concatenate([at.rotations[:shared], turned]))


def _fibers(state: np.ndarray, old: Mesh, new: Mesh, parents: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Each section takes the state of the old ones on either side of it, in proportion."""
    found, sections = np.zeros(new.state_size), np.linspace(0, 1, STATIONS)
    sizes = np.diff(new.bars["state"], append=new.state_size)
    for bar, parent in enumerate(parents):
        before = state[old.bars["state"][parent] :][: sizes[bar]].reshape(STATIONS, -1)
        if before.any():
            within = np.interp(sections, (0, 1), places[bar])
            shares = np.column_stack([np.interp(within, sections, unit) for unit in np.eye(STATIONS)])
            found[new.bars["state"][bar] :][: sizes[bar]] = (shares @ before).ravel()
    return found
