"""What the member series share: their data, a strut's collapse load, and the statistics of their tables."""

from __future__ import annotations

import csv
from collections.abc import Callable, Iterable
from typing import Any

import fiberfe
from validation.common import DATA, ratios
from validation.specimens import capacity_of, result_of

PAGE = "background/validation-members.md"
BALL_JOINTS = {"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz", "rx"]}
STATISTICS = ("Cases", "Mean", "COV", "Worst")
Row = dict[str, str]


def read_rows(name: str) -> list[Row]:
    with (DATA / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def pushed(tables: Callable[[Row], dict[str, Any]], row: Row) -> fiberfe.Model:
    return _pushed(tables(row))


def collapse_load(**tables: Any) -> float:
    """In kN."""
    return capacity_of(result_of(_pushed(tables)))


def _pushed(tables: dict[str, Any]) -> fiberfe.Model:
    """A model along x, pushed at node B by 1 kN."""
    tables = {"cases": {"push": {"loads": {"B": [-1000, 0, 0]}}}} | tables
    return fiberfe.Model(**tables)


def statistics(values: Iterable[float]) -> list[str]:
    """The cells under STATISTICS."""
    found = ratios(values)
    return [str(found.count), f"{found.mean:.2f}", f"{100 * found.cov:.1f} %", f"{found.worst:.2f}"]


def in_words(values: Iterable[float]) -> str:
    """A sentence on the ratios of some tests."""
    found = ratios(values)
    return (
        f"Over {found.count} tests the mean ratio is {found.mean:.2f}, with a COV of "
        f"{100 * found.cov:.0f} % and a range of {found.lowest:.2f} to {found.highest:.2f}."
    )


def over_measured(rows: Iterable[Row], loads: Iterable[float]) -> list[float]:
    return [load / float(row["measured"]) for row, load in zip(rows, loads, strict=True)]


def paper_loads(rows: Iterable[Row]) -> list[float]:
    return [float(row["paper"]) for row in rows]
