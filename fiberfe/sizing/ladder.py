"""The options of some like members in order of cost, less those that the checks so far rule out."""

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import takewhile
from math import inf
from typing import NamedTuple

from fiberfe.sizing.demands import Demand, Estimator
from fiberfe.sizing.options import PAIRS, Option
from fiberfe.structure.resolved import ResolvedMember

DOUBT = 1.04
"""An option is tried while its estimated utilisation is below this, since it would draw another force."""
Priced = tuple[float, Option]


class Uses(NamedTuple):
    member: float
    joint: float


class _Miss(NamedTuple):
    """An option that was tried, and by what factor its member and its joints fell short; 0 where they did not."""

    option: Option
    by: Uses
    is_axial: bool


class Ladder:
    """`ceilings` are the utilisations that it must keep to: 1, unless a collapse analysis has asked for less."""

    def __init__(self, options: list[Priced], drawn: Mapping[str, ResolvedMember], estimator: Estimator) -> None:
        self.options, self._drawn, self._estimator = options, drawn, estimator
        self.ceilings, self.demands = Uses(1.0, 1.0), list[Demand]()
        self._section = cache(estimator.section)
        self._checked: Option | None = None
        self._misses: list[_Miss] = []
        self._estimates: dict[tuple, float] = {}

    def learn(self, option: Option | None, demands: list[Demand]) -> None:
        """Of a check in which the members had that option; or, with None, a guess at one."""
        if demands is not self.demands:
            self._checked, self.demands, self._estimates = option, demands, {}

    def forget_misses(self) -> None:
        self._misses = []

    def shortfall(self, demands: list[Demand], option: Option) -> Uses | None:
        """None if they pass. What is not checked, or has bolts too large for a flange, must merely change."""
        member = max((demand.member_use for demand in demands), default=0.0) / self.ceilings.member
        joint = max((demand.joint_use for demand in demands), default=0.0) / self.ceilings.joint
        by = Uses(*(use * (use > 1 + 1e-9) for use in (member, joint)))
        return (
            by if any(by) or any(d.row.status != "pass" for d in demands) or not self._fits(option, demands) else None
        )

    def reject(self, option: Option, by: Uses, is_axial: bool = False) -> None:
        self._misses.append(_Miss(option, by, is_axial))

    def allowed(self, doubt: float = DOUBT, below: float = inf) -> Iterator[Priced]:
        """Of each section, the cheapest option."""
        settled = set[tuple]()
        for cost, option in takewhile(lambda each: each[0] < below, self.options):
            if option[:2] in settled or self.estimate(option, False) > doubt * self.ceilings.member:
                continue
            if not self._fits(option, self.demands) or self._is_no_better(option, False):
                continue
            if self.estimate(option, True) <= doubt * self.ceilings.joint and not self._is_no_better(option, True):
                settled.add(option[:2])
                yield cost, option

    def strongest(self) -> Priced | None:
        """For when none is allowed: the cheapest that comes near the best there is, if the rules reach any."""
        fitting = [each for each in self.options if self._fits(each[1], self.demands)] or self.options
        uses = [max(self.estimate(option, False), self.estimate(option, True)) for _, option in fitting]
        return next((each for each, use in zip(fitting, uses, strict=True) if use <= 1.02 * min(uses) < inf), None)

    def estimate(self, option: Option, of_joints: bool) -> float:
        """Scaled down where it overrates what the last check found."""
        if of_joints and not any(demand.joint_use for demand in self.demands):
            return 0.0
        key = (option,) if of_joints else (option.work, option.item, option.bolts and option.bolts.number == 1)
        if key not in self._estimates:
            self._estimates[key] = max(
                (self._use(demand, option, of_joints) * self._scale(demand, of_joints) for demand in self.demands),
                default=0.0,
            )
        return self._estimates[key]

    def _use(self, demand: Demand, option: Option, of_joints: bool) -> float:
        find = self._estimator.joint_use if of_joints else self._estimator.member_use
        return find(demand, self._drawn.get(demand.member.name, demand.member), option)

    def _scale(self, demand: Demand, of_joints: bool) -> float:
        if (key := (demand.member.name, of_joints)) not in self._estimates:
            found = demand.joint_use if of_joints else demand.member_use
            estimated = self._use(demand, self._checked, of_joints) if self._checked else 0.0
            self._estimates[key] = found / estimated if 0 < found < estimated < inf else 1.0
        return self._estimates[key]

    def _is_no_better(self, option: Option, of_joints: bool) -> bool:
        """Than one that missed, by as much as that fell short."""
        for miss in self._misses:
            if option == miss.option:
                return True
            if miss.option.work != option.work and (miss.option.work in PAIRS or option.work in PAIRS):
                continue  # a pair is bent by its offset, and has other joints
            short = miss.by[of_joints]
            if short and short * self._relief(miss, option, of_joints) > min(DOUBT, 0.999 * short):
                return True
        return False

    def _relief(self, miss: _Miss, option: Option, of_joints: bool) -> float:
        """The least that the option's utilisation can be, over that of the miss."""
        new, old = self.estimate(option, of_joints), self.estimate(miss.option, of_joints)
        if old == inf or not self.demands:
            return 0.0
        drawn = self._drawn.get(self.demands[0].member.name, self.demands[0].member)
        after, before = (self._section(drawn, each._replace(bolts=None)) for each in (option, miss.option))
        ratios = [new / old if old else 0.0 if of_joints else before.A / after.A]
        if not (miss.is_axial or of_joints):
            ratios += [before.A / after.A, before.I_weak / after.I_weak, before.I_strong / after.I_strong]
            ratios += [0.0] * (miss.option.work != "new" == option.work and bool(drawn.bends or drawn.corrosion))
        return min(ratios)

    @staticmethod
    def _fits(option: Option, demands: list[Demand]) -> bool:
        return option.bolts is None or all(option.bolts.diameter <= demand.largest_bolt for demand in demands)
