"""A generated bolted tower of any height, from the command to the written report."""

import json
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from time import perf_counter
from typing import Any

import fiberfe
from benchmarks.harness import BenchmarkError, Figures, apart, peak_memory, publish
from validation.common import table

_PANELS = (10, 19, 38)


def large_tower(panels: int) -> dict[str, Any]:
    """Each panel is X-braced, with seven levels of redundants. Iced wires in a wind break an arm."""
    lower, upper = panels // 3, panels - panels // 3
    height, tips = 5 * lower + 3 * upper, [f"{arm}-{side}" for arm in ("lower", "upper") for side in ("left", "right")]

    def stretch(count: int, rise: int, width: float, leg: str, brace: str, bolt: str) -> dict[str, Any]:
        members = {"brace": {"section": brace, "joints": f"{bolt}x3"}, "leg": leg, "splice": "M24x12"}
        members["horizontal"] = {"section": brace, "joints": f"{bolt}x2"}
        return {"height": rise * count, "width": width, "panels": count, "redundants": 7} | members

    waist = 2.5 + 0.15 * upper
    return {
        "units": {"length": "m", "force": "kN"},
        "tower": {
            **{"width": waist + 0.65 * lower, "material": "S355", "redundant": "L50x5", "plan": "L70x6"},
            "chord": {"section": "L90x8", "joints": "M20x3"},
            "tie": {"section": "L70x6", "joints": "M16x3"},
            "body": [
                stretch(lower, 5, waist, "L200x20", "L100x8", "M20"),
                stretch(upper, 3, 2.5, "L160x15", "L70x6", "M16"),
            ],
            "arms": {"lower": {"height": height - 18, "reach": 7}, "upper": {"height": height - 6, "reach": 6}},
            "peak": {"height": 4, "leg": "L60x5"},
        },
        "load_sets": {
            "steel": {"self_weight": 1.1},
            "wind": {"wind": {"speed": 15, "exponent": 0.16, "drag": 1.7}, "loads": dict.fromkeys(tips, (15, 0, -150))},
        },
        "cases": {"wind": {"sets": {"wind": 1}, "constant": {"steel": 1}}},
    }


def memory_of_a_command(arguments: list[str]) -> Figures:
    from fiberfe.cli import main

    sys.argv[1:] = arguments
    with suppress(SystemExit):
        main()
    return {"memory": peak_memory()}


def _timed(panels: int, threads: int) -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        path, out = Path(folder, "tower.json"), Path(folder, "out")
        path.write_text(json.dumps(large_tower(panels)), encoding="utf-8")
        started = perf_counter()
        found = apart(memory_of_a_command, arguments=["run", str(path), "--threads", str(threads), "--out", str(out)])
        seconds = perf_counter() - started
        if not (out / "report.html").exists():
            raise BenchmarkError(f"the tower of {panels} panels has no report")
        case = json.loads((out / "summary.json").read_text(encoding="utf-8"))["cases"]["wind"]
        members = len(fiberfe.read_model(path).members)
    return found | {"seconds": seconds, "case": case, "members": members}


def large_towers() -> None:
    rows = []
    for panels, threads in [*((panels, 1) for panels in _PANELS), (_PANELS[-1], 2)]:
        run = _timed(panels, threads)
        seconds, iterations = run["case"]["solve_seconds"], run["case"]["iterations"]
        times = (
            f"{run['seconds']:.1f}",
            f"{seconds:.1f}",
            iterations,
            f"{1e6 * seconds / iterations / run['members']:.1f}",
        )
        rows.append([f"{run['members']:,}", threads, *times, f"{run['memory'] / 1e6:.0f}"])
    header = [
        "Members",
        "Threads",
        "Seconds",
        "Of which analysis",
        "Iterations",
        "µs an iteration and member",
        "Peak, MB",
    ]
    publish("large-towers", [table(header, rows)])
