"""What each column of a table of readings holds, and the model's names as a station spells them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from fiberfe.io.cells import Cell, Unreadable, text_of
from fiberfe.io.notation import folded, quantity_of, split_heading
from fiberfe.io.readings_units import is_unit
from fiberfe.io.records import REMARK_COLUMNS

_CASE = ("case", "loadcase", "lc", "testcase", "casename", "loadingcase", "cas", "casdecharge", "lastfall", "caso")
_FACTOR = ("loadfactor", "factor", "lf", "lambda", "λ", "loadratio", "loadmultiplier", "lastfaktor", "facteurdecharge")
_LOAD = {"load", "loading", "level", "charge", "last", "carga"}
_BESIDE_LOAD = {"of", "the", "in", "design", "ultimate", "full", "test", "applied", "actual", "target", "total"}
_STEP = {"step", "stage", "hold", "point", "increment"}
_PER_CENT = re.compile(r"%|(?<![a-z])(per[ _]?cent(age)?|pct)(?![a-z])", re.IGNORECASE)
_LOG_WORDS = {*REMARK_COLUMNS, *_STEP, "time", "timestamp", "date", "datetime", "elapsed", "duration", "clock"}
_LOG_WORDS |= {"no", "nr", "n", "number", "index", "row", "scan", "record", "id", "cycle", "run", "t", "unnamed"}
_LOG_WORDS |= {"temp", "temperature", "humidity", "observation", "observations", "zeit", "temps", "heure"}
_WHAT_IS_READ = re.compile(r"[ _](strain|displacement|deflection|rotation|force|reaction|reading)$", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    role: Literal["case", "factor", "load", "gauge", "log", "unknown"]
    """A "load" does not say by its name that it is a factor; a "log" is a time, a step or a remark."""
    heading: str
    unit: str = ""
    gauge: str = ""

    @property
    def is_load(self) -> bool:
        return self.role in ("factor", "load")


class Names:
    """Finds a name whatever its letter case and spacing, unless two then look alike. Signs count: wind-45, wind45."""

    def __init__(self, names: Iterable[str]) -> None:
        self.exact = dict.fromkeys(names)
        self._loose: dict[str, list[str]] = {}
        for name in self.exact:
            self._loose.setdefault(_loosely(name), []).append(name)

    def find(self, text: str) -> str | None:
        alike = [text] if text in self.exact else self._loose.get(_loosely(text), [])
        return alike[0] if len(alike) == 1 else None


def _loosely(name: str) -> str:
    return re.sub(r"(?<!\d) | (?!\d)", "", re.sub(r"[\s_]+", " ", name.casefold()))


def column_of(cell: Cell, gauges: Names) -> Column:
    """What a heading names."""
    heading = "" if isinstance(cell, Unreadable) else text_of(cell)
    if heading in gauges.exact and heading not in ("case", "load_factor"):
        return Column("gauge", heading, gauge=heading)
    if not heading or heading.startswith("#"):
        return Column("log", heading)
    name, unit = split_heading(heading)
    words = set(folded(_PER_CENT.sub(" ", heading)).split("_")) - {""}
    if _PER_CENT.search(heading) and words <= {*_LOAD, *_BESIDE_LOAD, *_STEP, *_FACTOR}:
        return Column("load", heading, "%")
    if heading not in ("case", "load_factor"):
        for gauge, its_unit in _splits(heading):
            if found := gauges.find(gauge) or gauges.find(_WHAT_IS_READ.sub("", gauge)):
                return Column("gauge", heading, its_unit, found)
    if name.replace("_", "") in _CASE:
        return Column("case", heading)
    if name.replace("_", "") in _FACTOR:
        return Column("factor", heading, "" if folded(unit) in _FACTOR else unit)
    parts = set(name.split("_"))
    if parts & _LOAD and parts <= _LOAD | _BESIDE_LOAD:
        return Column("factor", heading) if folded(unit) in _FACTOR else Column("load", heading, unit)
    is_log = parts & _LOG_WORDS and (name == "unnamed_0" or not re.search(r"\d", name)) and not is_unit(unit)
    return Column("log" if is_log else "unknown", heading, unit)


def is_force(column: Column) -> bool:
    """A load cell's column, which does not tell the share of the case's loads."""
    return column.is_load and quantity_of(column.unit) in ("force", "moment")


def _splits(heading: str) -> Iterator[tuple[str, str]]:
    """The ways to take it for a name and a unit. A gauge's name may itself hold brackets, or end like a unit."""
    if bracketed := re.fullmatch(r"(.*)[(\[]([^(\[]*)[)\]]\W*", heading):
        yield bracketed[1].strip(), bracketed[2].strip()
    for gap in re.finditer(r" in |[ _/,:]+", heading):
        if is_unit(unit := heading[gap.end() :]):
            yield heading[: gap.start()], unit
    yield heading, ""
