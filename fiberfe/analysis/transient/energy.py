"""The balance of energy of a motion, in N mm."""

from dataclasses import dataclass, replace

import numpy as np

from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.transient.integrator import Instant

NEGLIGIBLE = 1e-8
"""Of an energy."""
_STORED = 0.1
"""Steps are judged by the greatest kinetic energy, or by this share of the greatest of any kind if that is more."""


@dataclass(frozen=True)
class Balance:
    """The greatest values so far."""

    energy: float
    kinetic: float = 0.0
    imbalance: float = 0.0
    lost: float = 0.0
    """The kinetic energy that lost parts have taken with them."""

    @classmethod
    def at_rest(cls, assembly: Assembly, rest: Instant) -> "Balance":
        """Any energy that is negligible beside that of the strain is only the rounding of the static state."""
        mesh = assembly.mesh
        strains = np.hypot(assembly.responses["resultants"][: mesh.bar_count, 0] / mesh.axial_stiffness, NEGLIGIBLE)
        stored = abs(rest.forces[2] @ rest.at.displacements) + strains**2 @ (mesh.axial_stiffness * mesh.bar_lengths)
        return cls(NEGLIGIBLE * float(stored))

    @property
    def error(self) -> float:
        return self.imbalance / self.energy if self.energy else 0.0

    @property
    def scale(self) -> float:
        return max(self.kinetic, _STORED * self.energy)

    def after(self, now: Instant, kinetic: float) -> tuple["Balance", np.ndarray]:
        """And the ENERGIES. What the constant loads merely trade with their own strain is no energy of the motion."""
        constant, growing, elements, damping = now.works.tolist()
        internal = elements - damping + self.lost
        balance = replace(
            self,
            energy=max(self.energy, abs(growing), kinetic, abs(internal - constant), damping),
            kinetic=max(self.kinetic, kinetic),
            imbalance=max(self.imbalance, abs(constant + growing - kinetic - internal - damping)),
        )
        return balance, np.array([constant + growing, kinetic, internal, damping])
