"""Bows and twists: as they are given, or else of the default size and in the sense that a first guess favours."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from fiberfe.analysis.mesh.mesh import HalfSines, Mesh
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.sections.cross_section import CrossSection
from fiberfe.structure.free_lengths import free_lengths
from fiberfe.structure.resolved import CHORDS

DEFAULT_BOW = 0.001
DEFAULT_TWIST = 0.005
SHARE = 0.1
"""A part that is less than this share of the greatest changes a strength by too little to matter."""
_WEAK_SIDE_BIAS = 0.5
"""A span bows to its weaker side unless the loads bend it the other way by this fraction of the bow."""


@dataclass(frozen=True, eq=False)
class Shape:
    """The stress-free shape of a structure, on any mesh."""

    bows: np.ndarray
    """(beam spans, 2) in mm along y and z: the amplitude of the half sine of the span's free length."""
    twists: np.ndarray
    shifts: np.ndarray
    """(nodes, 3) how far each node is off its place."""
    eccentricities: np.ndarray | None = None
    """(beam spans, 2, 2) in mm: how far each end is off its node, along y and z. Only a structure as built has any."""

    def resembles(self, other: "Shape") -> bool:
        pairs = ((self.bows, other.bows), (self.twists, other.twists), (self.shifts, other.shifts))
        return all(np.abs(a - b).max(initial=0) <= SHARE * np.abs(a + b).max(initial=0) / 2 for a, b in pairs)


class Imperfections:
    """What is given and what is left open, by span of a beam. `defaults` fills in what is not given."""

    def __init__(self, mesh: Mesh, defaults: bool, leans: bool) -> None:
        spans, members = mesh.spans, list(mesh.structure.members.values())
        self.lengths = free_lengths(mesh.structure, not leans)
        self.beams = beams = slice(spans.beams)
        of_span = [members[index] for index in spans.member]
        firsts = spans.profile[spans.starts[:-1]]
        yields = np.array([defaults and m.steel.fy is not None and m.type != "cable" for m in of_span], bool)
        bows, twists = (np.array([getattr(member, key) for member in of_span], float) for key in ("bow", "twist"))
        self.is_default_bow = (np.isnan(bows) & yields)[beams]
        self.open_twist = (np.isnan(twists) & yields & mesh.profile_records["warps"][firsts])[beams]
        ratios = np.nan_to_num(np.where(np.isnan(bows) & yields, DEFAULT_BOW, bows))
        written = mesh.structure.as_written.members
        directed = {name + chord for name, m in written.items() if m.pair and m.bow_direction for chord in CHORDS}
        self.crookedness = np.abs(ratios) * yields * leans * [member.name not in directed for member in of_span]
        """By span of any kind, the bow over the length which sizes the lean that its failure gets."""
        self.sizes = (ratios * self.lengths.length)[beams]
        self._twists = np.nan_to_num(twists[beams])
        self._directions = np.array([m.bow_direction or (0, 0) for m in of_span[beams]], float).reshape(-1, 2)
        self.open_bow = (self.sizes != 0) & ~self._directions.any(axis=1)
        self.across = spans.axes[beams, :, 1:]

    @property
    def are_open(self) -> bool:
        """Whether anything is left to choose."""
        return bool(self.open_bow.any() or self.open_twist.any() or self.crookedness.any())

    def guess(self, assembly: Assembly, first_order: np.ndarray) -> Shape:
        """`first_order` is the straight structure's response to the loads."""
        directions, twists, lengths = self._directions.copy(), self._twists.copy(), self.lengths
        if self.open_bow.any() or self.open_twist.any():
            deflections, turns = _first_order_shapes(assembly, first_order)
            worst = self._unfavourable_directions(assembly.mesh, deflections)
            directions[self.open_bow] = (np.sign(self.sizes)[:, None] * worst)[self.open_bow]
            senses = np.where(turns < -1e-9, -1, 1)[lengths.leader[self.beams]] * lengths.sense[self.beams]
            twists[self.open_twist] = DEFAULT_TWIST * senses[self.open_twist]
        norms = np.linalg.norm(directions, axis=1, keepdims=True)
        bows = self.sizes[:, None] * directions / np.where(norms, norms, 1)
        return Shape(bows, twists, np.zeros((len(assembly.mesh.structure.points), 3)))

    def reversed(self, shape: Shape, bows: np.ndarray | bool, twists: bool, lean: bool) -> Shape:
        """With what was left open turned the other way. `bows` may be by span."""
        return Shape(
            shape.bows * np.where(self.open_bow & bows, -1, 1)[:, None],
            shape.twists * np.where(self.open_twist & twists, -1, 1),
            -shape.shifts if lean else shape.shifts,
        )

    def apply(self, shape: Shape, assembly: Assembly) -> None:
        """Give the structure this shape, and material that has never been loaded."""
        phases = self.lengths.phases[self.beams]
        bows, twists = HalfSines(shape.bows, phases), HalfSines(shape.twists, phases)
        assembly.mesh.bend(bows, twists, shape.shifts, shape.eccentricities)
        assembly.renew()

    def _unfavourable_directions(self, mesh: Mesh, deflections: np.ndarray) -> np.ndarray:
        """In each span's y and z."""
        profiles, leader = mesh.spans.profile[mesh.spans.starts[self.beams]], self.lengths.leader[self.beams]
        weak = np.array([weaker_side(profile.section) for profile in mesh.profiles])[profiles]
        pull = deflections + _WEAK_SIDE_BIAS * np.abs(self.sizes)[:, None] * weak
        is_round = np.array([p.section.I_weak > 0.999 * p.section.I_strong for p in mesh.profiles], bool)[profiles]
        local = np.where(is_round[:, None], pull / (np.linalg.norm(pull, axis=1, keepdims=True) + 1e-300), weak)
        directions = np.einsum("sij,sj->si", self.across, local)
        signs = self._alternating(directions, np.sum(pull * local, axis=1))
        return signs[:, None] * np.einsum("sij,si->sj", self.across, directions[leader])

    def _alternating(self, directions: np.ndarray, pulls: np.ndarray) -> np.ndarray:
        """Signs for global `directions`, such that free lengths which continue one another bow to opposite sides.

        That is how a continuous leg buckles. Each such line as a whole goes the way that its spans' `pulls` favour.
        """
        leader, neighbours = self.lengths.leader[self.beams], defaultdict(list)
        for first, second in self.lengths.continued:
            neighbours[first].append(second)
        signs, line = np.zeros(len(leader)), np.arange(len(leader))
        for start in np.unique(leader).tolist():
            waiting = [] if signs[start] else [start]
            signs[waiting] = 1
            for span in waiting:
                for other in neighbours[span]:
                    if not signs[other]:
                        signs[other] = -signs[span] if directions[span] @ directions[other] > 0 else signs[span]
                        line[other] = start
                        waiting.append(other)
        return (signs * np.where(np.bincount(line, signs * pulls, len(line)) < 0, -1, 1)[line])[leader]


def _first_order_shapes(assembly: Assembly, first_order: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By span, the half-sine parts of its deflection (in y and z) and of its twist when it would about fail."""
    mesh, spans, beams = assembly.mesh, assembly.mesh.spans, slice(assembly.mesh.beam_count)
    assembly.respond_linearly(first_order)
    strains, span = assembly.responses["strains"][beams], spans.span[beams]
    middle, share = spans.stations[beams].mean(axis=1), np.diff(spans.stations[beams])[:, 0]
    length = spans.lengths[span]

    def amplitude(values: np.ndarray) -> np.ndarray:
        return np.bincount(span, 2 * share * values, spans.beams)

    sine = np.sin(np.pi * middle) * (length / np.pi) ** 2
    deflections = np.column_stack([amplitude(-strains[:, 2] * sine), amplitude(strains[:, 1] * sine)])
    turns = amplitude(strains[:, 8] * np.cos(np.pi * middle) * length / np.pi)
    # Scaled to the load at which the first span reaches its yield or Euler strain, whatever the reference load is.
    radii2 = np.array([profile.section.I_weak / profile.section.A for profile in mesh.profiles])[spans.profile[beams]]
    limit = np.minimum(
        mesh.profile_records["law"]["yield_strain"][spans.profile[beams]], radii2 * (np.pi / length) ** 2
    )
    usage = max(np.max(-strains[:, 0] / limit), 0.2 * np.abs(assembly.deformations(first_order)).max(), 1e-30)
    return deflections / usage, turns / usage


def weaker_side(section: CrossSection) -> np.ndarray:
    """The weak-axis bow that compresses the fibers furthest out, as the toes of an angle or a corner of a square."""
    if section.shape in ("rectangle", "box") and section.I_weak > 0.999 * section.I_strong:
        return np.full(2, np.sqrt(0.5))
    direction = np.array(section.weak_direction if section.I_weak else (1.0, 0.0))
    lean = direction @ np.subtract(section.shear_centre, section.centroid)
    return -direction if lean < -1e-9 else direction
