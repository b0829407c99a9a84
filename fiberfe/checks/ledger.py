"""What has been found of one member."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fiberfe.checks.lengths import Unbraced
from fiberfe.checks.subject import Finding
from fiberfe.structure.resolved import ResolvedMember


class Place(NamedTuple):
    """A bolted joint, on a member or on a chord, and what a rule's name gains there."""

    member: ResolvedMember
    node: str
    words: str


class Entry(NamedTuple):
    """A finding under the force of one case."""

    utilisation: float
    rule: str
    case: int
    force: float
    finding: Finding
    lengths: Sequence[Unbraced]
    joint: Place | None


class Ledger:
    """The worst entry by rule and by case. `gaps` are the reasons why the member cannot pass."""

    def __init__(self) -> None:
        self.by_rule: dict[str, Entry] = {}
        self.by_case: dict[int, Entry] = {}
        """Of the rules that have a capacity."""
        self.gaps: dict[str, None] = {}
        self.notes: dict[str, None] = {}

    def use(self, case: int) -> float:
        return self.by_case[case].utilisation if case in self.by_case else 0.0

    def record(
        self,
        findings: list[Finding],
        forces: dict[int, float],
        lengths: Sequence[Unbraced] = (),
        joint: Place | None = None,
        ending: str = "",
    ) -> float:
        """Enter findings under the forces of some cases, and return the least capacity. `ending` ends their names."""
        sizes = [*map(abs, forces.values())]
        worst, weakest = [*forces][sizes.index(max(sizes))], None
        largest, ending = forces[worst], joint.words + ending if joint else ending
        for finding in findings:
            if finding.out_of_range or finding.notes:
                self.gaps.update(dict.fromkeys(f"outside the rule's range: {text}" for text in finding.out_of_range))
                self.notes.update(dict.fromkeys(finding.notes))
            rule, used = finding.rule + ending, finding.under(largest)
            if rule not in self.by_rule or used > self.by_rule[rule].utilisation:
                self.by_rule[rule] = Entry(used, rule, worst, largest, finding, lengths, joint)
            if finding.capacity is not None and (weakest is None or (used, -finding.capacity) > weakest[:2]):
                weakest = used, -finding.capacity, finding, rule
        if weakest is None:
            return np.inf
        most, capacity, finding, rule = weakest
        for case, force in forces.items():
            used = most if case == worst else finding.under(force)
            if case not in self.by_case or used > self.by_case[case].utilisation:
                self.by_case[case] = Entry(used, rule, case, force, finding, lengths, joint)
        return -capacity
