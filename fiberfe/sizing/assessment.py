"""A scheme put to a code's rules, and what they find of each group."""

from collections.abc import Container, Iterable
from dataclasses import dataclass, field

import numpy as np

from fiberfe.checked_model import structure_of
from fiberfe.checking import check
from fiberfe.checks.stages import stages_of
from fiberfe.errors import ModelError
from fiberfe.sizing.brief import Brief
from fiberfe.sizing.demands import Demand, demand_of
from fiberfe.sizing.drawing import Draughtsman
from fiberfe.sizing.scheme import Scheme

Part = tuple[str, bool]
"""A group, and whether it is the struts that are added to it that are meant."""


@dataclass(frozen=True)
class Assessment:
    """`demands` are of the members that bear most on a choice. `failing` are all that do not pass, by name."""

    demands: dict[Part, list[Demand]] = field(default_factory=dict)
    failing: dict[str, Demand] = field(default_factory=dict)
    owners: dict[str, Part] = field(default_factory=dict)
    error: str | None = None
    work: int = 0
    """A measure of the time that it took: the spans that were checked, in each state of the structure."""

    @property
    def excess(self) -> float:
        """How far it is from passing."""
        return self.excess_of(self.failing)

    def excess_of(self, members: Container[str]) -> float:
        return sum(max(min(demand.use, 10.0) - 1, 0.01) for name, demand in self.failing.items() if name in members)


def assess(brief: Brief, draughtsman: Draughtsman, scheme: Scheme) -> Assessment:
    """Only the structure as drawn raises its faults. A scheme that makes one is merely no good."""
    try:
        drawn = draughtsman.drawn(scheme)
        rules = check(drawn.model, brief.code, rules_only=True)
    except ModelError as error:
        if not scheme:
            raise
        return Assessment(error=str(error))
    if not scheme and rules.unit_load_cases == rules.cases:
        raise ModelError("the cases have unit loads alone; give them the design loads that the structure must carry")
    structure = structure_of(drawn.model)
    members = structure.as_written.members
    every = {row.member: demand_of(members[row.member], row) for row in rules.rows}
    parts = {(group, False): [name for name in own if name in every] for group, own in brief.groups.items()}
    parts |= {(group, True): [name for name in own if name in every] for group, own in drawn.added.items()}
    demands = {part: _governing(every[name] for name in own) for part, own in parts.items()}
    failing = {name: demand for name, demand in every.items() if demand.row.status != "pass"}
    work = sum(len(member.lengths) for member in structure.members.values()) * len(stages_of(structure, rules.cases))
    return Assessment(demands, failing, {name: part for part, own in parts.items() for name in own}, work=work)


def _governing(demands: Iterable[Demand]) -> list[Demand]:
    """The first in each respect, since another section may fail in another way."""
    if not (demands := list(demands)):
        return []
    length = [max((about.length or 0.0 for about in each.row.lengths), default=0.0) for each in demands]
    respects = [
        (d.row.status != "pass", d.member_use, d.joint_use, d.tension, d.compression * own**2, own, -d.largest_bolt)
        for d, own in zip(demands, length, strict=True)
    ]
    return [demands[index] for index in dict.fromkeys(np.argmax(respects, axis=0).tolist())]
