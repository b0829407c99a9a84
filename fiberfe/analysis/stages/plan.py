"""What a stage does: which loads it adds, how far it goes, and in what steps."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from math import inf

import numpy as np

from fiberfe.analysis.solvers.newton import ROUNDING, TOLERANCE, Point
from fiberfe.analysis.solvers.step_rules import GROWTH
from fiberfe.analysis.solvers.stepping import Goal, at_load_factor
from fiberfe.analysis.system.assembly import Assembly, Configuration
from fiberfe.analysis.system.loads import Loads
from fiberfe.errors import ModelError
from fiberfe.model.cases import DOFS, Case, Protocol, Until

DEFAULT_DROP = 0.2
DEFAULT_HOLD_POINTS = (0.5, 0.75, 0.9, 0.95, 1.0)
_ROUGH_TOLERANCE = 3e-3
"""It finds a peak well within the least difference that the search heeds."""
_LEG_STEP = 2.0
"""Times the usual step. It changes the energy of a loop by a few parts in a thousand."""
_THERE = Goal(lambda _: 0.0, is_target=True)


@dataclass(frozen=True)
class Plan:
    until: Until
    step: float = 1.0
    hold_points: tuple[float, ...] = ()
    is_driven: bool = False
    """Moving supports are all that grows."""
    ends_at_first_peak: bool = False
    """Whatever the structure might carry after it has snapped."""
    enough: float = inf
    """A load factor beyond which an elastic structure need not go. Unlike a target, it has no bearing on the steps."""
    tolerance: float = TOLERANCE
    breaks: bool = True
    """Whether parts give way. Otherwise the load at which they would is noted, and the path goes on to the members'."""
    protocol: Protocol | None = None
    direction: float = 1.0
    """-1 where the growing loads lessen the displacement that a protocol controls."""
    sense: float = 1.0
    """-1 to reverse the growing loads."""
    is_recorded: bool = True
    """Otherwise the run has a strength and a way of failing, but no result."""

    @classmethod
    def of(cls, case: Case, pushes: bool, moves_supports: bool, is_design: bool) -> "Plan":
        """To collapse; but only up to the full load where it is taken off again, or where no force grows."""
        until = case.until or Until()
        if case.protocol is not None:
            until = until.replace(drop=until.drop or (DEFAULT_DROP if case.protocol.load_factors else None))
        elif until.drop is None and until.load_factor is None and until.displacement is None:
            until = until.replace(drop=DEFAULT_DROP, load_factor=1.0 if case.unload or not pushes else None)
        holds = DEFAULT_HOLD_POINTS * (case.protocol is None) if case.hold_points is None else case.hold_points
        step, is_driven = case.step / 2 if case.thorough else case.step, moves_supports and not pushes
        plan = cls(until, step, tuple(sorted(holds)), is_driven, protocol=case.protocol)
        return replace(plan, ends_at_first_peak=is_design and not plan.goes_to_a_place)

    @property
    def has_a_displacement(self) -> bool:
        """As its target."""
        return self.until.displacement is not None or bool(self.protocol and self.protocol.displacements)

    @property
    def goes_to_a_place(self) -> bool:
        return self.has_a_displacement or self.is_driven

    def one_way(self) -> list["Plan"]:
        """For each sense in which a protocol loads the structure, a push as far as it goes that way."""
        if self.protocol is None:
            return [self]
        plans = []
        for sign in (1.0, -1.0):
            if (reach := max(sign * turn for turn in self.protocol.turns)) > 0:
                until = self.until_at(reach if self.protocol.load_factors else sign * reach)
                plans.append(replace(self, until=until, protocol=None, sense=sign * self.direction))
        return plans

    def until_at(self, turn: float) -> Until:
        """Unlike a model's own, it may be zero or below."""
        assert self.protocol is not None
        place = {"node": self.protocol.node, "dof": self.protocol.dof, "displacement": turn}
        return self.until.model_copy(update={"load_factor": turn} if self.protocol.load_factors else place)

    def rough(self, drop: float | None) -> "Plan":
        """For a run that has only to find about where its first peak is."""
        until = self.until.replace(drop=drop)
        return replace(self, until=until, step=GROWTH, hold_points=(), tolerance=_ROUGH_TOLERANCE)

    def in_full(self, step: float = GROWTH) -> "Plan":
        """For loads that are simply put on or taken off."""
        until = Until(drop=DEFAULT_DROP, load_factor=1.0, plastic_strain=self.until.plastic_strain)
        return Plan(
            until, step, ends_at_first_peak=self.ends_at_first_peak, breaks=self.breaks, is_recorded=self.is_recorded
        )


class Kind(Enum):
    PRETENSION = auto()
    CONSTANT = auto()
    TENSIONING = auto()
    FITTING = auto()
    REMOVAL = auto()
    GROWING = auto()
    UNLOADING = auto()


@dataclass(frozen=True)
class Stage:
    """`loads`, times a load factor, are added to those that the structure has.

    The solver's own factor rises from zero or above: it is the load factor, from the `origin`, in the `sense`."""

    kind: Kind
    loads: Loads
    plan: Plan
    members: tuple[str, ...] = ()
    """Those that it fits, tightens or removes."""
    factor: float = 0.0
    """The load factor at its start."""
    sense: float = 1.0
    distance: float | None = None
    """To a target displacement, from where the structure set out for it."""

    @property
    def origin(self) -> float:
        """Zero, unless the load is first taken off."""
        return self.factor if self.sense * self.factor < -ROUNDING else 0.0

    def own(self, load_factor: float) -> float:
        return self.sense * (load_factor - self.origin)

    def load_factor(self, own: float) -> float:
        return self.origin + self.sense * own + 0.0

    def toward(self, turn: float, assembly: Assembly, at: Configuration) -> "Stage":
        """The leg of its protocol from where the structure is."""
        plan = replace(self.plan, until=self.plan.until_at(turn), step=_LEG_STEP * self.plan.step)
        if plan.until.displacement is None:
            return replace(self, plan=plan, sense=-1.0 if turn < self.factor else 1.0)
        distance = remaining(plan.until, assembly, at)
        return replace(self, plan=plan, sense=plan.direction * (-1.0 if distance < 0 else 1.0), distance=distance)

    def setting_out(self, assembly: Assembly, start: Point) -> "Stage":
        """With its `distance`."""
        if self.plan.until.displacement is None or self.distance is not None:
            return self
        until, distance = self.plan.until, remaining(self.plan.until, assembly, start.at)
        rates, (node, component) = node_rates(assembly, start.tangent), place_of(until, assembly, self.loads)
        # A small movement may well reverse as the structure buckles; one of the largest will not.
        if (
            -np.sign(distance) * rates[node, component]
            > np.abs(rates[:, :3] if component < 3 else rates[:, 3:]).max() / 2
        ):
            raise ModelError(
                f"until: the loads move node '{until.node}' the other way in {until.dof}, so it cannot come to "
                f"{until.displacement:g}; check the sign"
            )
        return replace(self, distance=distance)

    def goals(self, assembly: Assembly) -> list[Goal]:
        """Its hold points, and the targets that were asked for."""
        until, distance = self.plan.until, self.distance
        goals = [at_load_factor(own, is_target=False) for own in map(self.own, self.plan.hold_points) if own > 0]
        if until.load_factor is not None:
            own = self.own(until.load_factor)
            goals.append(at_load_factor(own, is_target=True) if own > 0 else _THERE)
        if distance is not None:
            is_there = abs(distance) <= TOLERANCE * abs(until.displacement or ROUNDING)
            goals.append(
                _THERE if is_there else Goal(lambda point: -remaining(until, assembly, point.at) / distance, True)
            )
        return goals


def node_rates(assembly: Assembly, change: np.ndarray) -> np.ndarray:
    return assembly.small_movements(change, np.arange(len(assembly.mesh.structure.points)))


def place_of(target: Until | Protocol, assembly: Assembly, growing: Loads) -> tuple[int, int]:
    """The node and the component that a target displacement is of."""
    assert target.node is not None and target.dof is not None
    node, component = assembly.mesh.topology.node_index[target.node], DOFS.index(target.dof)
    if not assembly.mesh.can_move(node, component, growing.movement):
        key = "until" if isinstance(target, Until) else "protocol"
        raise ModelError(f"{key}: node '{target.node}' cannot move in {target.dof}; it is held or unconnected")
    return node, component


def remaining(until: Until, assembly: Assembly, at: Configuration) -> float:
    assert until.node is not None and until.dof is not None and until.displacement is not None
    mesh, component = assembly.mesh, DOFS.index(until.dof)
    target = until.displacement * (mesh.structure.units.length_in_mm if component < 3 else 1.0)
    return float(target - assembly.movements(at, np.array([mesh.topology.node_index[until.node]]))[0, component])
