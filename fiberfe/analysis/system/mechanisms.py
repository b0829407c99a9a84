"""Movements that nothing resists: the harmless spins of nodes, and true mechanisms."""

from dataclasses import dataclass

import numpy as np

from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.loads import Loads
from fiberfe.elements.layout import DIAGONAL, END, UNPACKED
from fiberfe.errors import MechanismError
from fiberfe.model.cases import DOFS

_IDLE = 1e-9
_NOMINAL_STRAIN = 1e-4
_MECHANISM = 1e-14
"""A movement's energy over that of the matrix's diagonal. Rounding leaves a mechanism about 1e-16."""


@dataclass(frozen=True)
class IdleSpins:
    """Spins of nodes that strain nothing, as of a node on the axis of single bolts.

    Holding them picks one of the equal solutions. The moment that this takes is of second order in the joints' turns.
    """

    points: np.ndarray
    blocks: np.ndarray
    directions: np.ndarray
    """(points, 3, 3) projections on the idle spins."""

    def absorb(self, unbalanced: np.ndarray) -> None:
        if len(self.points):
            dofs = END * self.points[:, None] + np.arange(3, 6)
            unbalanced[dofs] -= np.einsum("nij,nj->ni", self.directions, unbalanced[dofs])

    def refuse_moments(self, assembly: Assembly, loads: Loads) -> None:
        moments = loads.vector(assembly.rest)[END * self.points[:, None] + np.arange(3, 6)]
        idle = np.einsum("nij,nj->ni", self.directions, moments)
        for row in np.flatnonzero(np.abs(idle).sum(axis=1) > 1e-6 * np.abs(moments).sum(axis=1))[:1]:
            node, dof = list(assembly.mesh.structure.points)[self.points[row]], DOFS[3 + np.argmax(np.abs(idle[row]))]
            raise MechanismError(f"node '{node}' is loaded in {dof}, and nothing resists that")


@dataclass(frozen=True)
class Mechanism:
    node: str
    words: str
    """Such as "node 'A' can move in ux without resistance"."""

    def until_members_are_added(self) -> MechanismError:
        return MechanismError(f"the structure is a mechanism without the members that are added: {self.words}")


def check_stability(assembly: Assembly) -> IdleSpins:
    """Refuse a mechanism. This leaves the elastic tangent at rest factored."""
    idle, mechanism = stability(assembly)
    if mechanism is not None:
        raise MechanismError(f"the structure is a mechanism: {mechanism.words}; add a support or a member")
    return idle


def stability(assembly: Assembly) -> tuple[IdleSpins, Mechanism | None]:
    """Where the cables hold something only by turning, they are given some tension to do that with."""
    mesh, assembly.cables_turn, assembly.cables["sideways"] = assembly.mesh, False, 0.0
    if not _has_loose_cable_ends(assembly):
        idle, mechanism = _checked(assembly)
        if mechanism is None or not mesh.cable_count:
            return idle, mechanism
    pretension = np.array([m.tension or m.pretension for m in mesh.structure.members.values()])[mesh.bar_member]
    stiffness = mesh.axial_stiffness
    assembly.cables_turn = True
    assembly.cables["sideways"] = np.maximum(pretension, _NOMINAL_STRAIN * stiffness)[mesh.cables]
    return _checked(assembly)


def _has_loose_cable_ends(assembly: Assembly) -> bool:
    """Whether a point that only cables reach can move."""
    mesh = assembly.mesh
    if not mesh.cable_count:
        return False
    loose = np.zeros(mesh.dof_count, bool)
    loose[mesh.dofs[mesh.cables]] = True
    loose[np.delete(mesh.dofs, mesh.cables, axis=0)] = False
    return bool((loose & mesh.free).any())


def _checked(assembly: Assembly) -> tuple[IdleSpins, Mechanism | None]:
    assembly.evaluate(assembly.rest, elastic=True)
    idle = _idle_spins(assembly)
    mode = _free_movement(assembly, idle)
    assembly.evaluate(assembly.rest, elastic=True)
    assembly.solver.factor(idle.points, idle.blocks)
    return idle, None if mode is None else mechanism_along(assembly, mode)


def _idle_spins(assembly: Assembly) -> IdleSpins:
    mesh = assembly.mesh
    count, lost = len(mesh.structure.points), assembly.condition.lost_elements(mesh)
    welded = mesh.topology.welded[:count] & ~np.isin(np.arange(count), mesh.ends["turns"][lost])
    points = np.flatnonzero(mesh.topology.turning[:count] & ~welded)
    blocks = np.zeros((len(mesh.points.positions), 3, 3))
    for end in range(2) if len(points) else ():
        spins = slice(END * end + 3, END * end + 6)
        np.add.at(blocks, mesh.ends["turns"][:, end], assembly.responses["stiffness"][:, UNPACKED[spins, spins]])
    is_a_bolt = np.zeros(len(points), bool)
    if lost.any() or mesh.structure.absent:
        is_a_bolt = _has_single_bolts_left(mesh, lost)[points]
    for node in points[is_a_bolt]:
        blocks[node] = _spin_stiffness(assembly, node)
    free = mesh.free[END * points[:, None] + np.arange(3, 6)]
    size = np.maximum(np.einsum("nii->n", blocks[points]), 1.0)[:, None]
    blocks = blocks[points] * free[:, :, None] * free[:, None, :] + (size * ~free)[:, :, None] * np.eye(3)
    stiffness, directions = np.linalg.eigh(blocks)
    is_idle = stiffness < _IDLE * size
    is_idle[is_a_bolt, 0] = True  # they are one bolt in truth, although their axes may differ a little
    idle = is_idle.any(axis=1)
    projections = np.einsum("nik,nk,njk->nij", directions, is_idle, directions)
    return IdleSpins(points[idle], (size[:, :, None] * projections)[idle], projections[idle])


def _has_single_bolts_left(mesh: Mesh, lost: np.ndarray) -> np.ndarray:
    """By node, whether it has lost the member that others were fixed to, each with one bolt."""
    structure, turns, index = mesh.structure, mesh.ends["turns"][: mesh.beam_count], mesh.topology.node_index
    nodes, most_bolts = np.arange(len(structure.points)), np.zeros(len(structure.points))
    for joint, is_lost in zip(mesh.connectors, lost[mesh.bar_count :], strict=True):
        if (
            not is_lost
            and joint.bolted_at
            and (bolts := structure.members[str(joint.member)].bolts_at(joint.bolted_at))
        ):
            most_bolts[index[joint.bolted_at]] = max(most_bolts[index[joint.bolted_at]], bolts.bolts)
    tied = [
        index[n] for own in (*structure.links.values(), *(s.nodes for s in structure.springs.values())) for n in own
    ]
    vacated = [*turns[lost[: len(turns)]].ravel(), *(index[n] for own in structure.absent.values() for n in own)]
    return (most_bolts == 1) & np.isin(nodes, vacated) & ~np.isin(nodes, [*turns[~lost[: len(turns)]].ravel(), *tied])


def _spin_stiffness(assembly: Assembly, node: int) -> np.ndarray:
    """With the node free to move too, since a bolt on a flange does not pass through it."""
    mesh, own = assembly.mesh, END * node + np.arange(6)
    picks = mesh.dofs[:, :, None] == own
    near = picks.any(axis=(1, 2))
    block = np.einsum("eia,eij,ejb->ab", picks[near], assembly.responses["stiffness"][near][:, UNPACKED], picks[near])
    coupling = block[:3, 3:] * mesh.free[own[:3], None]
    return block[3:, 3:] - coupling.T @ np.linalg.pinv(block[:3, :3]) @ coupling


def _free_movement(assembly: Assembly, idle: IdleSpins) -> np.ndarray | None:
    """Inverse iteration on the slightly stiffened matrix finds the softest movement."""
    mesh = assembly.mesh
    if not mesh.free.any():
        return None
    stiffness = assembly.responses["stiffness"]
    idle_dofs = END * idle.points[:, None] + np.arange(3, 6)
    scale = assembly.diagonal()
    scale[idle_dofs] += np.einsum("nii->ni", idle.blocks)
    if (unheld := mesh.free & (scale <= 0)).any():
        return unheld / assembly.dof_units
    shift = _MECHANISM * scale[mesh.dofs] / np.bincount(mesh.dofs.ravel())[mesh.dofs]
    stiffness[:, DIAGONAL] += shift
    assembly.solver.factor(idle.points, idle.blocks)
    stiffness[:, DIAGONAL] -= shift
    mode = np.random.default_rng(0).normal(size=mesh.dof_count) * mesh.free / np.sqrt(np.where(mesh.free, scale, 1))
    for _ in range(3):
        mode = assembly.solver.solve((scale * mode)[None])[0]
        mode /= np.sqrt(mode**2 @ scale)
    energy = mode @ assembly.times_tangent(mode) + np.einsum("ni,nij,nj", mode[idle_dofs], idle.blocks, mode[idle_dofs])
    return None if energy > _MECHANISM else np.nan_to_num(mode)


def mechanism_along(assembly: Assembly, mode: np.ndarray) -> Mechanism:
    mesh = assembly.mesh
    points = np.arange(len(mesh.topology.points.positions))
    # A node that moves is easier to picture than one that turns, unless the turn is all there is.
    movements = np.abs(assembly.small_movements(mode, points)) * np.repeat([1.0, 0.01 * mesh.size], 3)
    movements[len(mesh.structure.points) :] /= 2  # and so is a node than a member's end that goes with it
    point, component = np.unravel_index(np.argmax(movements), movements.shape)
    nodes = list(mesh.structure.points)
    releases = {release.point: release for release in mesh.topology.releases}
    release = releases.get(int(point))
    node = nodes[point if release is None else release.node]
    subject = f"node '{node}'" if release is None else f"member '{release.member}' at node '{node}'"
    return Mechanism(
        node, f"{subject} can {'move' if component < 3 else 'turn'} in {DOFS[component]} without resistance"
    )
