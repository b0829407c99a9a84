"""The 42 stub tests of Pourshargh, Legeron and Langlois (2019), analysed as members with default settings."""

import csv
from typing import Any

import fiberfe
from fiberfe.analysis.results.result import CaseResult
from fiberfe.materials.local_buckling import STRAIN_B, stress_a, stress_b
from validation.common import DATA, ratios, splice, table, write_csv
from validation.specimens import result_of

HARDENING = 200.0
"""Assumed, in MPa: at 1 % strain these steels are still on their yield plateau."""


def tests() -> list[dict[str, float]]:
    lines = (DATA / "pourshargh_stubs.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return [{key: float(value) for key, value in row.items()} for row in rows]


def model(test: dict[str, float], **keys: Any) -> fiberfe.Model:
    """The load factor is the mean stress. The milled ends bore on plates that could not turn."""
    b, h, t, length = (test[key] for key in ("b", "h", "t", "length"))
    member = {"nodes": ["A", "B"], "section": "angle", "material": "steel", "y_axis": [0, 1, 0], "warping": "fixed"}
    until = {"node": "B", "dof": "ux", "displacement": -STRAIN_B * length}
    return fiberfe.Model(
        materials={"steel": {"E": test["E"], "fy": test["fy"], "Et": HARDENING}},
        sections={"angle": {"shape": "angle", "b": b, "h": h, "t": t}},
        nodes={"A": [0, 0, 0], "B": [length, 0, 0]},
        members={"stub": member | keys},
        supports={"A": "fixed", "B": ["uy", "uz", "rx", "ry", "rz"]},
        cases={"push": {"loads": {"B": [-(b + h - t) * t, 0, 0]}, "until": until}},
    )


def stresses(test: dict[str, float], **keys: Any) -> tuple[float, float]:
    return stresses_in(result_of(model(test, **keys)))


def stresses_in(case: CaseResult) -> tuple[float, float]:
    """The mean stress at the peak and at 1 % strain."""
    if case.status != "reached":
        raise RuntimeError(f"the analysis ended as {case.status}")
    return case.peak_load_factor, case.load_factor


def main() -> None:
    stubs = tests()
    computed = {
        "Equations 4 and 5 of the paper": [(stress_a(s["lambda_p"]), stress_b(s["lambda_p"])) for s in stubs],
        "`auto`": [stresses(stub) for stub in stubs],
        "`auto`, `residual_stress = 0`": [stresses(stub, residual_stress=0) for stub in stubs],
        "`auto`, simple torsion": [stresses(stub, torsion="simple") for stub in stubs],
        "`off`": [stresses(stub, local_buckling="off") for stub in stubs],
    }
    rows = []
    for group, within_fy in (("All", False), ("σA at most fy", True)):
        chosen = [k for k, stub in enumerate(stubs) if not within_fy or stub["stress_A"] <= stub["fy"]]
        for label, points in computed.items():
            row = [f"{group} ({len(chosen)})", label]
            for index, key in enumerate(("stress_A", "stress_B")):
                found = ratios([points[k][index] / stubs[k][key] for k in chosen])
                row += [f"{found.mean:.2f}", f"{found.cov:.1%}"]
            rows.append(row)
    header = ["Stubs", "Model", "σA mean", "σA COV", "σB mean", "σB COV"]
    write_csv("local-buckling-stubs", header, ([cell.replace("`", "") for cell in row] for row in rows))
    shown = [row[1:] for row in rows[: len(computed)] if not row[1].startswith("`auto`, ")]
    splice("background/local-buckling.md", "stubs", table(header[1:], shown))
