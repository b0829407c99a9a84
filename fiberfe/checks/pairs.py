"""A built-up member as the rules see it: one section, and one set of forces, in N and mm."""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from fiberfe.model.pair import BuiltUp
from fiberfe.sections.cross_section import CrossSection
from fiberfe.structure.layout import Span
from fiberfe.structure.pair_section import PairSection
from fiberfe.structure.resolved import ResolvedMember


@dataclass(frozen=True)
class Pair:
    """`spacing` is the longest distance between plates. `inertia_apart` sums ∫ r rᵀ dA of each chord on its own."""

    built_up: BuiltUp
    section: CrossSection
    chords: tuple[CrossSection, ...]
    spacing: float
    inertia_apart: np.ndarray

    @property
    def chord_radius(self) -> float:
        """The least radius of gyration of either chord."""
        return min(sqrt(chord.I_weak / chord.A) for chord in self.chords)


def whole_section(member: ResolvedMember) -> CrossSection:
    """A member's section, or that of both chords as one."""
    return member.section if member.pair is None else _as_one(member.pair)


def _as_one(pair: PairSection) -> CrossSection:
    chords = [chord.section for chord in pair.chords]
    (Iz, Iyz), (_, Iy) = pair.inertia.tolist()
    return CrossSection(
        shape="built_up",
        A=sum(chord.A for chord in chords),
        Iy=Iy,
        Iz=Iz,
        Iyz=Iyz,
        J=sum(chord.J for chord in chords),
        Iw=0.0,
        centroid=(pair.centroid[0], pair.centroid[1]),
        shear_centre=(pair.shear_centre[0], pair.shear_centre[1]),
        outline=tuple(chord.place(chord.section.outline[0]) for chord in pair.chords),
    )


def pair_of(pair: PairSection, spans: list[Span]) -> Pair:
    built_up, chords = pair.built_up, tuple(chord.section for chord in pair.chords)
    if isinstance(built_up.plates, int):
        spacing = max(span.length for span in spans) / (built_up.plates + 1)
    else:
        nodes = np.cumsum([0.0, *(span.length for span in spans)])
        spacing = float(np.diff(np.union1d(nodes, np.array(built_up.plates) * nodes[-1])).max())
    return Pair(built_up, _as_one(pair), chords, spacing, pair.chords[0].inertia + pair.chords[1].inertia)


def pair_forces(pair: PairSection, by_chord: list[np.ndarray], is_uneven: bool) -> np.ndarray:
    """Sum them about the pair's centroid. Each chord's are (bays, 2, cases, 6), in its own order.

    Where the chords' share `is_uneven`, the axial force is that which gives both the greater of their stresses.
    That errs safe, since yield would even them out."""
    total, stresses = np.zeros_like(by_chord[0]), []
    for chord, forces in zip(pair.chords, by_chord, strict=True):
        if (sense := chord.signs.prod()) < 0:  # a mirrored chord runs backward
            forces = forces[::-1, ::-1]
        y, z = chord.place(chord.section.centroid) - pair.centroid
        shear = sense * chord.signs * forces[..., 1:3]
        total[..., 0] += forces[..., 0]
        stresses.append(forces[..., 0] / chord.section.A)
        total[..., 1:3] += shear
        total[..., 3] += forces[..., 3] + y * shear[..., 1] - z * shear[..., 0]
        total[..., 4] += chord.signs[1] * forces[..., 4] + forces[..., 0] * z
        total[..., 5] += chord.signs[0] * forces[..., 5] - forces[..., 0] * y
    if is_uneven:
        area = sum(chord.section.A for chord in pair.chords)
        total[..., 0] = area * np.where(np.abs(stresses[0]) > np.abs(stresses[1]), *stresses)
    return total
