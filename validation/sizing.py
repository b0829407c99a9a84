"""`size` against complete enumeration, and against the published optima of the ten-bar truss.

The enumeration shares nothing with the search: it writes each choice into the model's tables, in order of mass, and
puts it to `check` and `run`. The search was developed on seeds below 100.

The ten-bar truss is Venkayya's (1971). Its geometry and list of areas are as in HoangAnh-Pham/RaokNNC. The optima with
any areas are Haftka's, as quoted by vtpasquale/NASTRAN_CoFE; that from the list is the best in a table of published
results in a public repository. The papers were not opened. The problem knows neither buckling nor large displacements,
so E is raised, and the limit on deflection lowered, by one large factor; and the metal stays stiff beyond its allowed
stress.
"""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from math import pi, sqrt
from multiprocessing import get_context
from typing import Any

import numpy as np

import fiberfe
from fiberfe.checked_model import structure_of
from fiberfe.io.model_file import build_model
from fiberfe.model.units import POUND
from fiberfe.structure.sequence import is_meant
from validation.common import splice, table, write_csv
from validation.sizing_structures import Problem, Tables, problems

PAGE = "background/validation-sizing.md"
SEEDS = (100, 101, 102)
LISTED_AREAS = (
    *(1.62, 1.80, 1.99, 2.13, 2.38, 2.62, 2.63, 2.88, 2.93, 3.09, 3.13, 3.38, 3.47, 3.55, 3.63, 3.84, 3.87, 3.88, 4.18),
    *(4.22, 4.49, 4.59, 4.80, 4.97, 5.12, 5.74, 7.22, 7.97, 11.5, 13.5, 13.9, 14.2, 15.5, 16.0, 16.9, 18.8, 19.9, 22.0),
    *(22.9, 26.5, 30.0, 33.5),
)
FINE_AREAS = tuple(np.geomspace(0.1, 35, 300).round(4).tolist())
"""In steps of 2 %, to stand for any area."""
TEN_BAR = (
    ("42 listed areas, stress and deflection", LISTED_AREAS, True, 5490.74),
    ("Any area, stress and deflection", FINE_AREAS, True, 5060.85),
    ("Any area, stress alone", FINE_AREAS, False, 1593.2),
)
_STIFFER = 1e6
_BOLT_COUNTS = range(1, 7)


def ten_bar_weight(areas: tuple[float, ...], limits_deflection: bool) -> float:
    """In lb."""
    places = ((2, 1), (2, 0), (1, 1), (1, 0), (0, 1), (0, 0))
    nodes = {str(number): [360.0 * x, 0, 360.0 * z] for number, (x, z) in enumerate(places, start=1)}
    sections = {f"A{area}": {"shape": "rod", "d": sqrt(4 * area / pi)} for area in areas}
    bars = ("53", "31", "64", "42", "34", "12", "54", "63", "32", "41")
    model = fiberfe.Model(
        units={"length": "in", "section": "in", "force": "kip", "stress": "ksi"},
        materials={
            "alloy": {"E": 1e4 * _STIFFER, "fy": 25, "Et": 0.999e4 * _STIFFER, "density": 0.1 * POUND / 0.0254**3}
        },
        sections=sections,
        nodes=nodes,
        defaults={"type": "truss", "material": "alloy", "section": list(sections)[-1]},
        members={f"bar{number}": {"nodes": list(ends)} for number, ends in enumerate(bars, start=1)},
        supports={node: "pinned" if node in "56" else ["uy"] for node in nodes},
        cases={"load": {"loads": {"2": [0, 0, -100], "4": [0, 0, -100]}, "imperfections": "first_order"}},
    )
    limits = [{"deflection": 2 / _STIFFER, "along": axis} for axis in "xz"] * limits_deflection
    result = fiberfe.size(
        model, "en1993", sizing={"sections": list(sections), "symmetric": False, "limits": limits}, workers=1
    )
    if result.status != "pass":
        raise RuntimeError(f"the ten-bar truss was not sized: {result.unresolved}")
    return result.weight / POUND


def by_search(problem: Problem) -> float | None:
    result = fiberfe.size(build_model(problem.tables), problem.code, sizing=problem.tables["sizing"], workers=1)
    return result.new_steel if result.status == "pass" else None


def by_enumeration(problem: Problem) -> tuple[float | None, int]:
    """The least new steel in kg that does what is asked, and the number of choices."""
    choices = sorted(_choices(problem), key=lambda each: each[0])
    sound = (mass for mass, changes in choices if _is_sound(problem, changes))
    return next(sound, None), len(choices)


def _choices(problem: Problem) -> Iterator[tuple[float, list[Tables]]]:
    drawn, sizing = build_model(problem.tables), problem.tables["sizing"]
    by_group: list[list[tuple[float, Tables]]] = []
    cables = [member for member in structure_of(drawn).members.values() if member.type == "cable"]
    by_group.append([(sum(7850e-9 * member.section.A * member.lengths.sum() for member in cables), {})])
    for patterns in sizing["groups"].values():
        names = [name for name in drawn.members if any(is_meant(each, name) for each in np.atleast_1d(patterns))]
        lines = [np.array([drawn.nodes[node] for node in drawn.members[name].nodes]) for name in names]
        length = sum(np.linalg.norm(np.diff(line, axis=0), axis=1).sum() for line in lines)
        options: list[tuple[float, Tables]] = [(0.0, {})] * sizing.get("existing", False)
        for name in sizing["sections"]:
            section = fiberfe.cross_section(name)
            mass, keys = 7850e-6 * section.A * length, dict[str, Any](section=name)
            if "bolt_diameters" not in sizing:
                options.append((mass, dict.fromkeys(names, keys)))
            for size, count in product(sizing.get("bolt_diameters", ()), _BOLT_COUNTS):
                if 3 * size <= (leg := section.dimensions["b"]):
                    own = {"attach": [leg / 2, 0], "joints": {drawn.members[names[0]].nodes[0]: f"{size}x{count}"}}
                    options.append((mass + 3.5e-5 * size**3 * count, dict.fromkeys(names, keys | own)))
        by_group.append(options)
    for chosen in product(*by_group):
        yield sum(mass for mass, _ in chosen), [changes for _, changes in chosen]


def _is_sound(problem: Problem, changes: list[Tables]) -> bool:
    tables, sizing = dict(problem.tables), problem.tables["sizing"]
    tables["members"] = members = dict(tables.get("members", {}))
    members |= {name: members.get(name, {}) | keys for own in changes for name, keys in own.items()}
    for size, count in product(sizing.get("bolt_diameters", ()), _BOLT_COUNTS):
        joint = tables["joints"]["bolts"] | {"diameter": size, "bolts": count}
        tables["joints"] = tables["joints"] | {f"{size}x{count}": joint}
    model = build_model(tables)
    if fiberfe.check(model, problem.code, rules_only=True).status != "pass":
        return False
    for name in model.cases if sizing.keys() & {"collapse_factor", "limits"} else ():
        case = fiberfe.run(model, name, threads=1)[name]
        snap = case.first_snap.load_factor if case.first_snap else None
        if min(filter(None, (case.capacity, case.first_limit_point, snap))) < sizing.get("collapse_factor", 1):
            return False
        if (
            "limits" in sizing
            and np.linalg.norm(case.hold_points[1.0][:, :3], axis=1).max() > sizing["limits"]["deflection"]
        ):
            return False
    return fiberfe.check(model, problem.code, threads=1).status == "pass"


def compare(seed: int, index: int) -> tuple[int, str, int, float | None, float | None]:
    problem = problems(seed)[index]
    least, count = by_enumeration(problem)
    return seed, problem.words, count, least, by_search(problem)


def main() -> None:
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        trusses = pool.map(ten_bar_weight, *zip(*(each[1:3] for each in TEN_BAR), strict=True))
        found = list(pool.map(compare, *zip(*product(SEEDS, range(len(problems(0)))), strict=True)))
        weights = list(trusses)
    cells = [[*row[:3], *("none" if mass is None else f"{mass:.1f}" for mass in row[3:])] for row in found]
    write_csv("sizing-enumeration", ["Seed", "Structure", "Choices", "Lightest of all (kg)", "size (kg)"], cells)
    rows = []
    for words in dict.fromkeys(row[1] for row in found):
        own = [row for row in found if row[1] == words]
        rows.append([words, f"{own[0][2]:,}", ", ".join(_ratio(least, ours) for *_, least, ours in own)])
    splice(PAGE, "enumeration", table(["Structure", "Choices", "`size` over the lightest, by seed"], rows))
    rows = [
        [words, f"{best:,.1f}", f"{ours:,.1f}", f"{ours / best:.3f}"]
        for (words, _, _, best), ours in zip(TEN_BAR, weights, strict=True)
    ]
    splice(PAGE, "ten-bar", table(["Problem", "Published, lb", "`size`, lb", "Ratio"], rows))


def _ratio(least: float | None, ours: float | None) -> str:
    if least is None or ours is None:
        return "none passes" if least == ours else "missed" if ours is None else "passes where none should"
    return f"{ours / least:.3f}" if least else "no change" if not ours else "changed without need"
