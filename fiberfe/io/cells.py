"""CSV files and workbooks as rows of cells, each row with the number that its author sees."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unicodedata import normalize

from fiberfe.errors import ModelError
from fiberfe.io.output import FORMULA_STARTS
from fiberfe.io.text import MAX_FILE_BYTES, read_bytes, read_text

WORKBOOK_ENDINGS = (".xlsx", ".xlsm")
OTHER_WORKBOOK_ENDINGS = (".xls", ".xlsb", ".ods", ".numbers")
MAX_CELLS = 5_000_000
_DELIMITERS = ("\t", ";", "|", ",", " ")
_ROWS_TO_SAMPLE = 300


@dataclass(frozen=True)
class Unreadable:
    """A workbook cell that is an error only if it is used."""

    cause: str


class Percentage(float):
    """A workbook's number that is shown in per cent: 0.75 where its author sees 75%."""


Cell = str | float | Unreadable


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, by their number. An empty cell is ""."""

    name: str
    rows: dict[int, list[Cell]]
    delimiter: str | None = None
    """None in a workbook."""


def read_sheets(
    path: Path, notes: list[str], makes_sense: Callable[[list[Cell]], bool], encoding: str | None = None
) -> list[Sheet]:
    """A workbook's sheets, or a text file as one sheet, split at the delimiter with which most rows make sense."""
    if path.suffix.lower() in OTHER_WORKBOOK_ENDINGS:
        raise ModelError("this kind of workbook is not read; save it as .xlsx or as CSV")
    if path.suffix.lower() in WORKBOOK_ENDINGS:
        return _workbook_sheets(path)
    text = read_text(path, notes, encoding)
    _refuse_too_many_cells(text, _DELIMITERS[:-1])
    lines = text.split("\n")
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE)
    if declared:
        lines[0] = ""

    def sense(delimiter: str) -> int:
        return sum(map(makes_sense, _split(lines[:_ROWS_TO_SAMPLE], delimiter, strict=False).values()))

    delimiter = declared[1] if declared else max(_DELIMITERS, key=sense)
    _refuse_too_many_cells(re.sub("[ \t]+", " ", text) if delimiter == " " else text, [delimiter])
    return [Sheet(path.stem, _split(lines, delimiter, strict=True), delimiter)]


def _refuse_too_many_cells(text: str, delimiters: Sequence[str]) -> None:
    """Counting takes a moment, where splitting would take a minute."""
    if text.count("\n") + max(map(text.count, delimiters)) > MAX_CELLS:
        raise ModelError(f"has more than the limit of {MAX_CELLS} cells")


def _split(lines: list[str], delimiter: str, strict: bool) -> dict[int, list[Cell]]:
    if delimiter == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows: dict[int, list[Cell]] = {}
    number = 1
    try:
        for cells in reader:
            # An unclosed quote takes the rest of the file into one cell, without any error from csv.
            if strict and reader.line_num > number and "\n".join(lines[number - 1 : reader.line_num]).count('"') % 2:
                raise ModelError(f"row {number}: a quote is opened and never closed")
            if any(cleaned := [_text_cell(cell) for cell in cells]):
                rows[number] = list(cleaned)
            number = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise ModelError(f"row {number}: {error}") from None
    return rows


def _text_cell(text: str) -> str:
    text = _tidy(text)
    if text.startswith("'") and text[1:].startswith(FORMULA_STARTS):
        return text[1:]
    return text[2:-1] if re.fullmatch(r'="[^"]*"', text) else text


def _tidy(text: str) -> str:
    return " ".join(text.replace("\u200b", "").replace("\ufeff", "").split())


def _workbook_sheets(path: Path) -> list[Sheet]:
    from openpyxl import load_workbook

    content = read_bytes(path)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_FILE_BYTES:
                raise ModelError(f"unpacks to more than the limit of {MAX_FILE_BYTES // 10**6} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            values, formulas = (load_workbook(io.BytesIO(content), data_only=only) for only in (True, False))
    except ModelError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        raise ModelError(f"is not a readable workbook; is it damaged, or locked by a password? ({error})") from None
    return [_sheet(sheet, formulas[sheet.title]) for sheet in values.worksheets]


def _sheet(values: Any, formulas: Any) -> Sheet:
    if values.max_row * values.max_column > MAX_CELLS:
        raise ModelError(
            f"sheet '{values.title}' spans more than {MAX_CELLS} cells; delete its unused rows and columns"
        )
    grid = [list(map(_workbook_cell, *pair)) for pair in zip(values.iter_rows(), formulas.iter_rows(), strict=True)]
    for merged in values.merged_cells.ranges:
        # A value merged down a column belongs to each of its rows.
        for row in grid[merged.min_row : merged.max_row]:
            row[merged.min_col - 1] = grid[merged.min_row - 1][merged.min_col - 1]
    rows = {number: row for number, row in enumerate(grid, start=1) if any(cell != "" for cell in row)}
    return Sheet(values.title, rows)


def _workbook_cell(cell: Any, formula: Any) -> Cell:
    value = cell.value
    if value is None:
        if formula.data_type == "f" and cell.data_type != "str":  # "str" marks a formula that gave ""
            return Unreadable("its formula has no saved value; open the workbook in a spreadsheet program and save it")
        return ""
    if cell.data_type == "e":
        return Unreadable(f"holds the error {value}")
    if isinstance(value, str | bool):
        return _tidy(normalize("NFC", str(value)))
    if isinstance(value, int | float):
        # A quoted or escaped sign is only a label, and does not scale the number.
        is_percentage = "%" in cell.number_format and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)
        return Percentage(value) if is_percentage else float(value)
    return Unreadable(f"the spreadsheet has turned it into a date ({value}); format the cell as text or as a number")


def text_of(cell: Cell) -> str:
    """A cell as a name or a word; node 12 is "12" even where a workbook holds it as a number."""
    if isinstance(cell, Unreadable):
        raise ModelError(cell.cause)
    return cell if isinstance(cell, str) else f"{cell:.15g}"
