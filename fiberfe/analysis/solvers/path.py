"""Following the equilibrium path with automatic steps: by load while that is safe, and then by arc length.

While the structure is stable, the constraint is the displacement under the loads. Past a limit point it is the
deformation of the elements that deform fastest: that follows snap-back, and elastic unloading cannot satisfy it.
A sound point has no negative pivot while the load rises, and one while it falls (Sylvester's law of inertia).
A path that keeps forking, as between the equal modes of a square column, is left to settle in growing steps.
"""

from collections import Counter, deque
from collections.abc import Iterator

import numpy as np

from fiberfe.analysis.solvers import step_rules as rules
from fiberfe.analysis.solvers.load_control import LoadControl
from fiberfe.analysis.solvers.newton import MOST_ITERATIONS, SMALL, Newton, Point
from fiberfe.analysis.solvers.relaxation import settle, unstable_direction
from fiberfe.analysis.solvers.step_rules import CLEAR_FALL, CUT, DEFORMATION_STEP, FAR, GROWTH, LOAD_STEP, Evidence
from fiberfe.analysis.solvers.stepping import Goal, Step, land, take_step
from fiberfe.analysis.system.assembly import largest

_PATIENCE = 4
"""After so many tries or steps that get nowhere, a shorter step will not help, and the structure is left to settle."""
_BARELY_TAUT = 1e-5
"""A cable with less strain may go slack at once. The first step is about large enough to give it so much."""
_LONGEST_SETTLING = 0.05
"""As a share of the displacement so far. A longer one could pass over a trough and a second peak."""


class Stalled(Exception):
    """No further equilibrium was found. The message says why."""


class Path:
    """Iterating over it gives the steps. Each is committed only when the next is asked for, or when the path ends.

    `scale` is a multiple of the usual size of a step. Where it `falls_roughly`, a fall after yield need only show
    whether the load comes back."""

    def __init__(
        self, newton: Newton, start: Point, goals: list[Goal], drop: float | None, scale: float, falls_roughly: bool
    ) -> None:
        self._newton, self._assembly, self._goals, self._drop = newton, newton.assembly, list(goals), drop
        self._scale, self._falls_roughly, self._load_control = scale, falls_roughly, LoadControl(newton, scale)
        self.here = self._before = self._origin = start
        self._recent: deque[tuple[float, float, bool]] = deque(maxlen=_PATIENCE)
        self._heading, self._settlings, self._size = 1, 0, SMALL
        self._met_a_fork = self._was_local = self._has_ended = self.is_at_bifurcation = self._is_falling_away = False
        self._deformed, self._so_far = start.factor * start.rates, 1.0
        self._local_control = self._assembly.local_control(start.rates)
        self._expected = max(1 / start.rate, start.factor)
        """About the load factor at first yield."""
        self.peak = self._highest = start.factor
        cable_strains = self._assembly.responses["strains"][self._assembly.mesh.cables, 0]
        self._starts_slack = bool((cable_strains < _BARELY_TAUT).any())

    def __iter__(self) -> Iterator[Step]:
        missed = 0
        while not self._has_ended:
            if (step := self._next_step()) is None:
                raise Stalled("no equilibrium was found beyond the last step")
            if (landed := self._stop_at_goals(step, insists=missed >= _PATIENCE or step.settled)) is None:
                self._size, missed = CUT * self._size, missed + 1
            else:
                yield landed
                self._accept(landed)
                missed = 0

    def _next_step(self) -> Step | None:
        if self.here is self._origin and self._starts_slack and (step := self._take_up_slack()) is not None:
            return step
        if self._is_crawling() and (step := self._settle()) is not None:
            return step
        return (self._escape() if self.is_at_bifurcation else self._by_load() or self._by_arc()) or self._settle()

    def _take_up_slack(self) -> Step | None:
        """Slack cables let a structure move a long way under the least load, of which the tangent knows nothing."""
        here, mesh, residual = self.here, self._assembly.mesh, self._newton.residual
        forces = self._assembly.largest_unbalance(residual.growing.vector(here.at), 0 * here.tangent)
        rate = max(forces / mesh.axial_stiffness[mesh.cables].min(), np.abs(residual.imposed_strains).max())
        if not rate:
            return None
        extra = min([_BARELY_TAUT / rate, *(goal.load_factor / FAR for goal in self._goals if goal.load_factor)])
        point = self._newton.solve(here, 0 * here.tangent, extra, None, patience=MOST_ITERATIONS)
        if point is None or point.unstable_modes:
            return self._settled_step(None, extra)
        deformation = self._newton.deformation(here, point)
        return Step(point, 1, deformation, 0.0, lambda part, _: self._settled_step(None, part * extra))

    def _is_crawling(self) -> bool:
        """Whether the last steps kept forking and changed nothing, as between equal modes."""
        if len(self._recent) < _PATIENCE:
            return False
        gained, deformed, forks = map(sum, zip(*self._recent, strict=True))
        is_level = abs(gained) < rules.AIMED_ERROR * self._highest
        return forks > 1 and is_level and deformed < DEFORMATION_STEP * self._so_far

    def _accept(self, step: Step) -> None:
        point = step.point
        forked = self._met_a_fork or step.settled or not step.is_regular
        self._recent.append((point.factor - self.here.factor, largest(step.deformation), forked))
        self._met_a_fork = False
        self._settlings = self._settlings + 1 if step.settled else self._settlings * self._is_crawling()
        self._assembly.commit()
        rose = self._heading > 0 and self.here.unstable_modes == 0
        self.is_at_bifurcation = point.unstable_modes > 0 and not step.is_regular and (rose or step.heading > 0)
        self._before, self.here, self._heading = self.here, point, step.heading
        self._deformed = self._deformed + step.deformation
        self._so_far = max(1.0, largest(self._deformed))
        if step.heading > 0:
            self._expected = max(self._expected, 1 / point.rate, point.factor)
        self._local_control = self._assembly.local_control(point.rates)
        self.peak, self._highest = max(self.peak, point.factor), max(self._highest, abs(point.factor))
        has_fallen = point.factor < (1 - CLEAR_FALL) * self.peak
        self._is_falling_away = self._falls_roughly and has_fallen and self._assembly.has_yielded()
        self._has_ended = any(goal.is_target and goal.is_met(point) for goal in self._goals)
        self._goals = [goal for goal in self._goals if not goal.is_met(point)]

    def _stop_at_goals(self, step: Step, insists: bool) -> Step | None:
        """None when the step has to be taken again, shorter. A target load is never passed."""
        may_overshoot = step.settled or (self._falls_roughly and self._assembly.has_yielded())
        if self._drop and self.peak > 0 and not may_overshoot:
            lowest = (1 - self._drop - rules.RIPPLE) * self.peak  # so that it has certainly fallen as far
            fall = Goal(lambda point: (lowest - point.factor) / self.peak, False)
            if fall.is_passed(step.point):
                step = land(fall, self.here, step) or step.again(1.0, False) or step
        for goal in self._goals:
            if not goal.is_passed(step.point):
                continue
            landed = land(goal, self.here, step)
            if landed is None and not insists:
                return None
            if landed is None and goal.load_factor is not None:
                landed = self._settled_step(None, goal.load_factor - self.here.factor)
            if landed is None and not (goal.is_target and goal.load_factor):
                landed = step.again(1.0, False)  # the structure jumps past it
            if landed is None:
                raise Stalled("the target could not be met")
            step = landed
        return step

    def _longest_load_step(self) -> float:
        """With the usual steps there are at least four up to a target."""
        load = self._expected if self._heading > 0 else self._highest / FAR
        targets = [self._scale * goal.load_factor / FAR for goal in self._goals if goal.load_factor and goal.is_target]
        return min([LOAD_STEP * load, *targets])

    def _aimed(self, extra: float) -> tuple[float, Goal | None]:
        """A step that would end near a goal, or beyond it, goes to the goal."""
        loads = [(goal.load_factor - self.here.factor, goal) for goal in self._goals if goal.load_factor]
        near = [entry for entry in loads if entry[0] < extra / (1 - LOAD_STEP)]
        return min(near, key=lambda entry: (entry[0], not entry[1].is_target), default=(extra, None))

    def _by_load(self) -> Step | None:
        here, most = self.here, np.sqrt(self._scale) * self._longest_load_step()
        if self._heading < 0 or here.unstable_modes or here.factor < self.peak:
            return None
        most = min(most, DEFORMATION_STEP / (self._assembly.largest_turn(here.tangent) + 1e-300))
        while True:
            length = self._load_control.length(here, self._deformed, most)
            extra, goal = self._aimed(length or min(self._size / here.rate, most))
            if length is None and goal is None:
                return None
            step = self._load_control.step(here, extra, self._deformed, bool(goal and goal.is_target))
            if step is not None and length is not None:
                self._size = max(largest(step.deformation) / 2, SMALL)
            if step is not None or length is None:
                return step

    def _by_arc(self) -> Step | None:
        """A sound step from a regular point, or None."""
        here, scale = self.here, self._scale * (GROWTH if self._is_falling_away else 1)
        by_spin = DEFORMATION_STEP / (self._assembly.largest_turn(here.tangent) + 1e-300)
        longest = min(here.rate * min(self._longest_load_step(), by_spin), 2 * DEFORMATION_STEP * self._so_far)
        size = self._size = min(self._size, scale * longest)
        is_stable, objections = not here.unstable_modes, Counter[rules.Rule | None]()
        # While the structure is stable, holding the loads' own displacement makes each step a minimisation.
        is_local = not is_stable or self._was_local
        for attempt in range(MOST_ITERATIONS):
            extra = self._heading * size / here.rate
            control = self._local_control if is_local else here.work_control
            step = take_step(self._newton, here, extra * here.tangent, extra, control)
            if step is None:
                rule, cut, is_local = None, CUT, not (is_stable and is_local)
            else:
                heeds_reactions = objections[rules.kinked_the_reactions] < 2 * _PATIENCE
                evidence = self._evidence(step, extra, size, scale, heeds_reactions)
                if (objection := rules.objection(evidence)) is None:
                    self._was_local = is_local
                    self._size = size * rules.growth(evidence, step.point.iterations, attempt > 0)
                    return step
                (rule, cut), is_local = objection, is_local or step.point.unstable_modes > 0
            size = cut * abs(extra) * here.rate
            objections[rule] += 1
            self._met_a_fork |= rule in (None, rules.unloaded, rules.grew_less_stable)
            patience = 2 if self._is_falling_away else _PATIENCE
            if objections[rule] >= (patience if rule in (None, rules.grew_less_stable) else MOST_ITERATIONS // 2):
                break
        self._size = max(size, CUT**2 * self._size)
        return None

    def _evidence(self, step: Step, extra: float, size: float, scale: float, heeds_reactions: bool) -> Evidence:
        here, heading = self.here, self._heading
        accuracy = CLEAR_FALL if self._is_falling_away else rules.PEAK_ACCURACY * max(1.0, scale)
        return Evidence(
            predicted=heading * extra,
            gained=heading * (step.point.factor - here.factor),
            end_slope=heading * step.end_slope,
            highest=max(self._highest, abs(step.point.factor)),
            allowed=accuracy * max(abs(here.factor), CLEAR_FALL * self._highest),
            size=size,
            deformation=largest(step.deformation),
            headings=(heading, step.heading),
            unstable_modes=(here.unstable_modes, step.point.unstable_modes),
            reaction_error=self._reaction_error(step) if heeds_reactions else 0.0,
            scale=scale,
        )

    def _reaction_error(self, step: Step) -> float:
        """By how much of their greatest the work of moving supports bends over this step and the last."""
        movement = self._newton.residual.growing.movement
        is_driven = movement.any() and self.here.work_control is None
        if self._before is self.here or not is_driven or not self._assembly.responses["inelastic"].any():
            return 0.0
        points = (self._before, self.here, step.point)
        slopes = np.diff([movement @ p.reactions for p in points]) / np.diff([p.factor for p in points])
        scale = max(abs(movement @ p.reactions) for p in points)
        return float(abs(np.diff(slopes)[0] * (step.point.factor - self.here.factor)) / scale) if scale else 0.0

    def _escape(self) -> Step | None:
        """Leave a bifurcation along its mode, on the side that carries less load."""
        if (mode := unstable_direction(self._assembly)) is None:
            return None
        here, control = self.here, self._assembly.local_control(self._assembly.deformations(mode))
        for size in DEFORMATION_STEP * CUT ** np.arange(_PATIENCE):
            steps = [take_step(self._newton, here, side * size * mode, 0.0, control) for side in (1, -1)]
            allowed = rules.AIMED_ERROR * abs(here.factor)
            if sound := [s for s in steps if s and s.is_regular and abs(s.point.factor - here.factor) < allowed]:
                self._size = size
                return min(sound, key=lambda step: step.point.factor).again(1.0, False)
        return None

    def _settle(self) -> Step | None:
        """Each time in a row that the structure has to settle, it is moved on further."""
        here, control = self.here, self.here.work_control
        so_far = elastic = max(abs(here.factor), CLEAR_FALL * self._expected)
        if control is not None:
            elastic *= abs(control @ self._origin.tangent)
            so_far = max(abs(control @ (here.at.displacements - self._origin.at.displacements)), elastic)
        linear = SMALL / here.rate * (1.0 if control is None else abs(control @ here.tangent))
        first = rules.PEAK_ACCURACY * elastic if self._heading > 0 else rules.AIMED_ERROR / 2 * so_far
        first = CLEAR_FALL * so_far if self._is_falling_away else first
        advance = min(first * GROWTH ** min(self._settlings, MOST_ITERATIONS), max(_LONGEST_SETTLING * so_far, linear))
        for multiple in (1, CUT**2 if self._settlings else FAR):
            if (step := self._settled_step(control, multiple * advance)) is not None:
                self._size = max(self._size, SMALL)
                return step
        return None

    def _settled_step(self, control: np.ndarray | None, advance: float) -> Step | None:
        newton, here = self._newton, self.here
        if (point := settle(newton, newton.evaluate(here.at, here.factor), control, advance)) is None:
            return None
        heading, deformation = -1 if point.unstable_modes else 1, newton.deformation(here, point)
        return Step(point, heading, deformation, 0.0, lambda part, _: self._settled_step(control, part * advance), True)
