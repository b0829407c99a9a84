"""Failures that show no peak: too much plastic strain, a part that gives way, and what the elements do not feel."""

from dataclasses import dataclass

import numpy as np

from fiberfe.analysis.results.result import Cause
from fiberfe.analysis.solvers.newton import Point
from fiberfe.analysis.solvers.step_rules import PEAK_ACCURACY
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.breaks import AT_ITS_STRENGTH, BREAKS, Break, Breaks
from fiberfe.elements.layout import PLATE_STRAIN
from fiberfe.elements.thin_walled import TWIST

DEFAULT_PLASTIC_STRAIN = 0.05
_PLATE_YIELD_STRAIN = 0.00175
UNFELT: tuple[Cause, ...] = ("plastic strain", "shear", "torsion")


@dataclass(frozen=True)
class Limit:
    """One that was reached during `step`. `load_factor` is the highest up to there."""

    cause: Cause
    element: int
    step: int
    load_factor: float
    after_a_fall: bool
    part: Break | None = None

    @property
    def mode(self) -> str | None:
        """In an engineer's words; None where it takes a look at the member to say."""
        return (
            self.part.words if self.part else {"shear": "yield in shear", "torsion": "yield in torsion"}.get(self.cause)
        )


class Limits:
    """Watches every step of a path for the first element to reach each kind of limit."""

    def __init__(self, assembly: Assembly, breaks: Breaks, plastic_strain: float) -> None:
        self._assembly, self._breaks, self.plastic_strain = assembly, breaks, plastic_strain
        mesh, spans = assembly.mesh, assembly.mesh.spans
        self._twist = mesh.by_profile.plastic_twist_rates[spans.profile]
        self._ends = np.unique([spans.starts[: spans.beams], spans.starts[1 : spans.beams + 1] - 1])
        self._shear = mesh.by_profile.shear_strengths[spans.profile[self._ends]]
        self._unfelt = len(UNFELT) * len(mesh.dofs)
        self._last, self._highest = np.zeros(self._unfelt + len(breaks.causes)), 0.0
        self._last_factor: float | None = None
        self._is_open = np.ones(len(self._last), bool)
        self.reached: dict[Cause, Limit] = {}

    def observe(self, step: int, point: Point) -> None:
        """Call it right after the step's last evaluation."""
        usage, factor = np.append(self.usage(), point.usage), point.factor
        count = len(self._assembly.mesh.dofs)
        before = factor if self._last_factor is None else self._last_factor  # a run may begin beyond a limit
        while len(over := np.flatnonzero(self._is_open & (usage >= 1 - AT_ITS_STRENGTH))):
            shares = (1 - self._last[over]) / (usage[over] - self._last[over])
            index = int(over[np.argmin(shares)])
            there = factor if usage[index] <= 1 + AT_ITS_STRENGTH else before + shares.min() * (factor - before)
            if index < self._unfelt:
                part, cause, element = None, UNFELT[index // count], index % count
                self._is_open[index - element :][:count] = False
            else:
                part = self._breaks.part(index - self._unfelt)
                cause, element = part.cause, part.element
                self._is_open[self._unfelt :] &= self._breaks.causes != cause
            has_fallen = there < (1 - 2 * PEAK_ACCURACY) * self._highest
            self.reached[cause] = Limit(cause, element, step, float(max(there, self._highest)), has_fallen, part)
        self._last, self._last_factor, self._highest = usage, factor, max(self._highest, factor)

    @property
    def first(self) -> Limit | None:
        return min(self.reached.values(), key=lambda limit: (limit.load_factor, limit.step), default=None)

    @property
    def include_a_break(self) -> bool:
        return any(cause in self.reached for cause in BREAKS)

    @property
    def are_spent(self) -> bool:
        """Whether the steel has gone beyond anything that the path could still tell about it."""
        return any(cause in self.reached for cause in (*UNFELT, "rupture"))

    def usage(self) -> np.ndarray:
        """(UNFELT, elements); one is at the limit."""
        mesh, responses, plastic = self._assembly.mesh, self._assembly.responses, self._breaks.plastic_strains
        bars, out, spans = slice(mesh.bar_count), responses[: mesh.bar_count], mesh.spans
        usage = np.zeros((len(UNFELT), len(mesh.dofs)))
        if out["inelastic"].any():
            usage[0, bars] = np.maximum(plastic.of(out["greatest_strain"]), plastic.with_folds(-out["least_strain"]))
        usage[0, mesh.bar_count :] = (responses["strains"][mesh.bar_count :, PLATE_STRAIN] - 1) * _PLATE_YIELD_STRAIN
        usage[0] /= self.plastic_strain
        usage[1, self._ends] = np.maximum(*np.abs(out["resultants"][self._ends, 1:3] / self._shear).T)
        twists = (
            np.bincount(spans.span, out["strains"][:, TWIST] * mesh.bar_lengths, len(spans.lengths)) / spans.lengths
        )
        usage[2, bars] = np.abs(twists[spans.span]) / self._twist
        return usage
