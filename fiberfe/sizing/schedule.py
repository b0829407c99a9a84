"""A scheme as a list of changes, member by member, and as an order for steel."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import replace

from fiberfe.checked_model import structure_of
from fiberfe.sizing.bills import bill_of
from fiberfe.sizing.brief import Brief
from fiberfe.sizing.drawing import Drawn
from fiberfe.sizing.options import PAIRS, Bill, Bolts, Option, bolt_bill
from fiberfe.sizing.results import Action, Change, SteelItem
from fiberfe.sizing.scheme import Scheme
from fiberfe.sizing.stock import Item
from fiberfe.structure.resolved import ResolvedMember


class Schedule:
    """All of a new structure must be brought to the site, whether it has changed or not."""

    def __init__(self, brief: Brief, scheme: Scheme, drawn: Drawn, propped: Collection[str]) -> None:
        self._brief, self._propped = brief, propped
        self._members = members = structure_of(drawn.model).as_written.members
        self.changes: list[Change] = []
        self.bill, self._pieces = Bill(), defaultdict[tuple[str, str], list[tuple[int, float, float]]](list)
        done = set[str]()
        for group in (group for group in brief.groups if group in scheme):
            choice = scheme[group]
            for name in brief.groups[group] if choice.own.work != "keep" else ():
                self._enter(group, members[name], brief.members[name], choice.own, self._action(name, choice.own))
            for name in (name for name in drawn.added.get(group, ()) if name not in done):
                is_plan = choice.pattern is not None and choice.pattern.remedy == "plan_bracing"
                self._enter(
                    group,
                    members[name],
                    None,
                    self._as_it_is(members[name]),
                    "plan bracing" if is_plan else "redundant",
                )
            done.update(brief.groups[group], drawn.added.get(group, ()))
        for name in (name for name in members if name not in done and not brief.spec.existing):
            self._order(members[name], self._as_it_is(members[name]))

    @property
    def steel(self) -> list[SteelItem]:
        unit = self._brief.model.units.length_in_mm
        found = []
        for (section, material), pieces in self._pieces.items():
            count, length, mass = map(sum, zip(*pieces, strict=True))
            found.append(SteelItem(section, material, int(count), length / unit, mass))
        found.sort(key=lambda item: item.mass / (item.length or 1.0))
        masses = Counter[float]({size: bolt_bill(count, size).fittings for size, count in self.bill.bolts.items()})
        for size, count in sorted(self.bill.bolts.items()):
            found.append(SteelItem(f"{Bolts(size, 1).size} bolts", None, count, None, masses[size]))
        plates = self.bill.fittings - masses.total()
        return found + [SteelItem("plates", None, None, None, plates)] * (plates > 1e-6)

    def _enter(
        self, group: str, new: ResolvedMember, old: ResolvedMember | None, option: Option, action: Action
    ) -> None:
        bill, prices = self._order(old or new, option, new), self._brief.spec.prices
        if old and action == "resize" and _drawing(old) == _drawing(new):
            return
        self.changes.append(
            Change(
                member=new.name,
                group=group,
                action=action,
                nodes=(new.nodes[0], new.nodes[-1]),
                length=float(new.lengths.sum()) / self._brief.model.units.length_in_mm,
                old_section=old.section_name if old else None,
                section=option.item and option.item.name,
                material=(option.item and option.item.material) or new.steel_name,
                old_joints=_joints(old) if old else None,
                joints=_joints(new),
                steel=bill.members,
                fittings=bill.fittings,
                bolts=bill.bolts.total(),
                needs_prop=bool(bill.props),
                cost=bill.cost(prices) if prices else None,
            )
        )

    def _order(self, member: ResolvedMember, option: Option, new: ResolvedMember | None = None) -> Bill:
        bill = bill_of(member, option, self._brief.stock, self._brief.spec.prices)
        bill = replace(bill, props=int(member.name in self._propped))
        if option.item is not None:
            material = option.item.material or (new or member).steel_name
            self._pieces[option.item.name, material].append(
                (bill.pieces, bill.pieces * member.lengths.sum(), bill.members)
            )
        self.bill += bill
        return bill

    def _as_it_is(self, member: ResolvedMember) -> Option:
        listed = (item for item in self._brief.stock.items if item.name == member.section_name)
        price = next((item.price for item in listed if item.material in (None, member.steel_name)), None)
        return Option("new", Item(member.section_name, member.section, member.steel_name, price))

    def _action(self, name: str, option: Option) -> Action:
        if option.work in PAIRS or option.work == "bolts":
            return option.work  # type: ignore[return-value]
        return "put back" if name in self._brief.missing else "replace" if self._brief.spec.existing else "resize"


def _joints(member: ResolvedMember) -> str:
    ends = (member.joints[0], member.joints[-1])
    return " / ".join(dict.fromkeys(end if isinstance(end, str) else end.name for end in ends))


def _drawing(member: ResolvedMember) -> tuple:
    return member.section_name, member.steel_name, _joints(member)
