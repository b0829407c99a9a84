"""A record as a table: a column of times, or a given step, and columns of accelerations."""

import re
from dataclasses import dataclass
from itertools import takewhile, zip_longest

import numpy as np

from fiberfe.errors import ModelError
from fiberfe.io.cells import Cell, Sheet, text_of
from fiberfe.io.ground.record import ACCELERATIONS, Component, GroundFile
from fiberfe.io.measured import with_units_attached
from fiberfe.io.notation import Numbers, folded, is_number, one_unit, quantity_of, split_heading
from fiberfe.io.sources import listed
from fiberfe.io.text import blaming
from fiberfe.model.time_history import AXES, Axis
from fiberfe.model.units import unit_key

_SECONDS = dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0) | {"ms": 1e-3, "msec": 1e-3}
_TIME = re.compile(r"t|(time|temps|zeit|tiempo|tempo)(_.*)?")
_OTHER = re.compile(r"n|i|no|index|step|sample|point|(.*_)?(vel|disp).*")
_AXIS = re.compile(r"(?:.*_|a|ag|acc|accel|acceleration)?([xyz])(?:_.*)?")
_VERTICAL = re.compile(r"(.*_)?(up|ud|u_d|vert|vertical)(_.*)?")


@dataclass(frozen=True)
class _Column:
    index: int
    heading: str
    name: str
    unit: str

    def __str__(self) -> str:
        return f"'{self.heading}'" if self.heading else str(self.index + 1)

    @property
    def is_time(self) -> bool:
        return bool(_TIME.fullmatch(self.name)) or unit_key(self.unit) in _SECONDS

    @property
    def is_something_else(self) -> bool:
        """A counter, a velocity or a displacement. A column that is not understood is never passed over."""
        key = unit_key(self.unit)
        moves = quantity_of(re.sub("/(s|sec)$", "", key)) == "length"
        return key not in ACCELERATIONS and (moves or bool(_OTHER.fullmatch(self.name)))

    @property
    def axis(self) -> str | None:
        found = _AXIS.fullmatch(self.name)
        return found[1] if found else "z" if _VERTICAL.fullmatch(self.name) else None


def is_data(cells: list[Cell]) -> bool:
    """Also with a faulty cell, which must not pass for a header. Headings may be azimuths, as in "time, 90, 360"."""
    filled = [cell for cell in cells if cell != ""]
    is_headed = bool(filled) and isinstance(filled[0], str) and bool(_TIME.fullmatch(folded(filled[0])))
    return bool(filled) and not is_headed and 2 * sum(map(is_number, filled)) + is_number(filled[0]) > len(filled)


def read_columns(sheet: Sheet, spec: GroundFile, axis: Axis | None) -> dict[Axis, Component]:
    """The column for one axis; or with no `axis`, those of all the axes that the headings name."""
    above = list(takewhile(lambda number: not is_data(sheet.rows[number]), sheet.rows))
    body = {n: cells for n, cells in list(sheet.rows.items())[len(above) :] if not str(cells[0]).startswith("#")}
    first = next(iter(body.values()))
    columns = _columns([sheet.rows[number] for number in above[-2:]], first, sheet.delimiter)
    time = _time_column(columns, spec)
    numeric = [c for c in columns if c.unit or c.axis or any(map(is_number, first[c.index : c.index + 1]))]
    chosen = _chosen([column for column in numeric if column is not time], spec, axis)
    advice = "head each column like 'x (g)' or 'x (cm/s2)', or "
    units = {column: spec.unit_of(column.unit, advice) for column in chosen.values()}
    used = [*units, *filter(None, [time])]
    cells = {n: [row[column.index] if column.index < len(row) else "" for column in used] for n, row in body.items()}
    numbers = Numbers((cell for row in cells.values() for cell in row), sheet.delimiter)
    values: dict[_Column, list[float]] = {column: [] for column in used}
    for number, row in cells.items():
        if any(map(is_number, body[number][columns[-1].index + 1 :])):
            raise ModelError(f"row {number}: has more numbers than there are columns; is a comma also a decimal mark?")
        for column, cell in zip(used, row, strict=True):
            with blaming(f"row {number}, column {column}"):
                values[column].append(numbers.read(cell))
    times = (
        _seconds(np.array(values[time]), time, list(body)) if time else np.arange(len(body)) * (spec.time_step or 0.0)
    )
    return {
        its: Component(times, np.array(values[column]), units[column], f"column {column}", column.axis == "z")
        for its, column in chosen.items()
    }


def _columns(above: list[list[Cell]], first: list[Cell], delimiter: str | None) -> list[_Column]:
    """From the row above the numbers, or from a row of names and one of units."""
    rows = [[text_of(cell) for cell in cells] for cells in above]
    rows = [with_units_attached(row) for row in rows] if delimiter == " " else rows
    filled = [index for index, cell in enumerate(first) if is_number(cell)]
    below: list[str] = []
    if rows and all(_is_unit(cell) for cell in rows[-1] if unit_key(cell)):
        below = rows.pop()
    if not rows or (len(filled) > 1 and sum(map(bool, rows[-1])) < 2):  # a title is no header
        rows.append([])
    columns = []
    for index, (heading, unit) in enumerate(zip_longest(rows[-1], below, fillvalue="")):
        name, own = _split(heading)
        if heading or unit:
            columns.append(_Column(index, heading, name, one_unit(own, unit)))
    return columns or [_Column(index, "", "", "") for index in filled]


def _is_unit(text: str) -> bool:
    key = unit_key(text)
    return key in ACCELERATIONS or key in _SECONDS or quantity_of(re.sub("/(s|sec)$", "", key)) == "length"


def _split(heading: str) -> tuple[str, str]:
    for gap in re.finditer(r"(?<=\w)( in |[ _/,:]+)", heading[:100]):
        if _is_unit(unit := heading[gap.end() :]) and "(" not in heading and "[" not in heading:
            return folded(heading[: gap.start()]), unit
    return split_heading(heading)


def _time_column(columns: list[_Column], spec: GroundFile) -> _Column | None:
    times = [column for column in columns if column.is_time]
    if not spec.time_step and len(columns) > 1 and not any(column.heading or column.unit for column in columns):
        return columns[0]
    if len(times) > 1:
        raise ModelError(f"has several columns of times, {listed(times)}; give each record a file of its own")
    if times and spec.time_step:
        raise ModelError(f"has its times in column {times[0]}; leave time_step out")
    if not (times or spec.time_step):
        raise ModelError("has no column of times; head one 'time (s)', or give time_step")
    return times[0] if times else None


def _chosen(columns: list[_Column], spec: GroundFile, axis: Axis | None) -> dict[Axis, _Column]:
    possible = [column for column in columns if not column.is_something_else]
    if axis and spec.column:
        named = [c for c in columns if folded(spec.column) in (c.name, folded(c.heading))]
        named = named or [column for column in columns if spec.column == str(column.index + 1)]
        if len(named) != 1:
            raise ModelError(f"has {'several' if named else 'no'} '{spec.column}' among the columns {listed(columns)}")
        return {axis: named[0]}
    if not possible:
        raise ModelError(f"has no accelerations, only {listed(columns) or 'times'}")
    by_axis = {each: column for each in AXES for column in possible if column.axis == each}
    if axis is None:
        if len(by_axis) == len(possible):
            return by_axis
        raise ModelError(
            f"does not say which axis each of the columns {listed(possible)} is along; head them x, y and z, "
            f'or give each as ground.x = {{ file = "{spec.file}", column = {possible[0].index + 1} }}'
        )
    own = possible if len(possible) == 1 else [column for column in possible if column.axis == axis]
    if len(own) != 1:
        raise ModelError(f"has the columns {listed(possible)}; say with column which is along {axis}")
    return {axis: own[0]}


def _seconds(times: np.ndarray, column: _Column, rows: list[int]) -> np.ndarray:
    if (key := unit_key(column.unit)) and key not in _SECONDS:
        raise ModelError(f"the times are in '{column.unit}', and should be in s or ms")
    times = times * _SECONDS.get(key, 1.0)
    steps = np.diff(times)
    for place in np.flatnonzero(steps <= 0)[:1]:
        raise ModelError(
            f"row {rows[place + 1]}: the time does not rise; {times[place + 1]:g} follows {times[place]:g}"
        )
    if not key and len(steps) and steps.min() >= 1:
        raise ModelError(f"column {column} rises by {steps.min():g} or more; if these are times, head it with s or ms")
    return times - min(times[0], 0.0)
