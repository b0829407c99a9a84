"""A first-order model, taken through the additions and removals that lead up to a case's growing loads."""

from collections.abc import Collection, Sequence

from fiberfe.analysis.linear.first_order import FirstOrder
from fiberfe.analysis.system.assembly import Assembly, Configuration
from fiberfe.analysis.system.condition import Condition, spans_of_members
from fiberfe.analysis.system.fitting import fit
from fiberfe.analysis.system.loads import Loads, case_loads
from fiberfe.analysis.system.mechanisms import IdleSpins, Mechanism, stability
from fiberfe.analysis.system.remains import Remains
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

    def carried(self, constant: Loads, growing: Loads) -> tuple[Loads, Loads]:
        """A case's loads, on what is in place and with its cables tightened."""
        if not self._is_altered:
            return constant.plus(1.0, self.first.tightening(constant)), growing
        return self._tightened(constant), self._in_place(growing)

    def _follow(self, step: Alteration, is_first: bool) -> None:
        assembly, (changes, case) = self.first.assembly, step
        mesh, still_absent = assembly.mesh, changes.absent.difference(changes.added)
        constant, growing = case_loads(assembly, case.replace(analysis="linear"))
        if is_first:
            self._require_standing(changes.absent, constant)
            self._tighten(mesh.structure.members.keys() - changes.absent, constant)
        if changes.added:
            before, lost = self._tightened(constant), assembly.condition.lost_elements(mesh)
            self.first.factor()
            at = Configuration(self.first.solve(before), assembly.rest.rotations, before.imposed)
            self._require_standing(still_absent, constant)
            if (new := lost & ~assembly.condition.lost_elements(mesh)).any():
                fit(assembly, at, new, linear=True)
            self._tighten(changes.added, constant)
        if changes.removed:
            self.mechanism = self._leave_out(changes.absent_at_the_end, constant, growing)
            if self.mechanism is not None:
                self._require_standing(still_absent, constant)

    def _require_standing(self, absent: frozenset[str], constant: Loads) -> None:
        if mechanism := self._leave_out(absent, constant):
            raise mechanism.until_members_are_added()

    def _leave_out(self, absent: frozenset[str], *loads: Loads) -> Mechanism | None:
        assembly = self.first.assembly
        condition = self._remains.completed(Condition(spans_of_members(assembly.mesh, absent)))
        assembly.change(condition, holds_mechanisms=False)
        self.first = FirstOrder(assembly, stability(assembly)[0])
        return self._remains.mechanism(assembly, *map(self._in_place, loads))

    def _tighten(self, members: Collection[str], constant: Loads) -> None:
        self._tightening = self._tightening.plus(1.0, self.first.tightening(self._tightened(constant), members))

    def _tightened(self, constant: Loads) -> Loads:
        return self._in_place(constant.plus(1.0, self._tightening))

    def _in_place(self, loads: Loads) -> Loads:
        assembly = self.first.assembly
        return loads.without(assembly.mesh, assembly.condition.lost_spans)
