"""A sheet with a header, as records of typed values in the model's units."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from fiberfe.errors import ModelError, suggestion
from fiberfe.io.cells import Cell, Sheet, Unreadable, text_of
from fiberfe.io.column_units import column_scales
from fiberfe.io.notation import Numbers, folded, one_unit, quantity_of, split_heading
from fiberfe.io.text import blaming
from fiberfe.model.units import Units

REMARK_COLUMNS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
_YES, _NO = ("1", "x", "yes", "y", "true", "fixed", "held"), ("0", "-", "no", "n", "false", "free")
_NOT_QUANTITIES = ("name", "word", "flag", "count")

Record = dict[str, Any]


@dataclass(frozen=True)
class Layout:
    """The columns that a table may have."""

    columns: Mapping[str, str]
    """By heading: "name", "word" (its case does not matter), "flag", "count", or a quantity such as "length"."""
    required: tuple[str, ...]
    aliases: Mapping[str, str] = field(default_factory=dict)

    def column(self, heading: Cell) -> tuple[str | None, str]:
        """The column that a heading names, if any, and its unit."""
        if not isinstance(heading, str):
            return None, ""
        for name, unit in (split_heading(heading), (folded(heading), "")):
            if name.replace("_", "") in self._spellings:
                return self._spellings[name.replace("_", "")], unit
        return None, ""

    @cached_property
    def _spellings(self) -> dict[str, str]:
        known = {folded(name): name for name in self.columns} | dict(self.aliases)
        return {spelling.replace("_", ""): name for spelling, name in known.items()}

    def is_header(self, cells: list[Cell]) -> bool:
        """True for a row that names at least two of the columns."""
        return len({self.column(cell)[0] for cell in cells} - {None}) >= 2


@dataclass(frozen=True)
class Reading:
    """How a sheet is to be read, and what came up."""

    units: Units
    file_units: Units
    """Of the columns that state none."""
    ignored: Collection[str] = ()
    decimal: str | None = None
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    """Of the rows that were passed over."""


def read_records(sheet: Sheet, layout: Layout, reading: Reading) -> Iterator[tuple[int, Record]]:
    """Each row's number and its cells that are not empty. Rows above the header and rows of remarks are skipped."""
    top = _header_row(sheet, layout)
    header = sheet.rows[top]
    with blaming(f"row {top}"):
        columns = _columns(header, layout, reading.ignored)
    body = {n: cells for n, cells in sheet.rows.items() if n > top and cells != header and not is_remark(cells)}
    if body and _is_row_of_units(cells := body[min(body)]):
        del body[min(body)]
        columns = {i: (name, one_unit(unit, text_of(cell_at(cells, i)))) for i, (name, unit) in columns.items()}
    numeric = {i: column for i, column in columns.items() if layout.columns[column[0]] not in _NOT_QUANTITIES}
    numbers = Numbers((cell_at(cells, i) for cells in body.values() for i in numeric), sheet.delimiter, reading.decimal)
    # A column of zeros is right in any unit.
    telling = {
        name: (layout.columns[name], unit)
        for i, (name, unit) in numeric.items()
        if unit or any(str(cell_at(cells, i)).strip("0.,-") for cells in body.values())
    }
    with blaming(f"row {top}"):
        scales = column_scales(telling, _titles(sheet, top, body), reading.units, reading.file_units, reading.notes)
    for number, cells in body.items():
        record, place = {}, f"row {number}"
        try:
            refuse_cells_without_heading(cells, header, sheet.delimiter)
            for index, (name, _) in columns.items():
                place = f"row {number}, column '{name}'"
                if cell_at(cells, index) != "":
                    record[name] = _value(cells[index], layout.columns[name], numbers, scales.get(name, 1.0))
                elif name in layout.required:
                    raise ModelError("is empty")
        except ModelError as error:
            reading.faults.append(f"{place}: {error}")
        else:
            yield number, record


def _titles(sheet: Sheet, top: int, body: Collection[int]) -> Iterator[str]:
    """The rows above the header, and the remarks between it and the first row of values."""
    first = min(body, default=top)
    for number, cells in sheet.rows.items():
        if number >= first:
            return
        if number < top or (number > top and is_remark(cells)):
            yield (" " if sheet.delimiter == " " else ", ").join(c for c in cells if isinstance(c, str) and c)[:1000]


def cell_at(cells: list[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else ""


def _header_row(sheet: Sheet, layout: Layout) -> int:
    """The row that names most columns, so that a title such as "Nodes, x, y" is not taken for the header."""
    rows = [number for number in list(sheet.rows)[:100] if layout.is_header(sheet.rows[number])]
    if not rows:
        raise ModelError(f"has no header row; the columns are {', '.join(layout.columns)}")
    return max(rows, key=lambda number: len({layout.column(cell)[0] for cell in sheet.rows[number]} - {None}))


def _columns(header: list[Cell], layout: Layout, ignored: Collection[str]) -> dict[int, tuple[str, str]]:
    skipped = {*REMARK_COLUMNS, *map(folded, ignored)}
    columns: dict[int, tuple[str, str]] = {}
    for index, heading in enumerate(map(text_of, header)):
        name, unit = layout.column(heading)
        if skipped & {folded(heading), split_heading(heading)[0]} or not heading:
            continue
        if heading.startswith("#") and (index or name is None):
            continue
        if name is None:
            hint = suggestion(split_heading(heading)[0], layout.columns)
            hint = hint or f"; the columns are {', '.join(layout.columns)}."
            raise ModelError(f"unknown column '{heading:.40}'{hint} Begin a heading with # to have its column skipped")
        if any(name == other for other, _ in columns.values()):
            raise ModelError(f"two columns are both '{name}'")
        columns[index] = name, unit
    for name in layout.required:
        if all(name != other for other, _ in columns.values()):
            raise ModelError(f"there is no column '{name}'")
    return columns


def is_remark(cells: list[Cell]) -> bool:
    """A row of totals, or one after #. A name may be #12, so the # has a space after it or nothing beside it."""
    first = cells[0]
    if isinstance(first, str) and first.casefold().rstrip(":") in ("total", "sum"):
        return True
    return isinstance(first, str) and first.startswith("#") and (first[1:2] == " " or not any(cells[1:]))


def _is_row_of_units(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if cell not in ("", "-", "[-]", "(-)")]
    return cells[0] not in filled and all(isinstance(cell, str) and quantity_of(cell) for cell in filled)


def refuse_cells_without_heading(cells: list[Cell], header: list[Cell], delimiter: str | None) -> None:
    """Such a cell may be the end of a row that has slipped out of step with the header."""
    first = next(index for index, heading in enumerate(header) if heading != "")
    for index, cell in enumerate(cells):
        if index > first and cell != "" and cell_at(header, index) == "" and not str(cell).startswith("#"):
            shown = "a value" if isinstance(cell, Unreadable) else f"'{text_of(cell):.40}'"
            hint = "is a comma also used as the decimal mark?" if delimiter == "," else "give the column one"
            raise ModelError(f"{shown} in column {index + 1} has no heading; {hint}")


def _value(cell: Cell, kind: str, numbers: Numbers, scale: float) -> Any:
    if kind == "name":
        return text_of(cell)
    if kind == "word":
        return folded(text_of(cell))
    if kind == "flag":
        word = text_of(cell).casefold().removesuffix(".0")
        if word not in _YES + _NO:
            raise ModelError(f"should be yes or no, 1 or 0, or x or empty (got '{word:.40}')")
        return word in _YES
    value = numbers.read(cell)
    if kind == "count":
        if not value.is_integer():
            raise ModelError(f"should be a whole number (got {value:g})")
        return int(value)
    # Rounding keeps 1.1 m at 1100 mm, and not at 1100.0000000000002.
    return value if scale == 1 else float(f"{value * scale:.15g}")
