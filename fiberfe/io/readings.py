"""The readings of a test, from a CSV file or a workbook as its station saved them."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from fiberfe.checked_model import Model, structure_of
from fiberfe.errors import ModelError, suggestion
from fiberfe.io.cells import Cell, Percentage, Sheet, Unreadable, read_sheets, text_of
from fiberfe.io.measured import with_units_attached
from fiberfe.io.notation import Numbers, folded, is_number, one_unit, split_heading
from fiberfe.io.readings_header import Column, Names, column_of, is_force
from fiberfe.io.readings_remarks import Remarks
from fiberfe.io.readings_units import check_factors, check_per_cent, gauge_scales, is_unit
from fiberfe.io.records import REMARK_COLUMNS, cell_at, refuse_cells_without_heading
from fiberfe.io.sources import listed
from fiberfe.io.text import blaming
from fiberfe.model.units import unit_key

_GAPS = ("", "n_a", "na", "nan", "null", "none", "nd", "x", "missing", "no_data", "nv", "n_v")
_OUT_OF_RANGE = {"over", "ovr", "overflow", "overrange", "over_range", "under", "ol", "ovl", "inf", "open", "err"}
_OUT_OF_RANGE |= {"error", "offscale", "off_scale", "dead", "div_0", "value", "num", "ref"}
_LOGGER_CODES = (9999, 99999, 999999)
_SUMMARIES = ("total", "sum", "max", "maximum", "min", "minimum", "mean", "average")
_CASE_LINE = re.compile(r"(?:load |test )?case\b[\s:=]*(.+)", re.IGNORECASE)
_PLAINLY_A_CASE = re.compile(r"(?:load |test )?case\b(\s*[:=].+|\s+\S+)", re.IGNORECASE)
_ROWS_TO_SEARCH = 100
_ZERO = 0.01
"""Of the highest load. A load cell at rest may show so much below zero."""


@dataclass(frozen=True, eq=False)
class Readings:
    """Its rows are in the order of the test, and the structure carried the load of each."""

    gauges: tuple[str, ...]
    """Those that have any value, in the model's order."""
    cases: tuple[str, ...]
    load_factors: np.ndarray
    values: np.ndarray
    """By row and gauge, in the gauge's own unit. A gap is NaN."""
    notes: tuple[str, ...] = ()
    """What was assumed or skipped."""


@dataclass(frozen=True)
class _Row:
    case: str
    load_factor: float
    values: dict[str, float]


def read_readings(path: Path, model: Model) -> Readings:
    """Read the columns `case`, `load_factor` or `load (%)`, and one for each gauge. What is in doubt is refused."""
    path = Path(path)
    with blaming(path):
        if not model.gauges:
            raise ModelError("the model has no gauges to compare it with; add a [gauges.NAME] table for each column")
        reader = _Reader(model)
        rows = reader.rows(read_sheets(path, reader.notes, reader.makes_sense))
    notes = reader.notes
    gauges = tuple(name for name in model.gauges if any(name in row.values for row in rows))
    if not rows:
        notes.append(f"{path.name} has no readings yet.")
    elif unread := [name for name in model.gauges if name not in gauges]:
        notes.append(f"There are no readings of {listed(unread, 12)}.")
    values = [[row.values.get(name, math.nan) for name in gauges] for row in rows]
    return Readings(
        gauges,
        tuple(row.case for row in rows),
        np.array([row.load_factor for row in rows], dtype=float),
        np.array(values, dtype=float).reshape(len(rows), len(gauges)),
        tuple(dict.fromkeys(notes)),
    )


class _Reader:
    """The model's names, and the choice of sheets."""

    def __init__(self, model: Model) -> None:
        self.model, self.gauges, self.cases = model, Names(model.gauges), Names(model.cases)
        self.collapse_cases = [name for name, case in model.cases.items() if case.analysis == "collapse"]
        self.remarks = Remarks(model.gauges, model.members)
        self.notes: list[str] = []

    def makes_sense(self, cells: list[Cell]) -> bool:
        """Only the header can tell the delimiter: at decimal commas, the rows too fall into numbers."""
        return len(cells) > 1 and self.rank(cells) > (False, 1)

    def columns(self, cells: list[Cell]) -> list[Column]:
        return [column_of(cell, self.gauges) for cell in cells]

    def rank(self, cells: list[Cell]) -> tuple[bool, int]:
        """As a header: whether it names a load and a gauge, and how many columns it names."""
        if all(is_number(cell) or cell == "" for cell in cells):
            return False, 0
        known = [column for column in self.columns(cells) if column.role not in ("log", "unknown")]
        return any(column.is_load for column in known) and any(column.gauge for column in known), len(known)

    def rows(self, sheets: list[Sheet]) -> list[_Row]:
        ranks = [
            {number: self.rank(sheet.rows[number]) for number in list(sheet.rows)[:_ROWS_TO_SEARCH]} for sheet in sheets
        ]
        any_whole = any(whole for ranked in ranks for whole, _ in ranked.values())
        rows: list[_Row] = []
        sheet_of: dict[str, str] = {}
        found = False
        for sheet, ranked in zip(sheets, ranks, strict=True):
            with blaming(f"sheet '{sheet.name}'") if len(sheets) > 1 else nullcontext():
                top = max(ranked, key=ranked.__getitem__, default=0)
                whole, named = ranked.get(top, (False, 0))
                # A faulty header is explained, unless the sheet is plainly something else than readings.
                if whole or (named and (self.case_named(sheet.name) or (not any_whole and named > 1))):
                    found, new = True, _Table(self, sheet, top).rows()
                    for case in dict.fromkeys(row.case for row in new):
                        if sheet_of.setdefault(case, sheet.name) != sheet.name:
                            raise ModelError(
                                f"has readings of case '{case}', as sheet '{sheet_of[case]}' has, so their order is "
                                "not known; keep each case on one sheet"
                            )
                    rows += new
                elif sheet.rows:
                    self.refuse_outcomes(sheet.rows)
                    self.notes.append(f"Skipped the sheet '{sheet.name}', which has no columns of load and gauges.")
        if not found:
            gauges = listed(list(self.model.gauges))
            raise ModelError(f"has no header row; the columns are case, load_factor or load (%), and {gauges}")
        return rows

    def case_named(self, text: str) -> str | None:
        """By a sheet's name or a line of its own, such as "Case: wind"."""
        prefixed = _CASE_LINE.fullmatch(text)
        return self.cases.find(text) or (self.cases.find(prefixed[1]) if prefixed else None)

    def case(self, text: str) -> str:
        name = self.case_named(text)
        if name is None:
            hint = suggestion(text, self.collapse_cases) or f"; the model has {listed(self.collapse_cases, 12)}"
            raise ModelError(f"unknown case '{text:.60}'{hint}")
        if name not in self.collapse_cases:
            kind = self.model.cases[name].analysis
            raise ModelError(f"case '{name}' is a {kind} analysis, and only a collapse case can be tested")
        return name

    def refuse_outcomes(self, rows: dict[int, list[Cell]]) -> None:
        for number, cells in rows.items():
            if self.remarks.states_an_outcome(_line(cells)):
                raise _failure(number, _line(cells))


class _Table:
    """One sheet of readings."""

    def __init__(self, reader: _Reader, sheet: Sheet, top: int) -> None:
        self.reader, self.sheet, self.top, self.notes = reader, sheet, top, reader.notes
        self.header = sheet.rows[top]
        if sheet.delimiter == " ":
            self.header = list(with_units_attached([text_of(cell) for cell in self.header]))
        self.columns = reader.columns(self.header)
        self.titles = {number: cells for number, cells in sheet.rows.items() if number < top}
        self.body = {n: cells for n, cells in sheet.rows.items() if n > top and cells != sheet.rows[top]}
        self._take_units()
        with blaming(f"row {top}"):
            self.load = self._load_column()
            self._check_columns()
        self.case = next((index for index, column in enumerate(self.columns) if column.role == "case"), None)
        self.gauges = {index: column for index, column in enumerate(self.columns) if column.gauge}

    def _take_units(self) -> None:
        """From the rows of words right below the header, which may also describe the gauges."""
        used = [index for index, column in enumerate(self.columns) if column.gauge or column.is_load]
        for number, cells in list(self.body.items()):
            words = [cell for index in used if not _gap(cell := cell_at(cells, index)) or is_unit(str(cell))]
            if not all(isinstance(cell, str) and not is_number(cell.rstrip("% ")) for cell in words):
                return
            if not any(is_unit(str(word)) for word in words):
                is_line = sum(cell != "" for cell in cells) == 1 and cells[0] != ""
                if not words or is_line or self.reader.case_named(_line(cells)):
                    continue
                if any(self.reader.remarks.tells_of_failure(str(word)) for word in words):
                    return
                if all(" " in str(word) for word in words):
                    del self.body[number]
                    continue
            with blaming(f"row {number}"):
                for index in used:
                    below, column = text_of(cell_at(cells, index)), self.columns[index]
                    self.columns[index] = replace(column, unit=one_unit(column.unit, below))
            self.body = {n: other for n, other in self.body.items() if other != cells}

    def _load_column(self) -> int:
        loads = {index: column for index, column in enumerate(self.columns) if column.is_load}
        shares = [index for index, column in loads.items() if not is_force(column)]
        if len(shares) > 1:
            first, second = (loads[index].heading for index in shares[:2])
            raise ModelError(f"'{first}' and '{second}' both give the load; begin the heading of one with #")
        if loads and not shares:
            force = next(iter(loads.values()))
            raise ModelError(
                f"column '{force.heading}' is in {force.unit}, but a case has many loads that grow together; "
                "give their share of the case's loads, as 'load_factor' or 'load (%)'"
            )
        if not shares:
            near = [c.heading for c in self.columns if not c.gauge and suggestion(c.heading, ["load_factor", "load"])]
            hint = f"; is '{near[0]}' meant for it?" if near else ""
            raise ModelError(f"there is no column 'load_factor' or 'load (%)'{hint}")
        column = loads.pop(shares[0])
        if unit_key(column.unit) not in ("", "%", "1", "x", "×", "factor"):
            raise ModelError(f"column '{column.heading}': the unit '{column.unit}' does not fit; use % or none")
        self.notes += [f"Skipped the column '{force.heading}'." for force in loads.values()]
        return shares[0]

    def _check_columns(self) -> None:
        names = Counter(column.gauge or "case" for column in self.columns if column.role in ("gauge", "case"))
        for name, count in names.items():
            if count > 1:
                raise ModelError(f"{count} columns are '{name}'; keep one, or begin the other headings with #")
        known = list(self.reader.model.gauges)
        for index, column in enumerate(self.columns):
            filled = [cell for cells in self.body.values() if (cell := cell_at(cells, index)) != ""]
            if column.role != "unknown" or not filled:
                continue
            if any(map(is_number, filled)):
                absent = [name for name in known if name not in names] or known
                hint = suggestion(split_heading(column.heading)[0], [*absent, "case"])
                hint = hint or f"; the model's gauges are {listed(known, 12)}."
                raise ModelError(
                    f"unknown column '{column.heading:.40}'{hint} Begin a heading with # to have its column skipped"
                )
            if "case" not in names and any(self.reader.cases.find(str(cell)) for cell in filled):
                raise ModelError(f"column '{column.heading:.40}' names cases; head it 'case'")
            self.notes.append(f"Took the column '{column.heading:.40}' for remarks.")
        if not names.keys() - {"case"}:
            raise ModelError(f"no column is a gauge of the model, which has {listed(known, 12)}")

    def rows(self) -> list[_Row]:
        self.reader.refuse_outcomes(self.titles)
        self._refuse_failure()
        lines = list(self._lines())
        cells = (_bare(cell_at(line, index)) for _, _, line in lines for index in (self.load, *self.gauges))
        numbers = Numbers(cells, self.sheet.delimiter)
        reached, unreached = {}, 0
        for number, case, line in lines:
            if values := dict(self._values(number, line, numbers)):
                with blaming(f"row {number}, column '{self.columns[self.load].heading}'"):
                    reached[number] = _Row(case, numbers.read(_bare(cell_at(line, self.load))), values)
            else:
                unreached += 1
        if unreached and reached:
            self.notes.append(f"Skipped {unreached} row{'s' * (unreached > 1)} without readings, as not reached.")
        self._quote_last_remarks(reached)
        scales = self._scales(list(reached.values()))
        return [
            _Row(row.case, factor, {name: _scaled(value, scales[name]) for name, value in row.values.items()})
            for row, factor in zip(reached.values(), self._factors(reached), strict=True)
        ]

    def _refuse_failure(self) -> None:
        remarks = self.reader.remarks
        tells = cache(remarks.tells_of_failure)
        ticks = {i: remarks.marks_of_failure(c.heading) for i, c in enumerate(self.columns) if not c.gauge}
        for number, cells in self.body.items():
            for index, cell in enumerate(cells):
                may_be_case = index == self.case or (self.case is None and cell == _line(cells))
                if isinstance(cell, str) and tells(cell) and not (may_be_case and self.reader.case_named(cell)):
                    raise _failure(number, cell)
                if ticks.get(index) and not isinstance(cell, Unreadable) and text_of(cell).casefold() in ticks[index]:
                    raise _failure(number, f"{self.columns[index].heading}: {text_of(cell)}")

    def _quote_last_remarks(self, rows: dict[int, _Row]) -> None:
        """No list of words knows every way to say that it failed."""
        columns = [
            index
            for index, column in enumerate(self.columns)
            if column.role == "unknown" or (column.role == "log" and folded(column.heading) in REMARK_COLUMNS)
        ]
        for case, number in {row.case: number for number, row in rows.items()}.items():
            if remark := _line([cell_at(self.body[number], index) for index in columns]):
                self.notes.append(f"The last row of case '{case}', with the remark '{remark:.80}', counts as carried.")

    def _lines(self) -> Iterator[tuple[int, str, list[Cell]]]:
        """Each row of the table proper with its case, which holds until another is named."""
        reader, named, last = self.reader, None, 0
        for number, cells in (self.titles | self.body).items():
            line = _line(cells)
            with blaming(f"row {number}"):
                if number < self.top or self._is_text(cells):
                    is_in_column = number > self.top and self.case is not None and cell_at(cells, self.case) != ""
                    if reader.case_named(line.lstrip("# ")) or (self.case is None and _PLAINLY_A_CASE.fullmatch(line)):
                        named = number, line.lstrip("# ")
                    elif line.startswith("#") or number < self.top:
                        continue
                    elif is_in_column and self.case is not None:
                        named = number, text_of(cells[self.case])
                    elif self.case is None and named and named[0] < last and self._may_head_a_block(number, line):
                        named = number, line
                    continue
                first = next(cell for cell in cells if cell != "")
                is_word = isinstance(first, str) and not reader.cases.find(first) and not _gap(first)
                if is_word and (folded(str(first)) in _SUMMARIES or str(cells[0]).startswith("# ")):
                    self.notes.append(f"Skipped row {number}, which begins '{first:.20}'.")
                    continue
                refuse_cells_without_heading(cells, self.header, self.sheet.delimiter)
                if self.sheet.delimiter == " " and len(cells) != len(self.header):
                    raise ModelError("has not a cell for each column; between spaces, write a gap as -")
                if self.case is not None and cell_at(cells, self.case) not in ("", '"', "〃"):
                    named = number, text_of(cells[self.case])
            # A line of text is taken for a case's name only once a row depends on it.
            with blaming(f"row {named[0] if named else number}"):
                case = reader.case(named[1]) if named else self._implied_case()
            last = number
            yield number, case, cells

    def _may_head_a_block(self, number: int, line: str) -> bool:
        """A misspelt name must not leave its rows with the case before."""
        following = next((cells for n, cells in self.sheet.rows.items() if n > number), None)
        return following == self.sheet.rows[self.top] or bool(suggestion(line, self.reader.collapse_cases))

    def _is_text(self, cells: list[Cell]) -> bool:
        """A line between the rows. Readings that are all words are no such line, and are refused later."""
        used = [cell for index in (self.load, *self.gauges) if (cell := cell_at(cells, index)) != ""]
        has_number = any(is_number(_bare(cell)) or isinstance(cell, Unreadable) for cell in used)
        if has_number or len(used) < 2:
            return not has_number
        if self.reader.rank(cells)[0]:
            raise ModelError(f"is a header that differs from row {self.top}; give what follows a sheet of its own")
        return bool(_PLAINLY_A_CASE.fullmatch(_line(cells)))

    def _implied_case(self) -> str:
        reader, title = self.reader, self.sheet.name
        # A workbook cuts a sheet's name short, and does not allow some characters in it.
        cut = [name for name in reader.collapse_cases if re.sub(r"[][\\/*?:]", "_", name).startswith(title)]
        cut = [name for name in cut if len(title) >= min(len(name), 28)]
        if name := reader.case_named(title) or (cut[0] if len(cut) == 1 else None):
            self.notes.append(f"Took the readings of '{title}' to be of case '{name}', by that name.")
            return reader.case(name)
        if len(reader.collapse_cases) == 1:
            return reader.collapse_cases[0]
        if not reader.collapse_cases:
            raise ModelError("the model has no collapse case that these readings could be of")
        hint = suggestion(title, reader.collapse_cases) * (self.sheet.delimiter is None)
        raise ModelError(
            f"names no case, and the model has {listed(reader.collapse_cases, 12)}; "
            f"give it in a column 'case', or as the name of the sheet{hint}"
        )

    def _values(self, number: int, cells: list[Cell], numbers: Numbers) -> Iterator[tuple[str, float]]:
        for index, column in self.gauges.items():
            cell = cell_at(cells, index)
            gap = _gap(cell)
            if not gap:
                with blaming(f"row {number}, column '{column.heading}'"):
                    value = numbers.read(cell)
                if abs(value) not in _LOGGER_CODES and abs(value) < 1e30:
                    yield column.gauge, value * 100 if isinstance(cell, Percentage) and column.unit == "%" else value
                    continue
            if gap != "blank":
                shown = cell.cause.split()[-1] if isinstance(cell, Unreadable) else text_of(cell)
                self.notes.append(f"Took '{shown}' in the readings of {column.gauge} for a gap.")

    def _scales(self, rows: list[_Row]) -> dict[str, float]:
        units = {column.gauge: column.unit for column in self.gauges.values()}
        values = {name: np.array([row.values[name] for row in rows if name in row.values]) for name in units}
        titles = [_line(cells)[:1000] for cells in self.titles.values()]
        with blaming(f"row {self.top}"):
            return gauge_scales(structure_of(self.reader.model), units, values, titles, self.notes)

    def _factors(self, rows: dict[int, _Row]) -> list[float]:
        column, cases = self.columns[self.load], self.reader.model.cases
        cells = {number: self.body[number][self.load] for number in rows}
        marked = [n for n, cell in cells.items() if isinstance(cell, Percentage) or _bare(cell) != cell]
        plain = {number: row for number, row in rows.items() if number not in marked and row.load_factor}
        in_per_cent = unit_key(column.unit) == "%"
        with blaming(f"column '{column.heading}'"):
            if in_per_cent:
                check_per_cent([row.load_factor for row in plain.values()])
            elif marked and plain:
                raise ModelError(f"row {marked[0]} is in per cent and row {min(plain)} is not; write them alike")
            else:
                for name in dict.fromkeys(row.case for row in plain.values()):
                    loads = [row.load_factor for row in plain.values() if row.case == name]
                    check_factors(loads, name, cases[name], column.role == "factor")
                if plain and column.role == "load":
                    self.notes.append(f"Took the column '{column.heading}' for load factors.")
        factors = {
            number: float(row.load_factor)
            if isinstance(cells[number], Percentage) or not (in_per_cent or number in marked)
            else _scaled(row.load_factor, 0.01)
            for number, row in rows.items()
        }
        lowest = -_ZERO * max(factors.values(), default=0)
        for number, factor in factors.items():
            if factor < 0 and cases[rows[number].case].protocol is None:
                if factor < lowest:
                    raise ModelError(
                        f"row {number}, column '{column.heading}': is negative, but a load factor counts in the "
                        "direction of the case's own loads; write it without the sign"
                    )
                factors[number] = 0.0
                self.notes.append("Took loads just below zero for zero.")
        return list(factors.values())


def _failure(number: int, remark: str) -> ModelError:
    return ModelError(
        f"row {number}: '{remark:.80}' says that the structure failed, but a prediction takes every row as a load "
        "that it carried. Delete that remark with the rows from the failure on, and count that case as failed "
        "whatever is predicted; or reword the remark if it is about something else"
    )


def _line(cells: list[Cell]) -> str:
    return " ".join(text_of(cell) for cell in cells if cell != "" and not isinstance(cell, Unreadable))


def _bare(cell: Cell) -> Cell:
    return cell.removesuffix("%").rstrip() if isinstance(cell, str) else cell


def _gap(cell: Cell) -> str | None:
    """ "blank" where nothing was read, "fault" where the instrument or a formula gave no number, or else None."""
    if isinstance(cell, Unreadable):
        return "fault" if cell.cause.startswith("holds the error") else None
    if not isinstance(cell, str) or is_number(cell):
        return None
    return "blank" if folded(cell) in _GAPS else "fault" if folded(cell) in _OUT_OF_RANGE else None


def _scaled(value: float, scale: float) -> float:
    """Rounding keeps 95 % at 0.95, and not at 0.9500000000000001."""
    return float(value) if scale == 1 else float(f"{value * scale:.15g}")
