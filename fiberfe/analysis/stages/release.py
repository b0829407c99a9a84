"""Handing the forces of a part that is gone over to the rest of the structure."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from fiberfe.analysis.solvers.newton import TOLERANCE, TRUST_RADIUS, Newton, Point
from fiberfe.analysis.solvers.relaxation import settle
from fiberfe.analysis.solvers.step_rules import CLEAR_FALL, CUT, FAR
from fiberfe.analysis.system.assembly import Assembly, Configuration
from fiberfe.analysis.system.breaks import Break, Breaks, gives_way
from fiberfe.analysis.system.loads import Loads
from fiberfe.analysis.system.remains import Remains
from fiberfe.analysis.system.residual import Residual
from fiberfe.elements.layout import END


def out_of_balance(residual: Residual, at: Configuration, factor: float) -> tuple[Loads, float]:
    """The forces that nothing carries now, as loads; and their size as an `Iterate.error`."""
    last, mesh = residual.evaluate(at, factor), residual.assembly.mesh
    return replace(Loads.none(mesh), direct=last.unbalanced * mesh.free), last.error


def come_to_rest(newton: Newton, at: Configuration, factor: float, control: np.ndarray | None) -> Point | None:
    """A stable equilibrium nearby, which is committed. One far off is that of a structure which has fallen over."""
    assembly = newton.assembly
    if (point := settle(newton, newton.evaluate(at, factor), control, 0.0)) is None:
        return None
    moved = (point.at.displacements - at.displacements)[: END * len(at.rotations)].reshape(-1, END)[:, :3]
    if np.abs(moved).max() > TRUST_RADIUS * assembly.mesh.size:
        return None
    assembly.commit()
    return point


@dataclass
class Aftermath:
    """Of a break, as in a stiff testing machine: the displacement under the growing loads stays, and they fall."""

    constant: Loads
    growing: Loads
    """Both without what acted on the spans that were lost."""
    parts: list[tuple[Break, float]] = field(default_factory=list)
    """What gave way, in order, each with the load factor then."""
    rest: Point | None = None
    """Where the structure came to rest, if it did."""
    iterations: int = 0

    @property
    def has_lost_something(self) -> bool:
        """A bar that buckles sheds nothing at first."""
        return any(part.cause != "truss buckling" for part, _ in self.parts)

    def follow(
        self, assembly: Assembly, remains: Remains, breaks: Breaks, point: Point, should_stop: Callable[[], bool]
    ) -> None:
        """From a committed point at which a part is at its strength. Others may give way as they take over its load."""
        self.rest = point
        while self.rest is not None and gives_way(self.rest.usage):
            point = self.rest
            assembly.evaluate(point.at)
            self.parts.append((part := breaks.part(int(np.argmax(point.usage))), point.factor))
            assembly.change(condition := remains.completed(breaks.after(part)))
            self.constant, self.growing = (
                loads.without(assembly.mesh, condition.lost_spans) for loads in (self.constant, self.growing)
            )
            residual = Residual(assembly, remains.idle(condition), self.constant, self.growing)
            self.rest = self._released(residual, point, breaks, should_stop)

    def _released(
        self, residual: Residual, point: Point, breaks: Breaks, should_stop: Callable[[], bool]
    ) -> Point | None:
        """A share at a time, so that yield and slip follow their course. It ends early where another part gives way."""
        forces, error = out_of_balance(residual, point.at, point.factor)
        control, left, share = residual.work_control(point.at), 1.0, 1.0 if error < CLEAR_FALL else 1 / FAR
        while share > CLEAR_FALL**2:
            held = max(left - share, 0.0)
            partly = Residual(residual.assembly, residual.idle, self.constant.plus(-held, forces), self.growing)
            newton = Newton(partly, TOLERANCE, should_stop, breaks.usage)
            found = come_to_rest(newton, point.at, point.factor, control)
            self.iterations += newton.iterations
            if found is None:
                share *= CUT**2
            elif not held or gives_way(found.usage):
                return found
            else:
                point, left, share = found, held, min(share / CUT, 1 / FAR)
        return None
