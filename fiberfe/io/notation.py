"""Numbers, column headings and units as people write them in tables."""

import math
import re
import unicodedata
from collections.abc import Iterable

from fiberfe.errors import ModelError
from fiberfe.io.cells import Cell, text_of
from fiberfe.model.units import MEGAPASCALS, MILLIMETRES, NEWTONS, Units, spellings, unit_key

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ',])\d{3}(\1\d{3})*(\.\d*)?", re.ASCII)
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'"})
_SWAP_MARKS = str.maketrans(",.", ".,")

_LENGTHS, _FORCES, _STRESSES = (
    {key: sizes[unit] for key, unit in spellings(sizes).items()} for sizes in (MILLIMETRES, NEWTONS, MEGAPASCALS)
)
_SIZES: dict[str, dict[str, float]] = {
    "length": _LENGTHS,
    "section": _LENGTHS,
    **{f"section{n}": {f"{name}{n}": size**n for name, size in _LENGTHS.items()} for n in (2, 4, 6)},
    "force": _FORCES,
    "moment": {
        name: _FORCES[force] * _LENGTHS[length]
        for force in _FORCES
        for length in _LENGTHS
        for name in (force + length, length + force)
        if name not in ("mn", "mmn")  # these could as well be meganewtons
    },
    "stress": _STRESSES,
    "density": {"kg/m3": 1.0},
    "angle": {"rad": 1.0, "mrad": 1e-3, "deg": math.pi / 180, "°": math.pi / 180},
    "number": {"%": 0.01},
}
"""By quantity and unit: the unit's size in N and mm."""


def _readings(cell: Cell) -> dict[str, float]:
    """What a cell means with a decimal point, and with a decimal comma, as far as each is possible."""
    if not isinstance(cell, str):
        return dict.fromkeys(".,", cell) if isinstance(cell, float) else {}
    text = cell.translate(_SIGNS).lower()
    readings = {}
    for mark, spelt in ((".", text), (",", text.translate(_SWAP_MARKS))):
        if _PLAIN.fullmatch(spelt) or _GROUPED.fullmatch(spelt):
            readings[mark] = float(re.sub("[ ',]", "", spelt))
    return readings


def is_number(cell: Cell) -> bool:
    """True for a number in any notation."""
    return bool(_readings(cell))


class Numbers:
    """Reads the numbers of one table. Whether 1,250 is above a thousand is settled by the table's other numbers."""

    def __init__(self, cells: Iterable[Cell], delimiter: str | None, decimal: str | None = None) -> None:
        self._given = decimal
        proven = {next(iter(readings)) for readings in map(_readings, cells) if len(readings) == 1}
        self._mark = decimal or (proven.pop() if len(proven) == 1 else None)
        # Semicolons are the sign of a country where a point may separate thousands.
        self._point_is_decimal = not proven and delimiter != ";"

    def read(self, cell: Cell) -> float:
        """The cell's number; refused if it is none, or could be two."""
        readings = _readings(cell)
        if not readings:
            raise ModelError(f"should be a number (got '{text_of(cell):.40}')" if cell != "" else "is empty")
        if self._given and self._given not in readings:
            raise ModelError(f"'{cell}' is not a number with the decimal mark '{self._given}'")
        mark = self._mark or ("." if self._point_is_decimal and "," not in str(cell) else "")
        if mark not in readings and len(set(readings.values())) > 1:
            low, high = sorted(readings.values(), key=abs)
            raise ModelError(
                f"'{cell}' could be {low:g} or {high:g}; write it without a thousands separator, "
                "or with a fourth decimal, or name the decimal mark"
            )
        value = readings.get(mark, next(iter(readings.values())))
        if not math.isfinite(value):
            raise ModelError(f"'{cell!s:.40}' is too large")
        return value


def folded(text: str) -> str:
    """A word without case or accents, and with underscores between its parts."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", "_", plain.casefold()).strip("_")


def split_heading(heading: str) -> tuple[str, str]:
    """The folded name and the unit of a heading such as "Load (kN)", "x [m]", "load_kN" or "F / kN"."""
    bracketed = re.fullmatch(r"(.*?)[(\[](.*)[)\]]\W*", heading)
    if bracketed:
        return folded(bracketed[1]), bracketed[2].strip()
    for gap in re.finditer(r"(?<=\w)( in |[ _/,:]+)", heading):
        if quantity_of(heading[gap.end() :]):
            return folded(heading[: gap.start()]), heading[gap.end() :]
    return folded(heading), ""


def quantity_of(unit: str) -> str | None:
    """What a unit measures: "length", "force" and so on; None if it is not a known unit."""
    return next((quantity for quantity, sizes in _SIZES.items() if unit_key(unit) in sizes), None)


def one_unit(in_heading: str, below: str) -> str:
    """A column's unit, from its heading or from a row of units."""
    if unit_key(in_heading) and unit_key(below) and unit_key(in_heading) != unit_key(below):
        raise ModelError(f"a column is in '{in_heading}' by its heading, and in '{below}' by the row below")
    return in_heading if unit_key(in_heading) else below.strip("()[]")


def unit_size(unit: str, quantity: str) -> float | None:
    """The size of a unit in N and mm; None for no unit, or a dash."""
    key, sizes = unit_key(unit), _SIZES[quantity]
    if key and key not in sizes:
        raise ModelError(f"the unit '{unit}' does not fit here; use one such as {', '.join(list(sizes)[:5])}")
    return sizes.get(key)


def model_unit_size(units: Units, quantity: str) -> float:
    """The size in N and mm of the unit in which a model holds a quantity."""
    return {
        "length": units.length_in_mm,
        "section": units.section_in_mm,
        **{f"section{n}": units.section_in_mm**n for n in (2, 4, 6)},
        "force": units.force_in_n,
        "moment": units.force_in_n * units.length_in_mm,
        "stress": units.stress_in_mpa,
    }.get(quantity, 1.0)
