"""The structure as it stands in each state of load, where cases add and remove members."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fiberfe.analysis.linear.elastic import ElasticModel
from fiberfe.model.cases import Case
from fiberfe.structure.resolved import ResolvedMember, Structure
from fiberfe.structure.sequence import Alteration, Changes, alterations_of


@dataclass
class Stage:
    """One structure, which has come about by `steps`, and the loads that it carries."""

    steps: list[Alteration]
    cases: list[str] = field(default_factory=list)
    """In full."""
    constant: dict[tuple, list[str]] = field(default_factory=dict)
    """The cases whose constant loads it carries alone, by those loads."""


def stages_of(structure: Structure, names: Sequence[str]) -> list[Stage]:
    """A case's constant loads are carried both before and after its members are added and removed."""
    found: dict[tuple, Stage] = {}

    def stage(steps: list[Alteration]) -> Stage:
        steps = steps if any(changes for changes, _ in steps) else []
        key = tuple((changes, _constant_loads(structure, case)) for changes, case in steps)
        return found.setdefault(key, Stage(steps))

    # The pull of cables that were tightened is a constant load too.
    is_tightened = any(member.pretension > 0 or member.tension for member in structure.members.values())
    for name in names:
        case, steps = structure.cases[name], alterations_of(structure, name)
        stage(steps).cases.append(name)
        alone = [steps] * bool(case.loads or case.ropes or case.sets or case.displacements)
        if steps and (steps[-1].changes.added or steps[-1].changes.removed):
            alone.append([*steps[:-1], Alteration(Changes(steps[-1].changes.absent), case)])
        for each in alone if case.constant or is_tightened else ():
            stage(each).constant.setdefault(_constant_loads(structure, case), []).append(name)
    return list(found.values())


def _constant_loads(structure: Structure, case: Case) -> tuple:
    has_wind = any(structure.load_sets[name].wind for name in case.constant)
    return frozenset(case.constant.items()), case.wind_direction if has_wind else None


def in_place(model: ElasticModel) -> Structure:
    """As written, without the members that carry nothing. A pair that lacks one angle is the other."""
    written, members = model.structure.as_written, dict[str, ResolvedMember]()
    if not model.absent:
        return written
    for name, member in written.members.items():
        left = [part for part in member.parts if part not in model.absent]
        if member.pair and len(left) == 1:
            members[name] = _lone_angle(member, model.structure.members[left[0]], member.parts.index(left[0]))
        elif left:
            members[name] = member
    return replace(written, members=members)


def _lone_angle(whole: ResolvedMember, chord: ResolvedMember, index: int) -> ResolvedMember:
    """On the nodes of the pair, in the chord's own direction."""
    assert whole.pair is not None
    placed = whole.pair.chords[index]
    order = slice(None, None, int(placed.signs.prod()))
    at = [chord.nodes.index(f"{chord.name}/{node}") for node in whole.nodes[order]]
    y, z = (np.array(whole.attach) - placed.heel) * placed.signs
    return replace(
        chord,
        name=whole.name,
        nodes=whole.nodes[order],
        points=whole.points[order],
        lengths=whole.lengths[order],
        axes=chord.axes[at[:-1]],
        joints=tuple(
            chord.joints[k] if chord.bolts_at(chord.nodes[k]) else joint
            for k, joint in zip(at, whole.joints[order], strict=True)
        ),
        attach=(y, z),
    )
