"""The unit of each column of a table: its own, its neighbours', its title's, or the one given for the file.

Its own comes first, then its title's. What leaves a doubt is refused: two units for one quantity, loads "in 10 kN" or
in tonnes, moments with no unit beside forces in kN, or sizes with none beside one in cm.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from fiberfe.errors import ModelError
from fiberfe.io.notation import model_unit_size, quantity_of, unit_size
from fiberfe.io.sources import listed
from fiberfe.model.units import MILLIMETRES, Units, unit_key

_SHARED = ("length", "section", "section2", "section4", "force", "moment")
"""The quantities of which one table hardly has two units. E is often in GPa beside an fy in MPa."""
_STATED_AS = {"length": "length", "section": "length", "force": "force", "moment": "moment", "stress": "stress"}
_STATED_AS |= {"section2": "section2", "section4": "section4"}
_CUE = re.compile(r"(?:\bin|\ben|\bunits?|[(\[:=])[\s:=]*$", re.IGNORECASE)
_LONG_UNITS = {MILLIMETRES["m"], MILLIMETRES["ft"]}
_MASSES = ("kg", "kgs", "t", "ton", "tons", "tonne", "tonnes")
_ORDINARY_WORDS = ("in", "foot", "um", "newton", "dan")


def column_scales(
    columns: Mapping[str, tuple[str, str]], remarks: Iterable[str], units: Units, file_units: Units, notes: list[str]
) -> dict[str, float]:
    """By column, the factor to the model's unit. `columns` has the quantity of each, and the unit that it states."""
    stated: dict[str, dict[float, str]] = defaultdict(dict)
    sizes = {}
    for name, (quantity, unit) in columns.items():
        try:
            size = unit_size(unit, quantity)
        except ModelError as error:
            raise ModelError(f"column '{name}': {error}") from None
        if size:
            sizes[name] = size
            stated[quantity][size] = unit
    titled = units_in(remarks)
    for quantity in dict.fromkeys(quantity for quantity, _ in columns.values()):
        bare = [name for name, (its, _) in columns.items() if its == quantity and name not in sizes]
        beside = stated[quantity] if quantity in _SHARED else {}
        above = titled.get(_STATED_AS.get(quantity, ""), [])
        if not bare:
            continue
        found = {unit_size(unit, quantity) if quantity_of(unit) else None: unit for unit in above} or beside
        if quantity.startswith("section") and found and (not above or _LONG_UNITS & found.keys()):
            # A bolt in mm beside a plate in cm is as likely as both in cm, and a title's metres may be the nodes'.
            power = quantity.removeprefix("section")
            found = found | {model_unit_size(file_units, quantity): f"{file_units.section}{power}"}
        if len(found) > 1 or None in found:
            raise ModelError(
                f"are {listed(bare)} in {' or '.join(found.values())}? Give each its unit, as in '{bare[0]} (...)'"
            )
        for size, unit in found.items():
            notes.append(
                f"Took {listed(bare, 12)} to be in {unit}, as {'the title says' if above else 'the other columns are'}."
            )
            sizes |= dict.fromkeys(bare, size or 1.0)
        if not found:
            _refuse_half_known(quantity, bare, columns, sizes, titled, file_units)
    return {
        name: sizes.get(name, model_unit_size(file_units, quantity)) / model_unit_size(units, quantity)
        for name, (quantity, _) in columns.items()
    }


def _refuse_half_known(
    quantity: str,
    bare: list[str],
    columns: Mapping[str, tuple[str, str]],
    sizes: Mapping[str, float],
    titled: Mapping[str, list[str]],
    file_units: Units,
) -> None:
    """Forces in kN put the moments in doubt, and sizes in cm the areas, without telling what their unit is."""
    basis = {"moment": "force", "section2": "section", "section4": "section"}.get(quantity)
    differs = any(
        its == basis and sizes.get(name, model_unit_size(file_units, its)) != model_unit_size(file_units, its)
        for name, (its, _) in columns.items()
    )
    if differs or (quantity == "force" and "moment" in titled):
        raise ModelError(f"in which unit are {listed(bare)}? Give each its unit, as in '{bare[0]} (...)'")


def units_in(remarks: Iterable[str]) -> dict[str, list[str]]:
    """By quantity, the units that titles such as "Loads in kN" state. One that cannot be used is kept as text."""
    found: dict[str, list[str]] = defaultdict(list)
    for remark in remarks:
        for quantity, unit in _stated(remark):
            found[quantity].append(unit)
    return found


def _stated(remark: str) -> Iterator[tuple[str, str]]:
    listing = False
    for word in re.finditer(r"[^\s,;:=()\[\]#]+", remark):
        unit, before = word[0].rstrip("."), remark[: word.start()]
        cued, key = listing or bool(_CUE.search(before)), unit_key(unit)
        is_alone = not remark.replace(word[0], "", 1).strip(" ,;#")
        quantity = "force" if key in _MASSES else quantity_of(unit)
        number = re.search(r"(\bin|\bx|×|\*)?\s*\(?(\d[\d.,^e]*)\s*$", before)
        listing = bool(cued and (quantity or (listing and key in ("and", "&")))) or key in ("unit", "units")
        if not quantity or (key == "in" and re.match(r"\s+(?!and\b)\w", remark[word.end() :])):
            continue
        if number:  # a 30 m tower states no unit, while loads in 10 kN do
            if number[1]:
                yield quantity, f"multiples of {unit}"
        elif (
            cued or is_alone or (len(key) > 1 and key not in _MASSES and (key not in _ORDINARY_WORDS or unit == "daN"))
        ):
            yield quantity, unit
