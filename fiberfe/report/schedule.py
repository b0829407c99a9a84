"""The member schedule, with the steel's weight, and its summary by group."""

from dataclasses import dataclass
from typing import Any

from fiberfe.io.code_check import CodeCheck, Utilisation
from fiberfe.model.units import POUND, Units
from fiberfe.report.numbers import short, usage
from fiberfe.report.table import Table, from_columns
from fiberfe.structure.bolting import Bolting
from fiberfe.structure.resolved import ResolvedMember, Structure

_ROLES = ("leg", "bracing", "redundant")


@dataclass(frozen=True)
class Item:
    """A member as written, a pair whole. `ratio` is the usage to show: None where unchecked or under unit loads."""

    number: int
    member: ResolvedMember
    use: Utilisation | None
    ratio: float | None

    @property
    def area(self) -> float:
        pair = self.member.pair
        return sum(chord.section.A for chord in pair.chords) if pair else self.member.section.A

    @property
    def kilograms(self) -> float:
        return 1e-9 * self.member.steel.density * self.area * float(self.member.lengths.sum())

    @property
    def section(self) -> str:
        return f"pair of {self.member.section_name}" if self.member.pair else self.member.section_name

    @property
    def bolts(self) -> str:
        """The joints at its ends."""
        ends = (self.member.joints[0], self.member.joints[-1])
        unbolted = self.member.type if self.member.type != "beam" else ""
        return " / ".join(dict.fromkeys(unbolted or end if isinstance(end, str) else _bolts(end) for end in ends))

    @property
    def role(self) -> str:
        if self.member.type == "cable":
            return "cable"
        return (self.use.role if self.use else "") or self.member.design.role or "–"

    @property
    def rank(self) -> float:
        """The higher, the more it needs a look."""
        return -1.0 if self.ratio is None and not self.fails else (self.ratio or 0.0) + self.fails

    @property
    def fails(self) -> bool:
        return self.use is not None and self.use.fails

    @property
    def description(self) -> str:
        used = "" if self.ratio is None else f", usage {usage(self.ratio)}"
        return f"{self.number}: {self.member.name}, {self.section}{used}"


def schedule_items(structure: Structure, check: CodeCheck, unit_cases: list[str]) -> list[Item]:
    found = []
    for number, member in enumerate(structure.as_written.members.values(), start=1):
        use = check.members.get(member.parts[0])
        hidden = use is None or (use.case in unit_cases and not use.fails)
        found.append(Item(number, member, use, None if hidden or use is None else use.ratio))
    return found


def schedule_table(items: list[Item], units: Units) -> Table:
    mass, per_kilogram = mass_unit(units)
    columns: dict[str, Any] = {
        ">No.": [str(item.number) for item in items],
        "Member": [item.member.name for item in items],
        "Section": [item.section for item in items],
        "Steel": [item.member.steel_name for item in items],
        "Ends": [item.bolts for item in items],
        f"Length [{units.length}]": [float(item.member.lengths.sum()) / units.length_in_mm for item in items],
        f"Weight [{mass}]": [item.kilograms * per_kilogram for item in items],
        ">L/r": [_slenderness([item]) for item in items],
    }
    if len(set(columns["Steel"])) == 1:
        del columns["Steel"]
    bad = {row for row, item in enumerate(items) if item.fails}
    return from_columns(columns | _use_columns(items, units), bad=bad)


def groups(items: list[Item]) -> list[list[Item]]:
    """Members of one role, section, steel and end joints."""
    alike: dict[tuple[str, ...], list[Item]] = {}
    for item in items:
        alike.setdefault((item.role, item.section, item.member.steel_name, item.bolts), []).append(item)
    return sorted(alike.values(), key=lambda group: (_role_order(group[0].role), -group[0].area, group[0].bolts))


def most_used(group: list[Item]) -> Item:
    return max(group, key=lambda item: item.rank)


def group_table(items: list[Item], units: Units) -> Table:
    """Each group with its most used member."""
    grouped = groups(items)
    worst = list(map(most_used, grouped))
    mass, per_kilogram = mass_unit(units)
    columns: dict[str, Any] = {
        "Role": [item.role for item in worst],
        "Section": [item.section for item in worst],
        "Steel": [item.member.steel_name for item in worst],
        "Ends": [item.bolts for item in worst],
        ">Count": [str(len(group)) for group in grouped],
        f"Weight [{mass}]": [per_kilogram * sum(item.kilograms for item in group) for group in grouped],
        ">Most L/r": [_slenderness(group) for group in grouped],
        "Most used": [
            (item.member.name if item.rank >= 0 else "–") + _unchecked(group)
            for item, group in zip(worst, grouped, strict=True)
        ],
    }
    bad = {row for row, item in enumerate(worst) if item.fails}
    return from_columns(columns | _use_columns(worst, units), bad=bad)


def weight_words(items: list[Item], units: Units) -> str:
    mass, per_kilogram = mass_unit(units)
    return f"{short(per_kilogram * sum(item.kilograms for item in items))} {mass}"


def _bolts(joint: Bolting) -> str:
    """Its name, with the bolts unless that says them."""
    size = short(joint.diameter)
    is_said = f"M{size}x{joint.bolts}" in joint.name or f"{joint.bolts}xM{size}" in joint.name
    return joint.name if is_said else f"{joint.name} ({joint.bolts} × {size} mm)"


def mass_unit(units: Units) -> tuple[str, float]:
    return ("lb", 1 / POUND) if units.force in ("lbf", "kip") else ("kg", 1.0)


def _role_order(role: str) -> int:
    return _ROLES.index(role) if role in _ROLES else len(_ROLES)


def _is_unchecked(item: Item) -> bool:
    return item.use is not None and item.use.ratio is None and not item.fails


def _unchecked(group: list[Item]) -> str:
    count = sum(map(_is_unchecked, group))
    return f" ({count} not checked)" if count else ""


def _slenderness(items: list[Item]) -> str:
    known = [item.use.slenderness for item in items if item.use and item.use.slenderness]
    return f"{max(known):.0f}" if known else "–"


def _use_columns(items: list[Item], units: Units) -> dict[str, Any]:
    """The force, the capacity and the usage are of the one case that is named."""
    if not any(item.use for item in items):
        return {}
    uses = [item.use if item.rank >= 0 else None for item in items]
    return {
        "Case": [use.case or "–" if use else "–" for use in uses],
        f"Force [{units.force}]": [use.force if use else None for use in uses],
        f"Capacity [{units.force}]": [item.use.capacity or None if item.use else None for item in items],
        ">Usage": ["not checked" if _is_unchecked(item) else usage(item.ratio) for item in items],
        "Rule": [item.use.rule if item.use else "–" for item in items],
    }
