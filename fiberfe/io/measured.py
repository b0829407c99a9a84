"""A test's load-displacement curve from a table."""

import os
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path
from typing import Literal, Self

import numpy as np

from fiberfe.errors import ModelError
from fiberfe.io.cells import Cell, Sheet, read_sheets
from fiberfe.io.notation import Numbers, is_number, one_unit, quantity_of, split_heading, unit_size
from fiberfe.io.text import blaming
from fiberfe.model.units import Units

_WORDS = {
    "length": ("disp", "defl", "depl", "desp", "deslo", "shorten", "exten", "elong", "stroke", "travel", "weg"),
    "force": ("load", "force", "charge", "effort", "kraft", "last", "carga", "fuerza", "forca"),
}
_SYMBOLS = {"length": ("u", "ux", "uy", "uz", "d", "delta", "δ"), "force": ("p", "f", "fx", "fy", "fz")}
_NEITHER = ("time", "temps", "zeit", "step", "index", "strain", "stress")
_ROLES = {"length": "displacement", "force": "load"}


@dataclass(frozen=True, eq=False)
class MeasuredCurve:
    """The points as the file has them. A unit's size is None where the header gives no unit."""

    name: str
    displacement: np.ndarray
    load: np.ndarray
    length_in_mm: float | None = None
    force_in_n: float | None = None
    notes: tuple[str, ...] = ()

    def in_units(self, units: Units) -> Self:
        """The curve in a model's units. A column without a unit is taken to be in them already."""
        return replace(
            self,
            displacement=self.displacement * (self.length_in_mm or units.length_in_mm) / units.length_in_mm,
            load=self.load * (self.force_in_n or units.force_in_n) / units.force_in_n,
            length_in_mm=units.length_in_mm,
            force_in_n=units.force_in_n,
        )


def read_measured_curve(path: str | os.PathLike[str], *, decimal: Literal[".", ","] | None = None) -> MeasuredCurve:
    """Read displacement and load from a CSV file or a workbook: by their headings, or else in that order."""
    path = Path(path)
    with blaming(path):
        notes: list[str] = []
        sheets = [
            sheet for sheet in read_sheets(path, notes, _is_point) if sum(map(_is_point, sheet.rows.values())) > 1
        ]
        if not sheets:
            raise ModelError("holds no curve: it needs rows of displacement and load, as numbers without units")
        if len(sheets) > 1:
            raise ModelError(f"has numbers on several sheets ({', '.join(s.name for s in sheets)}); keep one curve")
        return _curve(path.stem, sheets[0], decimal, notes)


def _is_point(cells: list[Cell]) -> bool:
    return sum(map(is_number, cells)) >= 2


def _curve(name: str, sheet: Sheet, decimal: str | None, notes: list[str]) -> MeasuredCurve:
    first, headings = _header(sheet)
    body = {number: cells for number, cells in sheet.rows.items() if number >= first}
    widest = max(headings or [column for column, cell in enumerate(body[first]) if cell != ""])
    columns = _columns(headings, [column for column, cell in enumerate(body[first]) if is_number(cell)], notes)
    pairs = {number: [cells[c] if c < len(cells) else "" for c in columns.values()] for number, cells in body.items()}
    numbers = Numbers((cell for pair in pairs.values() for cell in pair), sheet.delimiter, decimal)
    points = []
    for number, pair in pairs.items():
        if str(body[number][0]).startswith("#") and not any(map(is_number, pair)):
            continue
        if any(map(is_number, body[number][widest + 1 :])) and sheet.delimiter:
            raise ModelError(
                f"row {number}: has more numbers than the table has columns; is a comma also a decimal mark?"
            )
        for role, cell in zip(_ROLES.values(), pair, strict=True):
            with blaming(f"row {number}, {role}"):
                points.append(numbers.read(cell))
    displacement, load = np.reshape(points, (-1, 2)).T
    if not (np.ptp(displacement) and np.ptp(load)):
        raise ModelError("holds no curve: the displacement or the load never changes")
    sizes = []
    for quantity, column in columns.items():
        with blaming(f"the {_ROLES[quantity]} column"):
            sizes.append(unit_size(headings.get(column, ("", ""))[1], quantity))
        if sizes[-1] is None:
            notes.append(f"The measured {_ROLES[quantity]} has no unit in its heading; it is taken in the model's.")
    return MeasuredCurve(name, displacement, load, sizes[0], sizes[1], tuple(notes))


def _header(sheet: Sheet) -> tuple[int, dict[int, tuple[str, str]]]:
    """The first row of data, and each column's name and unit from the row or two above it."""
    numbers = list(sheet.rows)
    worded = [n for n in numbers[:100] if not _is_point(sheet.rows[n]) and _names_a_role(sheet.rows[n])]
    start = next(n for n in numbers if _is_point(sheet.rows[n]))
    above = [n for n in numbers if n < start]
    # A faulty first row of data lies between the header and the first good row, and must not be skipped.
    while above and above[-1] not in worded and any(map(is_number, sheet.rows[above[-1]])) and set(above) & set(worded):
        start = above.pop()
    rows = [[cell if isinstance(cell, str) else "" for cell in sheet.rows[n]] for n in above[-2:]]
    if sheet.delimiter == " ":
        rows = [with_units_attached(row) for row in rows]
    if not rows or sum(cell != "" for cell in rows[-1]) < 2:
        return start, {}
    if any(map(quantity_of, rows[-1])) and not any(_role(*split_heading(cell)) for cell in rows[-1]):
        pairs = zip_longest(map(split_heading, rows[0] if len(rows) == 2 else []), rows[-1], fillvalue=None)
        both = {column: (heading or ("", ""), below or "") for column, (heading, below) in enumerate(pairs)}
        return start, {c: (name, one_unit(unit, below)) for c, ((name, unit), below) in both.items() if name or below}
    return start, {column: split_heading(cell) for column, cell in enumerate(rows[-1]) if cell}


def with_units_attached(words: list[str]) -> list[str]:
    """Spaces separate the columns, but not a heading from its unit in brackets."""
    headings: list[str] = []
    for word in words:
        if word.startswith(("(", "[")) and headings and not headings[-1].endswith((")", "]")):
            headings[-1] += word
        elif word != "#":
            headings.append(word)
    return headings


def _names_a_role(cells: list[Cell]) -> bool:
    headings = [split_heading(cell) for cell in cells if isinstance(cell, str) and cell]
    return len(headings) > 1 and any(_role(*heading) for heading in headings)


def _role(name: str, unit: str) -> str | None:
    if quantity_of(unit) in _ROLES:
        return quantity_of(unit)
    parts = name.split("_")
    roles = [q for q in _ROLES if parts[0] in _SYMBOLS[q] or any(part.startswith(_WORDS[q]) for part in parts)]
    return roles[0] if roles else None  # "load point displacement" is a displacement


def _columns(headings: dict[int, tuple[str, str]], numeric: list[int], notes: list[str]) -> dict[str, int]:
    found = {quantity: [c for c, heading in headings.items() if _role(*heading) == quantity] for quantity in _ROLES}
    unnamed = [c for c in numeric if c not in found["length"] + found["force"]]
    unnamed = [c for c in unnamed if not headings.get(c, ("", ""))[0].startswith(_NEITHER)]
    lacking = [quantity for quantity in _ROLES if not found[quantity]]
    if len(lacking) == len(unnamed):
        found |= {quantity: [column] for quantity, column in zip(lacking, unnamed, strict=True)}
        if len(lacking) == 2:
            notes.append("The measured curve's columns are taken as displacement, then load.")
    for quantity, columns in found.items():
        if len(columns) != 1:
            listed = ", ".join(f"'{headings[c][0]}'" for c in columns or headings) or f"{len(numeric)} without headings"
            raise ModelError(
                f"cannot tell which column is the {_ROLES[quantity]} ({listed}); "
                "keep two columns, headed like 'displacement (mm)' and 'load (kN)'"
            )
    return {quantity: columns[0] for quantity, columns in found.items()}
