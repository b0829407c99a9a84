"""How much the elements' dashpots damp, and the lowest mode by which that is set."""

from dataclasses import dataclass
from math import inf, pi, sqrt

import numpy as np
from scipy import sparse

from fiberfe.analysis.linear.eigen import assemble, lowest_modes
from fiberfe.analysis.linear.masses import Masses, mass_matrices
from fiberfe.analysis.system.assembly import Assembly, Configuration
from fiberfe.analysis.system.residual import Residual
from fiberfe.analysis.transient.excitation import Excitation
from fiberfe.elements.layout import DASHPOT, END
from fiberfe.materials.spring_law import LINEAR

DEFAULT_DAMPING = 0.008
"""A logarithmic decrement of 0.05, as for the wind's structural factor."""
CABLE_DAMPING = 0.02
"""Of critical, in the first axial wave of a span that can vibrate. With none, a wire that snaps taut whips."""
_MOST_MODES = 24
_SWINGS, _LEAST_SHARE = 0.06, 0.5
"""Of a mode's stiffness, from strain that is damped. With less than the first it is a swing or a slide, and is passed
over. The dashpots make up for no less than the second, or they would smother all other modes."""
_MASSLESS = 1e-13
_AT_REST = 1e-4
"""Of `Iterate.error`, as statics may leave it among bolts."""


@dataclass(frozen=True)
class Mode:
    """The lowest in which the structure itself strains, with the cables taken as having no mass."""

    omega: float
    damped_share: float
    """Of its stiffness."""
    set_off: float
    """The circular frequency of the movement that a loss, the growing loads or the ground would start."""

    @property
    def period(self) -> float:
        return 2 * pi / self.omega

    def viscosity(self, damping: float | None) -> float:
        """β in seconds. Damping grows with frequency, so the default is less where a quicker movement is set off."""
        ratio = DEFAULT_DAMPING * self.omega / max(self.omega, self.set_off) if damping is None else damping
        return 2 * ratio / (self.omega * max(self.damped_share, _LEAST_SHARE))

    def damping(self, viscosity: float) -> float:
        return viscosity * self.omega * self.damped_share / 2


def lowest_mode(residual: Residual, at: Configuration, excitation: Excitation, masses: Masses) -> Mode | None:
    """None where the structure has no mass of its own, or is unstable there."""
    assembly, mesh, factor = residual.assembly, residual.assembly.mesh, excitation.at_rest
    whole, of_cables = mass_matrices(mesh, masses, assembly.condition.lost_elements(mesh))
    mass, loads = whole - of_cables, residual.loads(factor)
    assembly.dashpots = np.zeros(len(mesh.dofs), DASHPOT)
    residual.evaluate(at, factor)
    assembly.dashpots["past"], assembly.dashpots["gain"] = assembly.dashpots["stresses"], _is_damped(assembly)
    residual.evaluate(at, factor)
    doubled, assembly.dashpots = assembly.tangents, np.zeros(0, DASHPOT)
    residual.factor_tangent(last := residual.evaluate(at, factor))
    if assembly.solver.unstable_modes() or not mass.diagonal() @ mesh.free > _MASSLESS * whole.diagonal().sum():
        return None
    points = np.concatenate([residual.idle.points, loads.pivots])
    blocks = np.concatenate([residual.idle.blocks, loads.stiffness(at)])
    stiffness = assemble(assembly, assembly.tangents, points, blocks, loads.rope_stiffness(at))
    damped = assemble(assembly, doubled - assembly.tangents, points[:0], blocks[:0], None)
    for count in (1, _MOST_MODES):
        values, modes, _ = lowest_modes(assembly, stiffness, mass, count, _MASSLESS)
        shares = np.array([_quotient(damped, stiffness, mode) for mode in modes])
        if (shares > _SWINGS).any():
            break
    if not len(values):
        return None
    own, shaken = int(np.argmax(shares > _SWINGS)), np.zeros(mesh.dof_count)
    shaken[: END * len(at.rotations)].reshape(-1, END)[:, :3] = excitation.ground_peaks
    forces = last.unbalanced * (last.error > _AT_REST), residual.growing.driving(assembly, at) * (not factor)
    moves = assembly.solver.solve(np.array([*forces, mass @ shaken]))
    set_off = [_quotient(stiffness, mass, move) for move in moves if move @ (mass @ move) > 0]
    return Mode(sqrt(values[own]), float(shares[own]), sqrt(max(set_off, default=0.0)))


def _quotient(above: sparse.csr_array, below: sparse.csr_array, vector: np.ndarray) -> float:
    return float(vector @ (above @ vector) / (vector @ (below @ vector)))


def _is_damped(assembly: Assembly) -> np.ndarray:
    """By element. A spring with a curve may open or yield, where a dashpot would invent a force."""
    is_linear = (assembly.connectors["laws"]["kind"] == LINEAR).all(axis=1)
    return np.append(assembly.bars["strut"]["buckling_stress"] == 0, is_linear)


class Dashpots:
    """The viscosity of each element. One that flows plastically has none, until it unloads."""

    def __init__(self, assembly: Assembly, masses: Masses, viscosity: float) -> None:
        mesh, cables = assembly.mesh, assembly.mesh.cables
        self._assembly, self._sound = assembly, np.full(len(mesh.dofs), viscosity)
        spans = mesh.spans.span[cables]
        crossing = mesh.spans.lengths[spans] * np.sqrt(masses.per_length[cables] / mesh.axial_stiffness[cables])
        is_cut = np.diff(mesh.spans.starts)[spans] > 1
        self._sound[cables] = np.maximum(viscosity, 2 * CABLE_DAMPING * crossing / pi * is_cut)
        self._elastic = np.full(len(mesh.dofs), -inf)
        lengths = np.linalg.norm(assembly.ends["chord"][: cables.start], axis=1)
        self._elastic[: cables.start] = (1 - 1e-6) * mesh.axial_stiffness[: cables.start] * lengths
        self.are_any = bool(self._sound.any())
        self.records = assembly.dashpots = np.zeros(len(mesh.dofs) * self.are_any, DASHPOT)
        self.renew()

    def renew(self) -> None:
        """After a change of the assembly's condition."""
        assembly = self._assembly
        self._sound = self._sound * _is_damped(assembly) * ~assembly.condition.lost_elements(assembly.mesh)

    def viscosities(self) -> np.ndarray:
        """As the last evaluation leaves them."""
        if not self.are_any:
            return np.zeros(0)
        return np.where(self.records["modulus"] >= self._elastic, self._sound, 0.0)
