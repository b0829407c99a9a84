"""Where a structure failed, and how."""

from dataclasses import dataclass, replace
from math import pi

import numpy as np

from fiberfe.analysis.results.joints import connector_failure
from fiberfe.analysis.results.result import FailureKind, MemberState, SectionStresses
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.nonzeros import Nonzeros
from fiberfe.elements.fiber_section import POSITIONS, SLOPED
from fiberfe.elements.thin_walled import AXIAL, KY, KY_SLOPE, KZ, TWIST
from fiberfe.materials.fiber_law import evaluate_law

_FALL_WATCHED = 0.05
"""The failure is wherever work is absorbed while the load falls by this much from its peak."""


@dataclass(frozen=True)
class _Snapshot:
    strains: np.ndarray
    fibers: np.ndarray | Nonzeros
    """The run's own committed state, or else a copy."""
    axial: np.ndarray
    end_forces: np.ndarray


class FailureWatch:
    """Follows the highest peak so far, and the deformation after it."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._highest = self._last_factor = 0.0
        self._last = self._read()
        self._at_peak: _Snapshot | None = None
        self._after_peak = self._last_deformation = np.zeros_like(assembly.mesh.ends["deformation_scales"])
        self._strains_after_peak = self._last.strains
        self._absorbed = np.zeros(len(self._after_peak))

    def _read(self) -> _Snapshot:
        assembly, out = self._assembly, self._assembly.strained()
        return _Snapshot(out["strains"], assembly.fibers.committed, out["resultants"][:, 0].copy(), assembly.end_forces)

    def observe(self, factor: float, change: np.ndarray, deformation: np.ndarray) -> None:
        """Call it for a step that is evaluated but not yet committed."""
        now = self._read()
        if factor > self._highest:
            self._highest, self._at_peak = factor, None
        elif self._at_peak is None:
            self._at_peak = replace(self._last, fibers=Nonzeros(self._assembly.fibers.committed))
            self._after_peak, self._absorbed = np.zeros_like(deformation), np.zeros(len(deformation))
        if self._at_peak is not None and self._last_factor > (1 - _FALL_WATCHED) * self._highest:
            self._after_peak, self._strains_after_peak = self._after_peak + deformation, now.strains
            forces = (now.end_forces + self._last.end_forces) / 2
            self._absorbed += self._assembly.works(forces, change)
        self._last, self._last_factor, self._last_deformation = now, factor, deformation

    def buckles_by(self, deformation: np.ndarray) -> None:
        """Where there is no path, but only a mode."""
        self._last_deformation = deformation

    def has_carried(self, axial: np.ndarray) -> None:
        """Where there is no peak of the load, each element's own peak force tells how it failed."""
        self._last = replace(self._last, axial=axial)

    @property
    def axial_forces(self) -> np.ndarray:
        """At the last step."""
        return self._last.axial

    @property
    def has_peaked(self) -> bool:
        return self._at_peak is not None

    def critical_element(self) -> int:
        """The one that deforms most in the span or joint that absorbs most work after the peak, as the rest unloads.

        Where there is no peak, it is the one that deforms most in the last step.
        """
        if not self.has_peaked:
            return int(np.argmax(np.abs(self._last_deformation).max(axis=1)))
        starts = self._assembly.mesh.chain_starts
        chain = int(np.argmax(np.add.reduceat(self._absorbed, starts[:-1])))
        return int(starts[chain] + np.argmax(np.abs(self._after_peak[starts[chain] : starts[chain + 1]]).max(axis=1)))

    def mode(self, element: int, states: np.ndarray) -> tuple[FailureKind, str]:
        """Its kind, and the same in an engineer's words, given each member's MemberState.

        The bounds here only choose the words, and bear on no load."""
        mesh = self._assembly.mesh
        if element >= mesh.bar_count:
            before = self._at_peak.strains[element] if self._at_peak else 0 * self._last.strains[element]
            after = self._strains_after_peak if self._at_peak else self._last.strains
            return connector_failure(mesh, element, before, after[element])
        span, profile = mesh.spans.span[element], mesh.profiles[mesh.spans.profile[element]]
        state, section = states[mesh.bar_member[element]], profile.section
        axial = (self._at_peak or self._last).axial[element]
        local = " with local buckling" if state == MemberState.LOCALLY_BUCKLED else ""
        if element >= mesh.beam_count:
            if state == MemberState.ELASTIC:
                return "bending", "snap-through or sway of the truss"
            return "yielding", "yielding in tension" if axial > 0 else f"yielding in compression{local}"
        squash = section.A * (profile.steel.fy or np.inf)
        if axial > 0.5 * squash:
            return "yielding", "yielding in tension"
        euler = pi**2 * profile.steel.E * section.I_weak / mesh.spans.lengths[span] ** 2
        weak, strong, twist, shortening = self._shares(span)
        twisting = twist > 0.25
        if -axial < 0.1 * min(squash, euler):
            bending = "plastic bending" if state else "sway or snap-through in bending"
            sideways = section.I_strong > 2 * section.I_weak and weak > 0.2 and twist > 1e-4 * weak
            in_strong_bending = self._is_bent_about_strong_axis(element)
            topples = in_strong_bending and (twisting or sideways)
            return "bending", ("lateral-torsional buckling" if topples else bending) + local
        if shortening > 0.8 and state:
            return "buckling", "local buckling of the legs" if local else "squashing"
        if twisting:
            return "buckling", ("torsional" if twist > 0.8 else "flexural-torsional") + f" buckling{local}"
        if section.I_weak > 0.999 * section.I_strong:
            return "buckling", f"flexural buckling{local}"
        about = "the weak axis" if strong < 0.15 * weak else "the strong axis" if weak < 0.15 * strong else "both axes"
        return "buckling", f"flexural buckling about {about}{local}"

    def _is_bent_about_strong_axis(self, element: int) -> bool:
        mesh = self._assembly.mesh
        span, section = mesh.spans.span[element], mesh.profiles[mesh.spans.profile[element]].section
        at_peak = (self._at_peak or self._last).strains[: mesh.bar_count]
        strains, (y, z) = at_peak[mesh.spans.span == span], section.weak_direction
        strong = section.I_strong * np.abs(y * strains[:, KY] + z * strains[:, KZ]).max()
        return bool(strong > section.I_weak * np.abs(z * strains[:, KY] - y * strains[:, KZ]).max())

    def _shares(self, span: int) -> np.ndarray:
        """How a span's deformation since the peak divides into weak and strong bending, twist and shortening."""
        mesh = self._assembly.mesh
        elements = slice(mesh.spans.starts[span], mesh.spans.starts[span + 1])
        profile, lengths = mesh.profiles[mesh.spans.profile[elements.start]], mesh.bar_lengths[elements]
        strains = self._strains_after_peak - self._at_peak.strains if self._at_peak else self._last.strains
        strains, (y, z) = strains[elements], profile.section.weak_direction
        # Each as the movement of a typical fiber, squared.
        reach = mesh.spans.lengths[span] / pi
        curvatures = (z * strains[:, KY] - y * strains[:, KZ], y * strains[:, KY] + z * strains[:, KZ])
        rates = (
            *(reach * k for k in curvatures),
            2 * profile.polar_radius2**0.5 * strains[:, TWIST],
            2 * strains[:, AXIAL],
        )
        sizes = np.array([np.abs(rate) @ lengths for rate in rates]) ** 2
        return sizes / (sizes.sum() or 1.0)

    def stresses(self, element: int) -> SectionStresses | None:
        mesh = self._assembly.mesh
        if element >= mesh.beam_count or (profile := mesh.profiles[mesh.spans.profile[element]]).section.fibers is None:
            return None
        fibers, units, spans = profile.section.fibers, mesh.structure.units, mesh.spans
        if not len(profile.areas):
            return None
        change = self._last.strains[element] - (self._at_peak.strains[element] if self._at_peak else 0)
        station = int(np.argmax([np.abs(self._fiber_strains(element, change, xi)).max() for xi in POSITIONS]))
        stresses = [
            self._fiber_stresses(element, station, at) / units.stress_in_mpa
            for at in (self._at_peak or self._last, self._last)
        ]
        span = spans.span[element]
        own = np.flatnonzero(spans.member == spans.member[span])
        within = np.interp(POSITIONS[station], (-1, 1), spans.stations[element]) * spans.lengths[span]
        position = float((spans.lengths[own[0] : span].sum() + within) / spans.lengths[own].sum())
        size, name = units.section_in_mm, list(mesh.structure.members)[spans.member[span]]
        return SectionStresses(name, position, fibers.y / size, fibers.z / size, fibers.area / size**2, *stresses)

    def _fiber_strains(self, element: int, strains: np.ndarray, xi: float) -> np.ndarray:
        section = strains[:5].copy()
        section[list(SLOPED)] += xi * strains[KY_SLOPE : KY_SLOPE + 3]
        mesh = self._assembly.mesh
        return section[0] + section[1:] @ mesh.profiles[mesh.spans.profile[element]].shapes[:4]

    def _fiber_stresses(self, element: int, station: int, at: _Snapshot) -> np.ndarray:
        bar = self._assembly.bars[element]
        profile = self._assembly.mesh.profiles[bar["profile"]]
        count = len(profile.areas)
        work = np.zeros((3, count))
        work[0] = self._fiber_strains(element, at.strains[element], POSITIONS[station]) + profile.shapes[4]
        law = profile.law.record()
        size = law["rows"][0] * count
        state = at.fibers.whole() if isinstance(at.fibers, Nonzeros) else at.fibers
        old = state[bar["state"] + size * station :][:size]
        evaluate_law(law, bar["softening_scale"], old, np.empty_like(old), work)
        return work[1]
