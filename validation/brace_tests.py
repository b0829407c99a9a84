"""Tests of braces from the database of Lignos, Karamanci and Martin: their series, figures and thinned curves."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from fiberfe.materials.steel import ASSUMED_FU_OVER_FY
from fiberfe.model.shapes import Section, cross_section_of
from fiberfe.sections.cross_section import CrossSection
from validation.specimens import Series
from validation.struts import Row, read_rows

E = 200_000.0
_VIA = ", from the database of Lignos, Karamanci and Martin"
_KYOTO = "Wakabayashi, Nakamura and Yoshida, Bull. DPRI Kyoto {}" + _VIA
_NIP = "Nip, Gardner and Elghazouli, Eng. Struct. 32" + _VIA
_COUPONS = ("materials.brace.fy",)
_WALLS = (*_COUPONS, "sections.brace.t")
"""Wakabayashi's alone have a thickness or an area for each specimen. The others' are those of the size."""
SERIES = {
    "wakabayashi-h": Series("Wakabayashi, H sections", _KYOTO.format("27 (1977)"), "partly known", "seen", _WALLS),
    "wakabayashi-h-x": Series(
        "Wakabayashi, crossed H sections", _KYOTO.format("27 (1977)"), "partly known", "seen", _WALLS
    ),
    "wakabayashi-tube": Series("Wakabayashi, tubes", _KYOTO.format("29 (1980)"), "partly known", "seen", _WALLS),
    "wakabayashi-tube-x": Series(
        "Wakabayashi, crossed tubes", _KYOTO.format("29 (1980)"), "partly known", "seen", _WALLS
    ),
    "black": Series(
        "Black", "Black, Wenger and Popov, UCB/EERC-80/40 (1980)" + _VIA, "partly known", "blind", _COUPONS
    ),
    "zayas": Series("Zayas", "Zayas, Popov and Mahin, UCB/EERC (1980)" + _VIA, "partly known", "blind", _COUPONS),
    "takeuchi": Series(
        "Takeuchi", "Takeuchi and Matsui, J. Struct. Eng. 137 (2011)" + _VIA, "unknown", "blind", _COUPONS
    ),
    "elchalakani": Series(
        "Elchalakani", "Elchalakani and Grzebieta, J. Struct. Eng. 129 (2003)" + _VIA, "partly known", "blind", _COUPONS
    ),
    # Its free length was settled by setting its loads against Euler's.
    "broderick": Series(
        "Broderick",
        "Broderick, Goggins and Elghazouli, J. Constr. Steel Res. 61 (2005)" + _VIA,
        "partly known",
        "seen",
        _COUPONS,
    ),
    "nip": Series("Nip, carbon steel", _NIP, "partly known", "blind", _COUPONS),
    "nip-stainless": Series("Nip, stainless steel", _NIP, "partly known", "blind", _COUPONS),
    "shaback": Series(
        "Shaback", "Shaback and Brown, Can. J. Civ. Eng. 30 (2003)" + _VIA, "partly known", "blind", _COUPONS
    ),
    "haddad": Series(
        "Haddad", "Haddad, thesis, University of Calgary (2004)" + _VIA, "partly known", "blind", _COUPONS
    ),
}
Leg = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True)
class Brace:
    """A row of data/brace_tests.csv, in mm, MPa and kN."""

    series: str
    name: str
    is_cyclic: bool
    section: Section
    area: float
    length: float
    stiffened: float
    ends: str
    gusset: tuple[float, ...]
    slenderness: float | None
    steel: str
    fy: float
    fu: float
    measured: float
    tension: float | None
    pulled: float | None

    @property
    def label(self) -> str:
        return f"{SERIES[self.series].name.split(',')[0]} {self.name}"

    @property
    def is_crossed(self) -> bool:
        return self.ends.startswith("x-")

    @property
    def constants(self) -> CrossSection:
        return cross_section_of(self.section)

    @property
    def free_length(self) -> float:
        return self.length - 2 * self.stiffened


@cache
def braces() -> tuple[Brace, ...]:
    return tuple(_brace(row) for row in read_rows("brace_tests"))


@cache
def records() -> dict[Brace, list[Leg]]:
    """Each leg's displacements and loads, with shortening and compression positive."""
    by_name = {(brace.series, brace.name): brace for brace in braces()}
    found: dict[Brace, list[Leg]] = {}
    for row in read_rows("brace_curves"):
        leg = np.array(row["displacement"].split(), float), np.array(row["load"].split(), float)
        found.setdefault(by_name[row["series"], row["name"]], []).append(leg)
    return found


def _brace(row: Row) -> Brace:
    def optional(column: str) -> float | None:
        return float(row[column]) if row[column] else None

    return Brace(
        series=row["series"],
        name=row["name"],
        is_cyclic=row["cyclic"] == "1",
        section=_section(row),
        area=float(row["area"]),
        length=float(row["length"]),
        stiffened=optional("stiffened") or 0.0,
        ends=row["ends"],
        gusset=tuple(map(float, row["gusset"].split())),
        slenderness=optional("slenderness"),
        steel=row["steel"],
        fy=float(row["fy"]),
        fu=optional("fu") or ASSUMED_FU_OVER_FY * float(row["fy"]),
        measured=float(row["measured"]),
        tension=optional("tension"),
        pulled=optional("pulled"),
    )


def _section(row: Row) -> Section:
    keys: dict[str, Any] = {"shape": row["shape"]} | {key: float(row[key]) for key in ("b", "h", "t", "tf") if row[key]}
    if row["shape"] == "tube":
        keys["d"] = keys.pop("b")
    elif row["shape"] == "box":
        keys["r"] = keys["t"] * (1 if row["steel"] == "cold" else 0.5)
    elif row["series"].startswith("wakabayashi"):
        # These alone have nominal sizes and an area of their own, which the walls are scaled to.
        b, h, area = keys["b"], keys["h"], float(row["area"])
        keys["t"] = keys["tf"] = ((2 * b + h) - ((2 * b + h) ** 2 - 8 * area) ** 0.5) / 4
    return Section(**keys)
