"""The model of a tested brace, by rules that were fixed before the first run.

Each has fiberfe's default mesh, imperfections, residual stress and local buckling, and a rigid rig. The papers were not
opened, so whatever the database does not state is assumed:

- Wakabayashi, single: a straight strut of the total length, with fixed ends. The frame's sway and the tubes' gussets
  are left out.
- Wakabayashi, crossed: a square panel whose rigid top beam slides, with fixed ends and a rigid crossing. Load and
  displacement are resolved along the braces.
- Black, Zayas, Takeuchi, Elchalakani: the total length, with the stated pins or clamps. A pin is a ball joint without
  friction that holds the twist.
- Broderick, Nip: fixed. The last 125 mm at each end are stiffened: they stretch elastically, and do not bend.
- Shaback, Haddad: each end is a clamped plate of the gusset's sizes and nominal fy, within the total length.
- E is 200,000 MPa, and fu is 1.25 fy where none is stated. Sections have no root radius, and a box's inside radius is
  t if cold-formed, or else t/2. Open sections are welded, so they do not warp. Annealed steel has no residual stress.
- Both curves of steel are general forms recalled from the literature, and no coupon's. Stainless steel has the
  cold-formed one. Corners are no stronger, and nothing ruptures.

A cyclic test counts with its highest compression. Earlier cycles may have lowered that, which counts against fiberfe.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

import fiberfe
from fiberfe.analysis.results.result import CaseResult
from validation.brace_tests import Brace, E
from validation.specimens import capacity_of, result_of

GUSSET_FY = 300.0
CROSSED_REACH = 0.01
"""Of its length: an X's highest load is sought until its braces are strained so far."""
_GUIDED = ["uy", "uz", "rx", "ry", "rz"]
_SUPPORTS: dict[str, dict[str, Any]] = {
    "pinned": {"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz", "rx"]},
    "propped": {"A": "fixed", "B": ["uy", "uz", "rx"]},
}


def hot_rolled(fy: float, fu: float) -> list[list[float]]:
    """A plateau, then two straight lines to fu."""
    hardens = min(max(0.1 * fy / fu - 0.055, 0.015), 0.03)
    ultimate = max(0.6 * (1 - fy / fu), 0.06)
    return [[fy / E, fy], [hardens, fy], [hardens + (ultimate - hardens) / 4, fy + 0.625 * (fu - fy)], [ultimate, fu]]


def cold_formed(fy: float, fu: float) -> list[list[float]]:
    """Ramberg and Osgood's curve in two stages, which meet at the 0.2 % proof stress."""
    n, m, ultimate = 8, 1 + 3.3 * fy / fu, 0.6 * (1 - fy / fu)
    below = [[fy * x / E + 0.002 * x**n * (x > 0.5), fy * x] for x in (0.5, 0.6, 0.7, 0.78, 0.85, 0.9, 0.95, 1)]
    proof, slope = below[-1][0], E / (1 + 0.002 * n * E / fy)
    rest = ultimate - proof - (fu - fy) / slope
    shares = (0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 1)
    return below + [[proof + x * (fu - fy) / slope + rest * x**m, fy + x * (fu - fy)] for x in shares]


def pushed(brace: Brace) -> fiberfe.Model:
    return _driven(brace, [CROSSED_REACH * brace.length]) if brace.is_crossed else _model(brace, {})


def highest_in(brace: Brace, case: CaseResult) -> float:
    """In kN: a single brace's capacity in one push, or the highest sum of the forces in an X."""
    if brace.is_crossed:
        return float(_path_in(brace, [CROSSED_REACH * brace.length], case)[1].max())
    return capacity_of(case)


def highest_load(brace: Brace) -> float:
    return highest_in(brace, result_of(pushed(brace)))


def path(
    brace: Brace, reversals: Sequence[float], basis: str = "best_estimate", is_rounded: bool = False
) -> tuple[np.ndarray, np.ndarray, list[int]]:
    """Shortening and compression along the brace as it is driven to each of these, and the rows that end the legs.

    `is_rounded` gives any steel the cold-formed curve, to show what the lack of a Bauschinger effect costs."""
    return _path_in(brace, reversals, result_of(_driven(brace, reversals, is_rounded).replace(basis=basis)))


def _slant(brace: Brace) -> float:
    return math.sqrt(2) if brace.is_crossed else 1.0


def _driven(brace: Brace, reversals: Sequence[float], is_rounded: bool = False) -> fiberfe.Model:
    targets = [-_slant(brace) * float(each) for each in reversals]
    driven = {"node": "B", "dof": "ux"}
    if len(targets) == 1:
        return _model(brace, {"until": driven | {"displacement": targets[0]}}, is_rounded)
    return _model(brace, {"protocol": driven | {"displacements": targets}}, is_rounded)


def _path_in(brace: Brace, reversals: Sequence[float], case: CaseResult) -> tuple[np.ndarray, np.ndarray, list[int]]:
    shortening = -case.displacement("B", "ux") / _slant(brace)
    if not math.isclose(shortening[-1], reversals[-1], rel_tol=1e-3):
        raise RuntimeError(f"{brace.label}: the analysis ended as {case.status} at {shortening[-1]:.3g} mm")
    ends = [*case.turns[: len(reversals) - 1], len(shortening) - 1]
    return shortening, _slant(brace) * case.history.load_factor, ends


def _model(brace: Brace, case: dict[str, Any], is_rounded: bool = False) -> fiberfe.Model:
    curve = (cold_formed if is_rounded or brace.steel == "cold" else hot_rolled)(brace.fy, brace.fu)
    member: dict[str, Any] = {"section": "brace", "material": "brace", "y_axis": [0, 1, 0]}
    if brace.section.shape in ("i", "tee"):
        member["warping"] = "fixed"
    if brace.steel == "annealed":
        member["residual_stress"] = 0
    tables = (_cross if brace.is_crossed else _strut)(brace, member)
    tables["sections"] = tables.get("sections", {}) | {"brace": brace.section}
    tables["materials"] = tables.get("materials", {}) | {"brace": {"E": E, "fy": brace.fy, "curve": curve}}
    tables |= {"title": brace.label, "cases": {"test": {"loads": {"B": [-1000, 0, 0]}} | case}}
    return fiberfe.Model(**tables)


def _strut(brace: Brace, member: dict[str, Any]) -> dict[str, Any]:
    nodes = {"A": [0, 0, 0], "B": [brace.length, 0, 0]}
    supports = _SUPPORTS.get(brace.ends, {"A": "fixed", "B": _GUIDED})
    if not (brace.gusset or brace.stiffened):
        return {"nodes": nodes, "supports": supports, "members": {"brace": member | {"nodes": ["A", "B"]}}}
    end: dict[str, Any] = {"material": "end", "y_axis": [0, 1, 0]}
    if brace.gusset:
        width, thickness, reach = brace.gusset
        tables = {"sections": {"plate": {"shape": "rectangle", "b": width, "h": thickness}}}
        end, steel = end | {"section": "plate"}, {"E": E, "fy": GUSSET_FY}
    else:
        reach, tables = brace.stiffened, {}
        end, steel = end | {"section": "brace"}, {"E": E}
        supports = {**supports, "a": _GUIDED, "b": _GUIDED}
    return tables | {
        "nodes": nodes | {"a": [reach, 0, 0], "b": [brace.length - reach, 0, 0]},
        "supports": supports,
        "materials": {"end": steel},
        "members": {
            "foot": end | {"nodes": ["A", "a"]},
            "brace": member | {"nodes": ["a", "b"]},
            "head": end | {"nodes": ["b", "B"]},
        },
    }


def _cross(brace: Brace, member: dict[str, Any]) -> dict[str, Any]:
    side = brace.length / math.sqrt(2)
    member = member | {"y_axis": [0, 0, 1] if brace.ends == "x-in" else [0, 1, 0]}
    corners = {"A": [0, 0, 0], "B": [side, 0, side], "C": [side, 0, 0], "D": [0, 0, side]}
    return {
        "nodes": corners | {"X": [side / 2, 0, side / 2]},
        "links": {"beam": {"nodes": ["B", "D"]}},
        "members": {"strut": member | {"nodes": ["A", "X", "B"]}, "tie": member | {"nodes": ["C", "X", "D"]}},
        "supports": {"A": "fixed", "C": "fixed", "B": _GUIDED},
    }
