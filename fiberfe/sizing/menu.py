"""All that may be done to a group, with what each takes."""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from math import sqrt

from fiberfe.sections.cross_section import ALL_ANGLES, ANGLES
from fiberfe.sizing.bills import comes_loose, joints_bill, sections_bill
from fiberfe.sizing.brief import Brief
from fiberfe.sizing.everyday import Props
from fiberfe.sizing.ladder import Priced
from fiberfe.sizing.options import (
    EDGE_IN_DIAMETERS,
    KEEP,
    Bolts,
    Option,
    Work,
    bolt_bill,
    bolted_ends,
    drawn_bolts,
    largest_bolt,
    steel_bill,
)
from fiberfe.sizing.patterns import Pattern, Strut
from fiberfe.sizing.stock import Item
from fiberfe.structure.bolting import BOLT_FU

MOST_SLENDER = 250.0
"""The L/r of an added member, whatever the code allows."""
_MOST_BOLTS = 6
"""In one line, unless twice as many as are drawn is more."""
_AS_LARGE = 0.95
"""It allows for a root radius that one section has and the other lacks."""
_SECOND_LEG = (0.55, 1.3)
"""The range of a second angle's leg over the first's."""


class Menu:
    def __init__(self, brief: Brief, props: Props, group: str) -> None:
        self._brief, self._props, self._spec = brief, props, brief.spec
        self.members = [brief.members[name] for name in brief.groups[group]]
        self._drawn, self._is_missing = drawn_bolts(self.members), not brief.missing.isdisjoint(brief.groups[group])
        self._fu = self._spec.bolt_fu and self._spec.bolt_fu * brief.model.units.stress_in_mpa
        self._sections_cost, self._joints_cost = cache(self._cost_of_sections), cache(self._cost_of_joints)

    @cached_property
    def options(self) -> list[Priced]:
        """Cheapest first."""
        return sorted(((self.cost(option), option) for option in self._options()), key=lambda each: each[0])

    def struts(self, pattern: Pattern) -> list[Priced]:
        """The options for a pattern's members. They are angles, if the stock has any."""
        items = [item for item in self._brief.stock.items if item.section.shape in ALL_ANGLES]
        longest, found = max(strut.length for strut in pattern.struts), []
        for item in items or self._brief.stock.items:
            if longest <= MOST_SLENDER * sqrt(item.section.I_weak / item.section.A) and "t" in item.section.dimensions:
                room = item.section.dimensions.get("b", item.section.dimensions.get("d", 0.0)) / 2 / EDGE_IN_DIAMETERS
                sizes = [size for size in self._brief.stock.diameters if size <= room + 1e-6]
                found += [Option("new", item, Bolts(size, count, self._fu)) for size in sizes for count in (1, 2, 3)]
        return sorted(
            ((self.cost_of_struts(pattern.struts, option), option) for option in found), key=lambda each: each[0]
        )

    def cost(self, option: Option) -> float:
        return self._sections_cost(option.work, option.item) + self._joints_cost(option.work, option.bolts)

    def cost_of_struts(self, struts: Sequence[Strut], option: Option) -> float:
        assert option.item is not None and option.bolts is not None
        item, brief, prices = option.item, self._brief, self._spec.prices
        steel = brief.stock.steel(item.material) if item.material else brief.members[struts[0].holds].steel
        bill = steel_bill(item, sum(strut.length for strut in struts), len(struts), steel.density, prices)
        return (bill + bolt_bill(2 * len(struts) * option.bolts.number, option.bolts.diameter)).cost(prices)

    def _cost_of_sections(self, work: Work, item: Item | None) -> float:
        prices, option = self._spec.prices, Option(work, item)
        return sum(sections_bill(member, option, self._brief.stock, prices).cost(prices) for member in self.members)

    def _cost_of_joints(self, work: Work, bolts: Bolts | None) -> float:
        prices, option = self._spec.prices, Option(work, None, bolts)
        cost = sum(joints_bill(member, option).cost(prices) for member in self.members)
        if prices and prices.prop and self._spec.existing:
            loose = [member.name for member in self.members if comes_loose(member, option)]
            cost += prices.prop * len(self._props.needed(loose))
        return cost

    def _options(self) -> Iterator[Option]:
        remedies = self._spec.remedies
        if self._spec.existing:
            yield KEEP
        if not self.members:
            return
        if not self._spec.existing or "replacement" in remedies:
            for item in self._items():
                room = min(largest_bolt(member, item.section) for member in self.members)
                yield from (Option("new", item, bolts) for bolts in self._bolts(room, is_new=True))
        if not self._spec.existing or self._is_missing:
            return
        room = min(largest_bolt(member, member.section) for member in self.members)
        is_whole = not any(
            joint.missing for member in self.members for joint in member.joints if not isinstance(joint, str)
        )
        more = [each for each in self._bolts(room, is_new=False) if each and not (is_whole and each == self._drawn)]
        more = more if "bolts" in remedies else []
        yield from (Option("bolts", None, bolts) for bolts in more)
        if "second_angle" in remedies:
            for work, item in self._second_angles():
                yield from (Option(work, item, bolts) for bolts in (None, *more))

    def _items(self) -> list[Item]:
        """A replacement is no smaller than what was drawn, which may have been for cases that the model lacks."""
        allowed = [set(self._brief.items_for(member)) for member in self.members]
        items = [item for item in self._brief.stock.items if all(item in own for own in allowed)]
        for drawn in {member.section for member in self.members} if self._spec.existing else ():
            items = [i for i in items if min(i.section.A / drawn.A, i.section.I_weak / (drawn.I_weak or 1)) > _AS_LARGE]
        return items

    def _bolts(self, room: float, is_new: bool) -> list[Bolts | None]:
        """On a structure that stands, none is smaller than the holes that are there, and no hole is left empty."""
        if (drawn := self._drawn) is None:
            return [None]
        sizes, least, grades = [size for size in self._brief.stock.diameters if size <= room], 1, [self._fu]
        if self._spec.existing:
            sizes = [size for size in sizes if size > drawn.diameter]
            sizes[:0] = [drawn.diameter] * (not is_new or drawn.diameter <= room or self._is_as_wide(room))
            weakest = min(joint.bolt_fu for member in self.members for joint in bolted_ends(member))
            better = self._fu or (BOLT_FU if weakest < BOLT_FU else None)
            least, grades = drawn.number, [better] if is_new else [*dict.fromkeys([None, better])]
        counts = range(least, max(_MOST_BOLTS, 2 * drawn.number) + 1)
        return [Bolts(size, count, fu) for size in sizes for count in counts for fu in grades]

    def _is_as_wide(self, room: float) -> bool:
        """The bolts that are there may go into a leg which is no narrower than the one that they are in."""
        return room >= min(largest_bolt(member, member.section) for member in self.members)

    def _second_angles(self) -> Iterator[tuple[Work, Item]]:
        """A model's pair is of one steel, so the second angle must be no weaker than the first."""
        members, stock = self.members, self._brief.stock
        if not all(m.type == "beam" and m.section.shape in ANGLES and not m.pair for m in members):
            return
        leg, fy = max(m.section.dimensions["b"] for m in members), max(m.steel.fy or 0.0 for m in members)
        for item in (item for item in stock.items if item.section.shape in ANGLES):
            is_strong = not item.material or (stock.steel(item.material).fy or 0.0) >= fy
            room = min(largest_bolt(member, item.section) for member in members)
            takes_the_bolts = self._drawn is None or self._drawn.diameter <= room or self._is_as_wide(room)
            if is_strong and takes_the_bolts and _SECOND_LEG[0] <= item.section.dimensions["b"] / leg <= _SECOND_LEG[1]:
                yield "star", item
                if self._brief.legs.isdisjoint(m.name for m in members):  # which have braces on both flanges
                    yield "back_to_back", item
