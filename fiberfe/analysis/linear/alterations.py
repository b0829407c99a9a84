"""A first-order model, taken through the additions and removals that lead up to a case's growing loads."""

from collections.abc import Collection, Sequence

from fiberfe.analysis.linear.first_order import FirstOrder
from fiberfe.analysis.system.assembly import Assembly, Configuration
from fiberfe.analysis.system.condition import Condition, spans_of_members
from fiberfe.analysis.system.fitting import fit
from fiberfe.analysis.system.loads import Loads, case_loads
from fiberfe.analysis.system.mechanisms import IdleSpins, Mechanism, stability
from fiberfe.analysis.system.remains import Remains
from fiberfe.errors import MechanismError
from fiberfe.model.cases import Case
from fiberfe.structure.sequence import Alteration


class Altered:
    """Where a removal leaves a `mechanism`, the model stays as it was before that removal."""

    def __init__(self, assembly: Assembly, idle: IdleSpins, remains: Remains, steps: Sequence[Alteration]) -> None:
        self.first, self._remains, self._is_altered = FirstOrder(assembly, idle), remains, bool(steps)
        self._tightening = Loads.none(assembly.mesh)
        self.mechanism: Mechanism | None = None
        for number, step in enumerate(steps):
            if self.mechanism is None:
                self._follow(step, is_first=not number)
        if steps:
            self.first.factor()

    def loads(self, case: Case) -> tuple[Loads, Loads]:
        """The constant and the growing ones, on what is in place and with its cables tightened."""
        constant, growing = case_loads(self.first.assembly, case)
        if not self._is_altered:
            return constant.plus(1.0, self.first.tightening(constant)), growing
        return self._in_place(constant.plus(1.0, self._tightening)), self._in_place(growing)

    def _follow(self, step: Alteration, is_first: bool) -> None:
        assembly, (changes, case) = self.first.assembly, step
        mesh, case = assembly.mesh, case.replace(analysis="linear")
        if is_first:
            self._require_standing(changes.absent, case)
            self._tighten(mesh.structure.members.keys() - changes.absent, case)
        if changes.added:
            constant, lost = self.loads(case)[0], assembly.condition.lost_elements(mesh)
            self.first.factor()
            at = Configuration(self.first.solve(constant), assembly.rest.rotations, constant.imposed)
            self._require_standing(changes.absent.difference(changes.added), case)
            if (new := lost & ~assembly.condition.lost_elements(mesh)).any():
                fit(assembly, at, new, linear=True)
            self._tighten(changes.added, case)
        if changes.removed:
            self.mechanism = self._leave_out(changes.absent_at_the_end, *case_loads(assembly, case))
            if self.mechanism is not None:
                self._require_standing(changes.absent.difference(changes.added), case)

    def _require_standing(self, absent: frozenset[str], case: Case) -> None:
        if mechanism := self._leave_out(absent, case_loads(self.first.assembly, case)[0]):
            raise MechanismError(f"the structure is a mechanism without the members that are added: {mechanism.words}")

    def _leave_out(self, absent: frozenset[str], *loads: Loads) -> Mechanism | None:
        assembly = self.first.assembly
        condition = self._remains.completed(Condition(spans_of_members(assembly.mesh, absent)))
        assembly.change(condition, holds_mechanisms=False)
        self.first = FirstOrder(assembly, stability(assembly)[0])
        return self._remains.mechanism(assembly, *map(self._in_place, loads))

    def _tighten(self, members: Collection[str], case: Case) -> None:
        self._tightening = self._tightening.plus(1.0, self.first.tightening(self.loads(case)[0], members))

    def _in_place(self, loads: Loads) -> Loads:
        assembly = self.first.assembly
        return loads.without(assembly.mesh, assembly.condition.lost_spans)
