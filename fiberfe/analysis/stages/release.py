"""Handing the forces of a part that is gone over to the rest of the structure."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from fiberfe.analysis.solvers.newton import MOST_ITERATIONS, ROUNDING, TOLERANCE, TRUST_RADIUS, Newton, Point
from fiberfe.analysis.solvers.relaxation import is_stable, settle
from fiberfe.analysis.solvers.step_rules import CLEAR_FALL, CUT, FAR
from fiberfe.analysis.stages.plan import remaining
from fiberfe.analysis.system.assembly import Assembly, Configuration
from fiberfe.analysis.system.breaks import Break, Breaks, gives_way
from fiberfe.analysis.system.loads import Loads
from fiberfe.analysis.system.mechanisms import Mechanism
from fiberfe.analysis.system.remains import Remains
from fiberfe.analysis.system.residual import Residual
from fiberfe.elements.layout import END
from fiberfe.model.cases import DOFS, Until


def out_of_balance(residual: Residual, at: Configuration, factor: float) -> tuple[Loads, float]:
    """The forces that nothing carries now, as loads; and their size as an `Iterate.error`."""
    last, mesh = residual.evaluate(at, factor), residual.assembly.mesh
    return replace(Loads.none(mesh), released=last.unbalanced * mesh.free), last.error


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

    assembly: Assembly
    remains: Remains
    breaks: Breaks
    should_stop: Callable[[], bool]
    constant: Loads
    growing: Loads
    """Both lose what acted on the spans that are lost."""
    parts: list[tuple[Break, float]] = field(default_factory=list)
    """What gave way, in order, each with the load factor then."""
    rest: Point | None = None
    """Where the structure came to rest, if it did."""
    mechanism: Mechanism | None = None
    is_spent: bool = False
    """Whether nothing is left that carries the growing loads."""
    has_slid: bool = False
    iterations: int = 0

    @property
    def has_lost_something(self) -> bool:
        """A bar that buckles sheds nothing at first."""
        return any(part.cause != "truss buckling" for part, _ in self.parts)

    def follow(self, start: Point, is_driven: bool) -> None:
        """From a committed point at which a part is at its strength. Others may give way as they take over its load."""
        assembly, self.rest = self.assembly, start
        while (point := self.rest) is not None and gives_way(point.usage):
            assembly.evaluate(point.at)
            self.parts.append((part := self.breaks.part(int(np.argmax(point.usage))), point.factor))
            assembly.change(condition := self.remains.completed(self.breaks.after(part)))
            self.constant = self.constant.without(assembly.mesh, condition.lost_spans)
            self.growing = self.growing.without(assembly.mesh, condition.lost_spans)
            self.rest = self._released(point)
        self.mechanism = self.remains.mechanism(assembly, self.constant, self.growing)
        kept = self.rest.factor / start.factor if self.rest is not None and start.factor else -1.0
        is_loose = self.mechanism is not None and (self.rest is None or (kept < CLEAR_FALL and not is_driven))
        self.is_spent = is_loose or not self.growing.act(assembly.mesh)
        if self.is_spent and self.rest is not None:
            # Below zero, it is only the testing machine that holds the mechanism up under the constant loads.
            self.rest = replace(self.rest, factor=0.0) if kept > -CLEAR_FALL else None

    def slide(self, until: Until) -> None:
        """Move a mechanism on to a target displacement, if it goes there."""
        assembly, point, self.rest = self.assembly, self.rest, None
        control, newton = np.zeros(assembly.mesh.dof_count), self._newton(self.constant)
        node = np.array(assembly.mesh.topology.node_index[str(until.node)])
        control[assembly.mesh.points.dofs(node)[DOFS.index(until.dof or "ux")]] = 1.0
        for _ in range(MOST_ITERATIONS):
            if point is None or abs(point.factor) > CLEAR_FALL * abs(self.parts[-1][1]) or gives_way(point.usage):
                break
            if abs(left := remaining(until, assembly, point.at)) <= ROUNDING**1.5 * assembly.mesh.size:
                self.rest, self.has_slid = replace(point, factor=0.0), True
                assembly.commit()
                break
            point = settle(newton, newton.evaluate(point.at, 0.0), control, left)
        self.iterations += newton.iterations

    def _newton(self, constant: Loads) -> Newton:
        residual = Residual(self.assembly, self.remains.idle(self.assembly.condition), constant, self.growing)
        return Newton(residual, TOLERANCE, self.should_stop, self.breaks.usage)

    def _released(self, point: Point) -> Point | None:
        """A share at a time, so that yield and slip follow their course. It ends early where another part gives way."""
        residual = self._newton(self.constant).residual
        forces, error = out_of_balance(residual, point.at, point.factor)
        control, left, share = residual.work_control(point.at), 1.0, 1.0 if error < CLEAR_FALL else 1 / FAR
        while share > CLEAR_FALL**2:
            newton = self._newton(self.constant.plus(-(held := max(left - share, 0.0)), forces))
            found = come_to_rest(newton, point.at, point.factor, control)
            self.iterations += newton.iterations
            if found is None:
                start = newton.start(point.at, point.factor)
                if not is_stable(start.unstable_modes, control, start.tangent):  # it falls however little is released
                    return None
                share *= CUT**2
            elif not held or gives_way(found.usage):
                return found
            else:
                point, left, share = found, held, min(share / CUT, 1 / FAR)
        return None
