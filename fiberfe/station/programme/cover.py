"""The fewest cases that bring each group of members near its worst, in each kind of failure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from fiberfe.errors import FiberfeError
from fiberfe.station.programme.uses import MUCH_USED, Kind, Uses

_ROUNDING = 1e-4
"""Of the ropes' forces, so that a case reaches the whole of its own worst."""


@dataclass(frozen=True)
class Need:
    """A group and a kind of failure that the tests should prove, with its worst `member`, `case` and `use`."""

    members: list[str]
    kind: Kind
    member: str
    case: str
    use: float
    reached: dict[str, float]
    """By case as it is rigged, the group's use over its worst."""


def needs_of(groups: Sequence[list[str]], designed: Mapping[str, Uses], rigged: Mapping[str, Uses]) -> list[Need]:
    """The most used first."""
    group_of = {member: index for index, group in enumerate(groups) for member in group}
    worst: dict[tuple[int, Kind], tuple[float, str, str]] = {}
    for case, uses in designed.items():
        for (member, kind), use in uses.by_member.items():
            if use > worst.get(key := (group_of[member], kind), (0.0,))[0]:
                worst[key] = use, member, case
    least = MUCH_USED * min(max((uses.highest for uses in designed.values()), default=0.0), 1.0)
    needs = []
    for (index, kind), (use, member, case) in worst.items():
        if use >= least:
            reached = {
                name: max(uses.by_member.get((each, kind), 0.0) for each in groups[index]) / use
                for name, uses in rigged.items()
            }
            needs.append(Need(groups[index], kind, member, case, use, reached))
    return sorted(needs, key=lambda need: -need.use)


def is_near(reached: Any, share: float) -> Any:
    """Of a number or an array."""
    return reached >= share - _ROUNDING


def fewest(reached: np.ndarray, share: float, most: int | None = None) -> list[int]:
    """The columns of (needs, cases) that cover as many needs as `most` cases can, and are the fewest that do.

    Of equal choices it takes the cases that come nearest to the worst over all needs."""
    needs, cases = reached.shape
    covers = is_near(reached, share)
    nearness = np.minimum(reached, 1.0).sum(axis=0) / max(needs, 1)
    # A need outweighs all the cases, and a case outweighs all the nearness.
    costs = np.append(1 - nearness / (cases + 1), np.full(needs, -(cases + 1.0)))
    is_case = np.append(np.ones(cases), np.zeros(needs))
    constraints = [LinearConstraint(is_case, 1, most or cases)]
    if needs:
        constraints.append(LinearConstraint(np.hstack([covers, -np.eye(needs)]), 0, np.inf))
    found = milp(costs, constraints=constraints, integrality=is_case, bounds=Bounds(0, 1), options={"mip_rel_gap": 0})
    if not found.success:
        raise FiberfeError(f"no choice of cases was found: {found.message}")
    return np.flatnonzero(found.x[:cases] > 0.5).tolist()
