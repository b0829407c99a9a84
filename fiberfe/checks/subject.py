"""What a code's rules are given about a member, and what they hand back. Everything is in N and mm."""

from dataclasses import dataclass
from functools import cached_property
from math import hypot, sqrt
from typing import NamedTuple

import numpy as np

from fiberfe.checks.lengths import Unbraced
from fiberfe.checks.pairs import Pair
from fiberfe.checks.results import Step
from fiberfe.model.design import Design, Role
from fiberfe.sections.cross_section import CrossSection
from fiberfe.structure.layout import ECCENTRIC
from fiberfe.structure.resolved import ResolvedMember


class NotCovered(Exception):
    """The rules do not reach this member; the message says why."""


@dataclass(frozen=True)
class Subject:
    """A member of a steel that can yield. `section` is what corrosion has left; `offset` is attach less centroid."""

    member: ResolvedMember
    section: CrossSection
    offset: tuple[float, float]
    E: float
    fy: float
    fu: float
    role: Role
    design: Design
    pair: Pair | None = None

    @property
    def G(self) -> float:
        return self.member.steel.G

    @property
    def parts(self) -> tuple[CrossSection, ...]:
        """The chords of a pair, or else the section."""
        return self.pair.chords if self.pair else (self.section,)

    @property
    def is_off_centre(self) -> bool:
        return hypot(*self.offset) > ECCENTRIC * sqrt(self.section.I_weak / self.section.A)

    @property
    def is_said_eccentric(self) -> bool:
        """By `design` or by bolts in a leg, wherever it is attached."""
        return bool(self.member.design.eccentric_ends or self.member.is_bolted)

    @cached_property
    def kind(self) -> tuple:
        """All that the rules for axial force ask of a single section."""
        member = self.member
        return self.section, member.steel_name, member.type, self.offset, self.role, self.is_said_eccentric


class SpanForces(NamedTuple):
    """(points, 6) section forces along one span in one case, the span's length, and its extreme axial forces."""

    forces: np.ndarray
    length: float
    compression: float
    tension: float

    def bent(self, amplification: float, eccentricity: np.ndarray | None = None) -> "SpanForces":
        """With its moments amplified, and those of its compression at a (points, 2) eccentricity in y and z."""
        if amplification == 1 and eccentricity is None:
            return self
        forces = self.forces * [1, 1, 1, 1, amplification, amplification]
        if eccentricity is not None:
            forces[:, 4:] += self.compression * eccentricity[..., ::-1] * [-1, 1]
        return self._replace(forces=forces)


class Resistance(NamedTuple):
    """Of a cross-section to axial force, and of a span to bending about its strong and weak axes."""

    tension: float
    compression: float
    about_u: float
    about_v: float
    steps: list[Step]


@dataclass(frozen=True)
class Finding:
    """One rule applied once. A slenderness limit has no capacity."""

    rule: str
    force: float
    capacity: float | None
    utilisation: float
    steps: tuple[Step, ...]
    about: Unbraced | None = None
    effective_slenderness: float | None = None
    out_of_range: tuple[str, ...] = ()
    """These keep the member from passing."""
    notes: tuple[str, ...] = ()

    def under(self, force: float) -> float:
        """The utilisation under another force of the same sign."""
        if self.capacity is None or force == self.force:
            return self.utilisation
        return abs(force) / max(self.capacity, 1.0)


def strength(
    rule: str,
    force: float,
    capacity: Step,
    steps: list[Step],
    *,
    about: Unbraced | None = None,
    effective_slenderness: float | None = None,
    out_of_range: tuple[str, ...] = (),
    notes: tuple[str, ...] = (),
) -> Finding:
    """A force against a capacity, which is the last step."""
    # A hole that leaves no steel has no capacity; 1 N keeps the ratio finite.
    utilisation = abs(force) / max(capacity.value, 1.0)
    working = (*steps, capacity)
    return Finding(rule, force, capacity.value, utilisation, working, about, effective_slenderness, out_of_range, notes)


def interaction(rule: str, force: float, utilisation: float, steps: list[Step]) -> Finding:
    """Of several forces that grow together. Its capacity is the axial force at which they would use it up."""
    return Finding(rule, force, abs(force) / utilisation if utilisation else 0.0, utilisation, tuple(steps))


def slenderness_step(about: Unbraced) -> Step:
    return Step(f"L/r about {about.axis}", f"{about.length:.5g} / {about.radius:.4g}", about.slenderness)
