"""Which members are treated alike."""

from collections import Counter, defaultdict
from os.path import commonprefix

import numpy as np

from fiberfe.errors import ModelError, suggestion
from fiberfe.model.sizing import Sizing
from fiberfe.structure.layout import Layout
from fiberfe.structure.resolved import ResolvedMember, Structure
from fiberfe.structure.sequence import is_meant

SAME_PLACE = 5.0
"""In mm, to allow for rounded coordinates."""

Groups = dict[str, tuple[str, ...]]


def groups_of(structure: Structure, spec: Sizing, missing: set[str]) -> Groups:
    """By name. On a structure that stands, a damaged or missing member is a group of its own."""
    members = structure.members
    if spec.groups is not None:
        found = _named(structure, spec.groups)
    else:
        names = [name for name, member in members.items() if member.type != "cable"]
        found = _symmetric(structure, names) if spec.symmetric else {name: (name,) for name in names}
    alone = {name for name in members if spec.existing and (name in missing or is_damaged(members[name]))}
    groups: Groups = {}
    for label, own in found.items():
        sound = tuple(name for name in own if name not in alone)
        for key, names_here in [
            (label if spec.groups else _label(sound), sound),
            *((n, (n,)) for n in own if n in alone),
        ]:
            while key in groups:
                key += "'"
            groups |= {key: names_here} if names_here else {}
    return groups


def is_damaged(member: ResolvedMember) -> bool:
    lacks_bolts = any(not isinstance(joint, str) and joint.missing for joint in member.joints)
    return bool(member.corrosion or member.bends or lacks_bolts)


def leg_levels(structure: Structure) -> list[list[str]]:
    """From the feet up, the nodes of the legs at each height that more than one leg has."""
    on_legs = {node for name in Layout(structure).legs for node in structure.members[name].nodes}
    levels: list[list[str]] = []
    for node in sorted(on_legs, key=lambda node: (structure.points[node][2], node)):
        if not levels or structure.points[node][2] > structure.points[levels[-1][0]][2] + SAME_PLACE:
            levels.append([])
        levels[-1].append(node)
    return [level for level in levels if len(level) > 1]


def _named(structure: Structure, given: dict[str, str | tuple[str, ...]]) -> Groups:
    members, owner = structure.members, dict[str, str]()
    for group, patterns in given.items():
        for pattern in [patterns] if isinstance(patterns, str) else patterns:
            if not (meant := [name for name in members if is_meant(pattern, name)]):
                raise ModelError(f"sizing.groups.{group}: there is no member '{pattern}'{suggestion(pattern, members)}")
            if not (meant := [name for name in meant if members[name].type != "cable"]):
                raise ModelError(f"sizing.groups.{group}: '{pattern}' is a cable, and cables are not sized")
            for name in meant:
                if owner.setdefault(name, group) != group:
                    raise ModelError(f"sizing.groups: member '{name}' is in both '{owner[name]}' and '{group}'")
    return {group: tuple(name for name in members if owner.get(name) == group) for group in given}


def _symmetric(structure: Structure, names: list[str]) -> Groups:
    """Alike as drawn, and with their ends at the same heights and distances from the upright axis.

    That holds through any turn or reflection about the axis, so it finds the groups of a body whose arms are on one
    side, or whose zigzag bracing has no mirror. Uneven feet count as level, lest a windward one be the lightest."""
    axis, kinds = axis_of(structure), defaultdict[tuple, list[tuple[np.ndarray, list[str]]]](list)
    legs, levels = Layout(structure).legs, _whole_levels(structure)
    on_legs = {node for name in legs for node in structure.members[name].nodes}
    feet = np.array([structure.points[node] for node in structure.supports if node in on_legs]).reshape(-1, 3)
    base = structure.points[levels[0][0]][2] if levels else -np.inf
    feet = feet[feet[:, 2] < base - SAME_PLACE]
    for name in names:
        member = structure.members[name]
        ends = np.array([structure.points[node] for node in (member.nodes[0], member.nodes[-1])])
        place = np.append(
            np.column_stack([ends[:, 2], np.linalg.norm(ends[:, :2] - axis, axis=1)]), member.lengths.sum()
        )
        kind = [member.type, member.section_name, member.steel_name, len(member.parts)]
        if len(feet) and ends[:, 2].min() < base - SAME_PLACE:
            first, second = (_depth_on_level_feet(end, feet, base) for end in ends)
            place, kind = np.array([first, 0, second, 0, 0]), [*kind, name in legs]
        own = kinds[*kind, *sorted(_drawn_joint(member, at) for at in (0, -1))]
        for other, group in own:
            if min(np.abs(other - place[order]).max() for order in ([0, 1, 2, 3, 4], [2, 3, 0, 1, 4])) < SAME_PLACE:
                group.append(name)
                break
        else:
            own.append((place, [name]))
    position = {name: number for number, name in enumerate(names)}
    found = sorted((group for own in kinds.values() for _, group in own), key=lambda group: position[group[0]])
    return {group[0]: tuple(group) for group in found}


def _depth_on_level_feet(point: np.ndarray, feet: np.ndarray, base: float) -> float:
    """Below `base`, if the nearest foot lay as deep as the mean of all."""
    foot = feet[np.linalg.norm(feet[:, :2] - point[:2], axis=1).argmin()]
    return float((base - point[2]) / (base - foot[2]) * (base - feet[:, 2].mean()))


def _drawn_joint(member: ResolvedMember, at: int) -> str:
    joint = member.joints[at]
    return joint if isinstance(joint, str) else f"{joint.bolts + joint.missing} {joint.diameter} {joint.leg == 'both'}"


def _whole_levels(structure: Structure) -> list[list[str]]:
    """Those with the usual number of legs."""
    levels = leg_levels(structure)
    usual = Counter(map(len, levels)).most_common(1)
    return [level for level in levels if len(level) == usual[0][0]]


def axis_of(structure: Structure) -> np.ndarray:
    """Between the legs, whose feet may be uneven; or else between the supports."""
    whole = _whole_levels(structure) or [list(structure.supports or structure.points)]
    return np.median([np.mean([structure.points[node][:2] for node in level], axis=0) for level in whole], axis=0)


def _label(names: tuple[str, ...]) -> str:
    """Such as leg-*3, for the four legs of a panel."""
    if len(names) < 2:
        return "".join(names)
    start = commonprefix(names)
    end = commonprefix([name[len(start) :][::-1] for name in names])[::-1]
    return f"{start}*{end}" if len(start) > 1 and end else f"{names[0]} and {len(names) - 1} alike"
