"""A user's list of the sections in stock, as a CSV file or a workbook."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from fiberfe.errors import ModelError
from fiberfe.io.cells import OTHER_WORKBOOK_ENDINGS, WORKBOOK_ENDINGS, Cell, Sheet, Unreadable, read_sheets, text_of
from fiberfe.io.notation import Numbers, folded
from fiberfe.io.records import cell_at, is_remark
from fiberfe.io.sources import listed
from fiberfe.io.text import blaming
from fiberfe.model.units import MILLIMETRES, POUND

_HEADINGS = {
    "section": ("section", "sections", "designation", "profile", "size", "angle", "name"),
    "material": ("material", "grade", "steel"),
    "price": ("price", "cost"),
}
_ENDINGS = (".csv", ".tsv", ".txt", *WORKBOOK_ENDINGS, *OTHER_WORKBOOK_ENDINGS)
_KILOGRAMS = {"kg": 1.0, "t": 1000.0, "tonne": 1000.0, "lb": POUND}
_LENGTHS = {"m": MILLIMETRES["m"], "metre": MILLIMETRES["m"], "meter": MILLIMETRES["m"], "ft": MILLIMETRES["ft"]}


class Listed(NamedTuple):
    """A row. A price is of a kilogram or of a millimetre."""

    place: str
    section: str
    material: str | None
    price: float | None
    is_by_length: bool


def is_stock_list(name: object) -> bool:
    return isinstance(name, str) and name.lower().endswith(_ENDINGS)


def read_stock_list(path: Path, notes: list[str]) -> list[Listed]:
    """From every sheet with a column of sections. A file of one column needs no heading."""
    with blaming(path):
        sheets = read_sheets(path, notes, lambda cells: "section" in map(_column, cells) and len(cells) > 1)
        headed = [(sheet, top) for sheet in sheets if (top := _header_row(sheet))]
        if not headed and len(sheets) == 1 and all(map(_is_one_name, sheets[0].rows.values())):
            headed = [(sheets[0], 0)]
        if not headed:
            raise ModelError("has no column headed 'section'; the others may be 'material' and 'price'")
        if not (rows := [row for sheet, top in headed for row in _rows(sheet, top, notes)]):
            raise ModelError("lists no sections")
        return rows


def _is_one_name(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    return len(filled) == 1 and isinstance(filled[0], str) and bool(re.search(r"\d|^#", filled[0]))


def _column(heading: Cell) -> str | None:
    word = re.split(r"[\W_]+", folded(heading))[0] if isinstance(heading, str) else ""
    whole = isinstance(heading, str) and folded(heading) in (word, f"{word}_name", f"{word}_grade", f"{word}_size")
    return next((name for name, words in _HEADINGS.items() if word in words and (whole or name == "price")), None)


def _header_row(sheet: Sheet) -> int | None:
    return next((number for number, cells in sheet.rows.items() if "section" in map(_column, cells)), None)


def _rows(sheet: Sheet, top: int, notes: list[str]) -> Iterator[Listed]:
    header, columns = sheet.rows.get(top, ["section"]), dict[str, int]()
    for index, heading in enumerate(header):
        if name := _column(heading):
            if name == "price" and name in columns:
                raise ModelError(f"row {top}: two columns are both prices")
            columns.setdefault(name, index)
    if unread := [text_of(cell) for index, cell in enumerate(header) if cell and index not in columns.values()]:
        notes.append(f"These columns of the stock list were not read: {listed(unread)}.")
    body = {number: cells for number, cells in sheet.rows.items() if number > top and cells != header}
    prices = {number: cell_at(cells, columns["price"]) for number, cells in body.items() if "price" in columns}
    numbers = Numbers(prices.values(), sheet.delimiter, None)
    amount, is_by_length = _priced_amount(text_of(header[columns["price"]])) if prices else (1.0, False)
    for number, cells in body.items():
        place = f"row {number}" if sheet.delimiter else f"sheet '{sheet.name}', row {number}"
        own = {name: cell_at(cells, index) for name, index in columns.items()}
        if len(columns) == len(header) == 1 and sheet.delimiter:  # so a comma or a space is part of the name
            own["section"] = sheet.delimiter.join(map(text_of, filter(None, cells)))
        if own["section"] == "" or is_remark(cells):
            continue
        with blaming(place):
            for cell in own.values():
                if isinstance(cell, Unreadable):
                    raise ModelError(cell.cause)
            price = None if own.get("price", "") == "" else numbers.read(own["price"]) / amount
            if price is not None and price <= 0:
                raise ModelError("a price must be above zero")
        yield Listed(place, text_of(own["section"]), text_of(own.get("material", "")) or None, price, is_by_length)


def _priced_amount(heading: str) -> tuple[float, bool]:
    """How many kilograms or millimetres a price is for; a kilogram unless the heading says."""
    found = re.search(r"(?:/|(?<![a-z])per[ _])\s*([a-z]+)", heading.lower())
    unit = found[1] if found else "kg"
    if unit not in _KILOGRAMS | _LENGTHS:
        raise ModelError(f"column '{heading}': give prices per kg, t, lb, m or ft")
    return (_KILOGRAMS | _LENGTHS)[unit], unit in _LENGTHS
