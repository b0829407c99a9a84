"""What a model's author should look at again, although the model is valid."""

from functools import lru_cache
from math import sqrt

import numpy as np

from fiberfe.model.cases import Case
from fiberfe.model.description import Description, filled_members
from fiberfe.model.time_history import peak_of
from fiberfe.sections.cross_section import ALL_ANGLES, CrossSection
from fiberfe.structure.resolved import ResolvedMember, Structure

DOUBT = "Check:"
"""How a note begins that bears on trust."""
READ = "Read "
"""How the note of a record's file begins, before the key that names it."""
RIGID_JOINTS = "are rigid, for want of joints"
"""The words of that doubt, whether an import raised it or not."""
_FEWEST_IN_A_TOWER = 24
_MOST_NAMED = 6
_USUAL_SLENDERNESS = (1.0, 5000.0)
"""Length over the greater radius of gyration. A mistake of mm for m puts every member outside it."""
_USUAL_PEAKS = (0.1, 3.0)
"""Of the ground, in g. Points that are given in g lie below, and those in cm/s² or mm/s² above."""


def doubts(model: Description, structure: Structure) -> list[str]:
    """The doubts of an import, and any about the units, the attach points, the joints and the ground."""
    noted, written = [note for note in model.notes if note.startswith(DOUBT)], structure.as_written
    joints = [] if any(RIGID_JOINTS in note for note in noted) else _joint_doubts(model, written)
    return noted + _unit_doubts(written) + _attach_doubts(written) + joints + _ground_doubts(model)


def _ground_doubts(model: Description) -> list[str]:
    found = []
    for name, case in model.cases.items():
        peak, owner = peak_of(case.ground)[1], f"the ground of case '{name}'"
        least, most = sorted((peak, peak * abs(case.ground_scale)))  # a scale may stand for a unit
        has_unit = any(note.startswith(f"{READ}cases.{name}.ground.") for note in model.notes)
        if least > _USUAL_PEAKS[1]:
            found.append(f"{DOUBT} {owner} peaks at {peak:.3g} g, beyond almost every record. Is its unit right?")
        elif 0 < most < _USUAL_PEAKS[0] and not has_unit:
            found.append(f"{DOUBT} {owner} peaks at only {peak:.2g} g. Its points are in m/s²; were they meant in g?")
        found += cut_short(name, case)
    return found


def cut_short(name: str, case: Case) -> list[str]:
    """The doubt, if there is one, that a case ends before the worst of its earthquake."""
    time = peak_of(case.ground)[0]
    if case.duration and case.duration < time:
        return [
            f"{DOUBT} the ground of case '{name}' peaks at {time:.4g} s, after its duration of {case.duration:g} s."
        ]
    return []


def _joint_doubts(model: Description, structure: Structure) -> list[str]:
    angles = [m for m in structure.members.values() if m.section.shape in ALL_ANGLES and m.type == "beam"]
    if len(angles) < _FEWEST_IN_A_TOWER or structure.springs or any(member.joints[0] != "rigid" for member in angles):
        return []
    for member in filled_members(model).values():
        if isinstance(member.joints, str) or not member.joints.keys().isdisjoint((member.nodes[0], member.nodes[-1])):
            return []
    return [
        f"{DOUBT} all member ends {RIGID_JOINTS}. That can overrate a bolted tower by half. "
        'Give them joints, or a generated tower\'s with --bolted; if they are welded, say joints = "rigid".'
    ]


def _attach_doubts(structure: Structure) -> list[str]:
    unit, found = structure.units.section, []
    given = [member for member in structure.members.values() if member.attach_is_given and member.section.outline]
    faults = (
        (_is_tiny, f"is a thousand times smaller than the section. It is in {unit}; was it meant in metres?"),
        (_is_far_outside, f"lies far outside the section. It is in {unit}, from the section's own origin."),
    )
    for has_fault, fault in faults:
        if names := [f"'{member.name}'" for member in given if has_fault(member, *_bounds(member))]:
            more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
            found.append(f"{DOUBT} the attach point of {', '.join(names[:_MOST_NAMED])}{more} {fault}")
    return found


@lru_cache(maxsize=256)
def _box(section: CrossSection) -> tuple[list[float], list[float]]:
    corners = np.vstack(section.outline)
    return corners.min(axis=0).tolist(), corners.max(axis=0).tolist()


def _bounds(member: ResolvedMember) -> tuple[float, float]:
    """The section's size, and by how much the attach point lies outside the rectangle round it."""
    sides = list(zip(*_box(member.section), member.attach, strict=True))
    size = max(high - low for low, high, _ in sides) * (2 if member.pair else 1)
    return size, max(max(low - at, at - high) for low, high, at in sides)


def _is_tiny(member: ResolvedMember, size: float, _: float) -> bool:
    return 2e-5 * size < max(map(abs, member.attach)) < 2e-3 * size


def _is_far_outside(_: ResolvedMember, size: float, outside: float) -> bool:
    return outside > size


def _unit_doubts(structure: Structure) -> list[str]:
    slenderness = [
        member.lengths.sum() / sqrt(member.section.I_strong / member.section.A)
        for member in structure.members.values()
        if member.section.fibers is not None and member.type != "cable"
    ]
    least, most = _USUAL_SLENDERNESS
    if slenderness and max(slenderness) < least:
        fault = "shorter than its section is wide"
    elif slenderness and min(slenderness) > most:
        fault = "over a thousand times as long as it is wide"
    else:
        return []
    units = structure.units
    return [
        f"{DOUBT} every member is {fault}. Are nodes in {units.length} and sections in {units.section}? See [units]."
    ]
