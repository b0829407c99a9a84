"""One line on how a kind of failure compared with tests. The figures are those of docs/design-basis.md."""

from dataclasses import dataclass

import numpy as np

from fiberfe.analysis.results.result import CaseResult
from fiberfe.structure.layout import ECCENTRIC
from fiberfe.structure.resolved import ResolvedMember, Structure
from fiberfe.structure.sequence import gains_its_second_angle


@dataclass(frozen=True)
class Series:
    """The lowest, mean and highest ratio of computed to measured load, on each basis."""

    count: int
    what: str
    best_estimate: tuple[float, float, float]
    design: tuple[float, float, float]


SERIES = {
    "stub": Series(42, "tests of stubs", (0.85, 0.92, 1.06), (0.68, 0.83, 1.06)),
    "pinned": Series(1, "test of a pinned angle", (1.34, 1.34, 1.34), (1.05, 1.05, 1.05)),
    "damaged": Series(4, "tests of damaged angles", (1.34, 1.43, 1.52), (1.00, 1.05, 1.13)),
    "X-brace": Series(4, "tests of X-braces bolted through one leg", (1.00, 1.18, 1.32), (0.86, 0.98, 1.12)),
    "lipped": Series(21, "tests of lipped angles on ball joints", (0.95, 1.07, 1.17), (0.76, 0.90, 1.05)),
    "lipped, bolted": Series(14, "tests of bolted lipped angles", (0.66, 0.73, 0.90), (0.60, 0.66, 0.80)),
    "star": Series(19, "tests of star pairs", (1.03, 1.24, 1.45), (0.84, 1.04, 1.24)),
}
OVER_CURVE_B = {"best_estimate": (0.97, 1.08), "design": (0.91, 1.01)}
"""The first is from docs/validation-members.md."""
_KINDS = {
    "pinned": ("pinned", "", " Its thrust was probably off centre."),
    "damaged": ("damaged", "", " Their thrust was probably off centre."),
    "one leg": ("X-brace", "No test of a single angle loaded through one leg was compared. ", ""),
    "back to back": ("star", "No test of angles back to back was compared. ", ""),
    "lipped, bolted": ("lipped, bolted", "", " Their plates were taken as hinges."),
}
"""The series that speaks for a kind, with what is said before and after it. Any other kind is its own series."""
_STUB_LEGS = 5.6
"""The longest stub, in widths of its wider leg."""


def evidence(structure: Structure, case: CaseResult, basis: str) -> str | None:
    """None where there is no capacity."""
    if case.capacity is None:
        return None
    lead = "Design value." if basis == "design" else "Best estimate."
    if (kind := kind_of_failure(structure, case)) is None:
        return f"{lead} No failure of this kind, in a member of this kind, was compared with a test."
    name, before, after = _KINDS.get(kind, (kind, "", ""))
    series = SERIES[name]
    low, mean, high = series.design if basis == "design" else series.best_estimate
    ratio = f"{mean:.2f}" if series.count == 1 else f"{low:.2f} to {high:.2f} (mean {mean:.2f})"
    if kind == "pinned":
        low, high = OVER_CURVE_B[basis]
        before = f"Pinned equal angles come out at {low:.2f} to {high:.2f} times curve b of EN 1993. "
    return f"{lead} {before}In {series.count} {series.what}, the computed load was {ratio} times the measured.{after}"


def kind_of_failure(structure: Structure, case: CaseResult) -> str | None:
    """All the tests are of angles that buckled under thrust."""
    name = case.critical_member
    if name is None or case.failure_kind not in ("buckling", "joint turning") or structure.members[name].type != "beam":
        return None
    if case.axial_force(name)[case.capacity_step] >= 0:
        return None
    member = structure.whole_member(name)
    if member.steel.fy is None or member.bends:
        return None
    if member.pair is not None:
        lacks_one = any(lost.member in member.parts and not lost.step for lost in case.lost_spans)
        if lacks_one or gains_its_second_angle(member.name, structure.cases):
            return None
        return "star" if member.pair.built_up.arrangement == "star" else "back to back"
    if member.section.shape == "lipped_angle":
        return "lipped, bolted" if member.is_bolted else "lipped"
    if member.section.shape != "angle":
        return None
    if any(patch.loss for patch in member.corrosion):
        return "damaged"
    if _is_loaded_through_one_leg(member):
        return "X-brace" if _is_crossed(structure.as_written, member) else "one leg"
    width = max(member.section.dimensions[leg] for leg in "bh")
    return "stub" if member.lengths.sum() <= _STUB_LEGS * width else "pinned"


def _is_loaded_through_one_leg(member: ResolvedMember) -> bool:
    section, ends = member.section, (member.bolts_at(member.nodes[0]), member.bolts_at(member.nodes[-1]))
    if any(bolts is not None and bolts.leg == "both" for bolts in ends):
        return False
    offset = np.subtract(member.attach, section.centroid)
    # A tower's leg is drawn on its line of symmetry, if not on its centroid.
    off_symmetry = abs(offset[0] - offset[1]) > ECCENTRIC * (section.I_weak / section.A) ** 0.5
    return any(ends) or (member.attach_is_given and off_symmetry)


def _is_crossed(structure: Structure, member: ResolvedMember) -> bool:
    inner = set(member.nodes[1:-1])
    return any(other is not member and inner & set(other.nodes[1:-1]) for other in structure.members.values())
