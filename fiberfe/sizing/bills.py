"""What an option takes for one member."""

from fiberfe.model.sizing import Prices
from fiberfe.sizing.options import (
    PAIRS,
    Bill,
    Bolts,
    Option,
    bolt_bill,
    bolted_ends,
    lines_of,
    plate_bolts,
    plates_in_a_span,
    steel_bill,
)
from fiberfe.sizing.stock import Stock
from fiberfe.structure.bolting import Bolting
from fiberfe.structure.resolved import ResolvedMember


def bill_of(member: ResolvedMember, option: Option, stock: Stock, prices: Prices | None) -> Bill:
    return sections_bill(member, option, stock, prices) + joints_bill(member, option)


def sections_bill(member: ResolvedMember, option: Option, stock: Stock, prices: Prices | None) -> Bill:
    """The new member, or the second angle with its plates."""
    if (item := option.item) is None:
        return Bill()
    length, pieces = float(member.lengths.sum()), len(member.parts)
    density = (stock.steel(item.material) if item.material else member.steel).density
    bill = steel_bill(item, pieces * length, pieces, density, prices)
    if option.work not in PAIRS:
        return bill
    count, bolts = (
        len(member.lengths) * plates_in_a_span(member, item.section),
        plate_bolts(member, option, stock.diameters),
    )
    first, second = member.section.dimensions, item.section.dimensions
    across = first["b"] + first["t"] + second["b"] if option.work == "star" else first["b"]
    plates = Bill(fittings=1e-9 * density * count * across * first["b"] * first["t"])
    return bill + plates + bolt_bill(count * bolts.number * (2 if option.work == "star" else 1), bolts.diameter)


def joints_bill(member: ResolvedMember, option: Option) -> Bill:
    """Bolts are not used twice. Back to back, they are all changed for longer ones."""
    bill = Bill()
    for position, joint in enumerate(member.joints):
        if isinstance(joint, str) or option.work == "keep":
            continue
        is_end = position in (0, len(member.lengths))
        chosen = option.bolts or Bolts(joint.diameter, 0)
        count = chosen.number * lines_of(joint) if is_end and option.bolts else joint.bolts + joint.missing
        is_kept = option.work in ("bolts", "star") and (not is_end or keeps_its_bolts(joint, option))
        sets = 2 if option.work == "star" or (member.pair and member.pair.built_up.arrangement == "star") else 1
        diameter = chosen.diameter if is_end or option.work == "new" else joint.diameter
        old = joint.bolts * is_kept * (sets if option.work == "bolts" else 1)
        bill += bolt_bill(sets * count - old, diameter)
    return bill


def keeps_its_bolts(joint: Bolting, option: Option) -> bool:
    bolts = option.bolts
    return bolts is None or (bolts.diameter == joint.diameter and bolts.fu in (None, joint.bolt_fu))


def comes_loose(member: ResolvedMember, option: Option) -> bool:
    """Whether the work frees an end. Several bolts can be changed one at a time."""
    ends = bolted_ends(member)
    changes_all = option.work == "back_to_back" or not all(keeps_its_bolts(joint, option) for joint in ends)
    return option.work == "new" or (changes_all and any(joint.bolts == 1 for joint in ends))
