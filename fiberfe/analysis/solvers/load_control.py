"""Load-controlled steps, which pass over the slipping of single bolts. A tower has too many to follow each."""

import numpy as np

from fiberfe.analysis.solvers.newton import Newton, Point
from fiberfe.analysis.solvers.step_rules import CUT, DEFORMATION_STEP
from fiberfe.analysis.solvers.stepping import Step, take_step
from fiberfe.analysis.system.assembly import largest

_SHORTEST = 0.03
"""Of the load. Where steps must be shorter, a limit point is near."""
_DEPARTURE = 0.3
"""A step that strays from its tangents by more than this share may hide a snap, as a held load cannot show one."""


class LoadControl:
    """Once its steps have had to be cut to next to nothing, it leaves the rest of the path to arc length."""

    def __init__(self, newton: Newton, scale: float) -> None:
        self._newton, self._scale, self._limit = newton, scale, np.inf
        mesh = newton.assembly.mesh
        self._bolted = np.append(np.zeros(mesh.bar_count, bool), mesh.connector_records["joint"]["stations"] > 0)
        self._others, self._stiff = np.flatnonzero(~self._bolted), ~self._bolted
        """The elements that take up neither slip nor slack."""
        self._stiff[mesh.cables] = False

    def _largest(self, deformations: np.ndarray) -> float:
        return largest(deformations.take(self._others, 0))

    def length(self, here: Point, deformed: np.ndarray, most: float) -> float | None:
        """Of the next step, in load factor. `deformed` is the scaled deformation so far."""
        aim = DEFORMATION_STEP * np.sqrt(self._scale) * max(1.0, self._largest(deformed))
        longest = min(most, aim / (self._largest(here.rates) + 1e-300))
        extra = min(longest, self._limit)
        return extra if extra > _SHORTEST * (here.factor + longest) else None

    def step(self, here: Point, extra: float, deformed: np.ndarray, is_target: bool) -> Step | None:
        step = take_step(self._newton, here, extra * here.tangent, extra, None, is_target)
        if step is None or step.point.unstable_modes or self._hides_a_turn(here, step, extra, deformed, is_target):
            self._limit = CUT * min(extra, self._limit)
            return None
        self._limit /= np.sqrt(CUT)
        return step

    def _hides_a_turn(self, here: Point, step: Step, extra: float, deformed: np.ndarray, is_target: bool) -> bool:
        """Whether it strays from its tangents: in one member, in the work of them all, or in that of one joint.

        The last step of a trial has only to show that the load is carried, so it may lie anywhere between the two."""
        ends_a_trial, expected = is_target and self._newton.is_rough, extra * here.rates
        if ends_a_trial:
            at_the_end = extra * step.point.rates
            expected = np.clip(step.deformation, np.minimum(expected, at_the_end), np.maximum(expected, at_the_end))
        departure = step.deformation - expected
        if self._largest(departure) > _DEPARTURE * max(1.0, self._largest(deformed + step.deformation)):
            return True
        if largest(departure.compress(self._bolted, 0)) > 1:
            return True
        assembly, change = self._newton.assembly, step.point.at.displacements - here.at.displacements
        forces, changes = (
            assembly.end_forces,
            (change, change - extra * here.tangent, change - extra * step.point.tangent),
        )
        whole, first, last = (assembly.works(forces, each) for each in changes)
        works = first[self._stiff].sum(), last[self._stiff].sum()
        only_softens = ends_a_trial and works[0] >= 0 >= works[1]
        if not only_softens and np.abs(works).max() > _DEPARTURE * np.abs(whole[self._stiff]).sum():
            return True
        # The curve must show a slip that is a good part of the elastic movement up to yield.
        slip, elastic = np.abs(first[self._bolted]).max(initial=0), abs(np.sum(whole - first))
        return not self._newton.is_rough and slip * extra * self._largest(here.rates) > _DEPARTURE**2 * elastic
