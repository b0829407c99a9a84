"""Newton's method for one point of the path, with the load factor as one more unknown.

A line search would hold every element back for the sake of one. So the linearisation is mixed instead: each element is
linearised where the last iteration predicted it, and its forces are extrapolated. The equilibrium is the same.

Changes are measured in scaled deformations, which are one at about the yield strain.

The mixed linearisation is akin to the mixed integration point (MIP) Newton method of Magisano, Leonetti and Garcea.
The constraint is met by bordering, with two solutions from one factorisation (Batoz and Dhatt).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fiberfe.analysis.system.assembly import Configuration, largest
from fiberfe.analysis.system.residual import Iterate, Residual
from fiberfe.elements.cable import JUST_TAUT

TOLERANCE, _AMONG_BOLTS = 1e-6, 1e-4
"""Of `Iterate.error`. Where bolts come to bear the last digits come slowly, and a limit point needs only the second."""
ROUNDING = 1e-9
"""An error or a correction as small as this is noise. A target is met so closely."""
MOST_ITERATIONS = 25
"""Of any search that halves its error each time, which is then near rounding."""
_PATIENCE = 4
"""Iterations that may pass without halving the error, or be cut short, as while bolts take up their slip."""
TRUST_RADIUS = 0.3
"""A correction is cut to this size, or its predictor's, and to as many radians: further on the tangent means little."""
SMALL = 0.03
"""A change within which the tangent stays as it is."""


class Interrupted(Exception):
    """The user asked the analysis to stop."""


@dataclass(frozen=True)
class Point:
    """An equilibrium, and the way in which the path leaves it."""

    at: Configuration
    factor: float
    reactions: np.ndarray
    tangent: np.ndarray
    """The rate of the displacements with the load factor."""
    rates: np.ndarray
    """(elements, 6) that of the scaled deformations."""
    work_control: np.ndarray | None
    stretches: np.ndarray
    """Of the bars' chords, scaled."""
    unstable_modes: int
    iterations: int
    linearisations: tuple[np.ndarray, ...]
    usage: np.ndarray
    """How near each part is to giving way."""

    @cached_property
    def rate(self) -> float:
        return largest(self.rates)


class Newton:
    """`iterations` counts the tangents that were factored."""

    def __init__(
        self,
        residual: Residual,
        tolerance: float,
        should_stop: Callable[[], bool],
        usage: Callable[[], np.ndarray] = lambda: np.zeros(0),
    ) -> None:
        self.residual, self.assembly, self.tolerance, self._usage = residual, residual.assembly, tolerance, usage
        self._should_stop, self.iterations, self.is_rough = should_stop, 0, tolerance > TOLERANCE
        mesh = residual.assembly.mesh
        self._imposed = residual.imposed_strains * mesh.ends["deformation_scales"][: mesh.bar_count, 0]

    def evaluate(self, at: Configuration, factor: float, change: np.ndarray | None = None) -> Iterate:
        if self._should_stop():
            raise Interrupted
        return self.residual.evaluate(at, factor, change)

    def linearise(self, last: Iterate) -> int:
        """Factor the tangent, and count its unstable modes."""
        self.iterations += 1
        self.residual.factor_tangent(last)
        return self.assembly.solver.unstable_modes(self.residual.is_conservative)

    def point(self, last: Iterate, tangent: np.ndarray, unstable_modes: int, iterations: int) -> Point:
        assembly, control = self.assembly, self.residual.work_control(last.at)
        reactions, rates = -last.unbalanced * assembly.mesh.held, self._with_imposed(assembly.straining(tangent), 1)
        if not rates.any():  # supports that no member is left to feel must still set the size of a step
            rates[0, 0] = np.abs(tangent).max() / assembly.mesh.size
        kept = tuple(each.view(np.uint8).copy() for each in assembly.linearisations)
        way_on = tangent, rates, control, assembly.stretches(), unstable_modes, iterations, kept, self._usage()
        return Point(last.at, float(last.factor), reactions, *way_on)

    def start(self, at: Configuration, factor: float) -> Point:
        """From an equilibrium. A cable that is on the point of being taut counts as taut."""
        cables, last = self.assembly.cables, self.residual.evaluate(at, factor)
        if (poised := np.abs(self.assembly.slackness()) < JUST_TAUT).any():
            cables["slack_share"] = poised
            last = self.residual.evaluate(at, factor)
        modes = self.linearise(last)
        point = self.point(last, self.residual.directions(last)[1], modes, 1)
        cables["slack_share"] = 0.0
        return point

    def deformation(self, start: Point, end: Point) -> np.ndarray:
        """Of a step. A chord's stretch is taken as it is, since its turning would swamp it."""
        found = self.assembly.straining(end.at.displacements - start.at.displacements)
        found[: len(end.stretches), 0] = end.stretches - start.stretches
        return self._with_imposed(found, end.factor - start.factor)

    def _with_imposed(self, deformations: np.ndarray, factor: float) -> np.ndarray:
        axial, imposed = deformations[: len(self._imposed), 0], factor * self._imposed
        np.copyto(axial, imposed, where=np.abs(imposed) > np.abs(axial))
        return deformations

    def size(self, change: np.ndarray) -> float:
        """A cable's strain counts for nothing, since its tangent holds however far it is stretched."""
        found = self.assembly.deformations(change)
        found[self.assembly.mesh.cables] = 0.0
        return max(largest(found), self.assembly.largest_turn(change))

    def solve(
        self,
        here: Point,
        predictor: np.ndarray,
        extra: float,
        control: np.ndarray | None,
        is_target: bool = False,
        patience: int = _PATIENCE,
    ) -> Point | None:
        """Move by a predictor and an `extra` load factor, and correct at constant `control` times the displacements.

        With no control the load is held, and an unstable iterate is left downhill, as a real structure would."""
        for own, kept in zip(self.assembly.linearisations, here.linearisations, strict=True):
            own.view(np.uint8)[:] = kept
        if control is None and not self.residual.growing.movement.any():  # slack cables can make it endless
            predictor = predictor / max(1.0, self.assembly.largest_turn(predictor) / TRUST_RADIUS)
        last = self.evaluate(here.at.moved(predictor), here.factor + extra, predictor)
        length, size = self.size(predictor), np.inf
        # Near a limit point forces all but balance far from the path, so the correction must be small too.
        radius, near = max(TRUST_RADIUS, length), min(SMALL, TRUST_RADIUS * length or SMALL)
        errors, modes, tangent, unstable, cuts = [np.inf], 0, here.tangent, 0, 0
        tolerance, is_exact = self.tolerance, is_target and not self.is_rough
        for iteration in range(1, MOST_ITERATIONS * patience // _PATIENCE + 1):
            if not np.isfinite(last.error):
                return None
            is_true = not self.assembly.linearisations.joints["falls_short"].any()
            tolerance = tolerance if is_true else max(tolerance, _AMONG_BOLTS)
            is_balanced = is_true and last.error < (ROUNDING if is_exact else tolerance)
            if is_balanced and self.is_rough and here.work_control is not None and last.factor:
                # The forces in a shallow structure dwarf its loads, so the load factor's own error is tested too.
                free = tangent * self.assembly.mesh.free
                is_balanced = abs(last.unbalanced @ free) < tolerance * abs(last.factor * here.work_control @ free)
            if is_balanced and size < near and tolerance > TOLERANCE:  # the last factors serve for the way on
                return self.point(last, tangent, modes, iteration)
            modes = self.linearise(last)
            change, tangent = self.residual.directions(last)
            extra = 0.0 if control is None else -(control @ change) / (control @ tangent)
            change += extra * tangent
            if not np.isfinite(size := self.size(change)):
                return None
            has_stagnated = last.error > min(errors) / 2 and size < (near if last.error < tolerance else ROUNDING)
            has_stagnated |= min(errors) / 2 < last.error < TOLERANCE * (iteration > patience)
            if (is_balanced and size < near) or (is_true and has_stagnated):
                return self.point(last, tangent, modes, iteration)
            errors.append(last.error)
            if len(errors) > 2 * patience and min(errors[-patience:]) > min(errors[:-patience]) / 2:
                return None
            if control is None and modes and (unstable := unstable + 1) > 1:  # the first may be the predictor's doing
                if size > radius:
                    return None
                size = self.size(change := self.residual.directions(last, definite=True)[0])
            elif control is not None and size > MOST_ITERATIONS * radius:
                return None
            reach = 1 / max(1.0, self.assembly.largest_turn(change) / TRUST_RADIUS, size / radius)
            if (cuts := cuts + (reach < 1)) == patience:
                return None
            last = self.evaluate(last.at.moved(reach * change), last.factor + reach * extra, reach * change)
        return None
