"""What is asked: the structure as drawn, its groups, and what they may be given."""

from pathlib import Path

from fiberfe.checked_model import Model, structure_of
from fiberfe.errors import ModelError
from fiberfe.io.sources import listed
from fiberfe.model.sizing import Sizing
from fiberfe.sections.cross_section import ANGLES
from fiberfe.sizing.groups import groups_of
from fiberfe.sizing.patterns import Pattern, Patterns
from fiberfe.sizing.stock import Item, Stock
from fiberfe.structure.layout import Layout
from fiberfe.structure.resolved import ResolvedMember


class Brief:
    """`members` are as written, with those that are `missing` from a structure that stands.

    An `optional` group has no member in place: it is a missing member, or a level that has no plan bracing."""

    def __init__(self, model: Model, spec: Sizing, code: str, folder: Path) -> None:
        self.model, self.spec, self.code, self.stock = model, spec, code, Stock(model, spec, folder)
        self.missing = {name for name, member in model.members.items() if member.absent and spec.existing}
        restored = {name: model.members[name].replace(absent=False) for name in self.missing}
        whole = model.replace(members=model.members | restored) if restored else model
        self.structure = structure_of(whole).as_written
        self.members, self.legs = self.structure.members, Layout(self.structure).legs
        self.patterns, self.notes = Patterns(self.structure, self.missing), list(self.stock.notes)
        self.groups = self._sizable(groups_of(self.structure, spec, self.missing))
        self.optional: dict[str, list[Pattern]] = {
            name: [] for name, own in self.groups.items() if own[0] in self.missing and "replacement" in spec.remedies
        }
        if spec.existing and "plan_bracing" in spec.remedies:
            for height, patterns in self.patterns.plan_bracing().items():
                name = f"plan bracing at {height / model.units.length_in_mm:.5g} {model.units.length}"
                self.groups[name], self.optional[name] = (), patterns
        self.group_of = {member: group for group, own in self.groups.items() for member in own}

    def items_for(self, member: ResolvedMember) -> list[Item]:
        """Those of its own shape. A named group may take a user's sections of any shape, if none has its own."""
        shape, items = member.section.shape, self.stock.items
        alike = [item for item in items if item.section.shape == shape or {shape, item.section.shape} <= {*ANGLES}]
        found = alike or (items if self.spec.groups and not self.stock.is_built_in and not member.pair else [])
        return [item for item in found if (self.stock.steel(item.material) if item.material else member.steel).fy]

    def _sizable(self, groups: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        def can_change(member: ResolvedMember) -> bool:
            return bool(self.items_for(member) or (self.spec.existing and member.steel.fy))

        found = {group: own for group, own in groups.items() if all(can_change(self.members[name]) for name in own)}
        if not found:
            why = "the stock has no section of their shape, or their steel has no fy"
            raise ModelError(f"no member can be sized: {why}; list the sections to choose from in sizing.sections")
        chosen = {name for own in found.values() for name in own}
        if fixed := [name for name in self.members if name not in chosen and name not in self.missing]:
            why = "they are cables, are in no group, have no fy, or the stock has none of their shape"
            self.notes.append(f"These members stay as they are drawn, since {why}: {listed(fixed)}.")
        return found
