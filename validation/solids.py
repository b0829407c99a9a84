"""The default local-buckling law against solid models of struts; see calculix/struts.py for how those were made."""

import csv
from math import nan
from typing import Any

import fiberfe
from validation.calculix import hardening
from validation.calculix.struts import BOW, ET, TWIST, E, Strut
from validation.common import DATA, ratios, splice, table, write_csv
from validation.solid_structures import curves
from validation.solid_structures import peak as solid_peak


def references() -> list[tuple[Strut, float]]:
    """Each strut and its peak load in kN. A run that ended before its load fell gives no peak, and is left out."""
    with (DATA / "solid_struts.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if float(row["last_kN"]) < 0.99 * float(row["peak_kN"])]
    sizes = ("b", "h", "t", "length", "fy")
    return [
        (
            Strut(**{key: float(row[key]) for key in sizes}, load=row["load"], bow=int(row["bow"]), use=row["use"]),
            float(row["peak_kN"]),
        )
        for row in rows
    ]


def strut_model(strut: Strut, until: dict[str, Any] | None = None, **keys: Any) -> fiberfe.Model:
    """`keys` override those of the member."""
    member: dict[str, Any] = {
        "nodes": ["A", "B"],
        "section": "angle",
        "material": "steel",
        "y_axis": [0, 1, 0],
        "attach": strut.attach,
    }
    member |= {"bow": BOW, "bow_direction": [strut.bow, strut.bow], "twist": TWIST, "warping": "fixed"}
    member["residual_stress"] = 0
    return fiberfe.Model(
        materials={"steel": {"E": E, "fy": strut.fy, "Et": ET}},
        sections={"angle": {"shape": "angle", "b": strut.b, "h": strut.h, "t": strut.t}},
        nodes={"A": [0, 0, 0], "B": [strut.length, 0, 0]},
        members={"strut": member | keys},
        supports={"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz", "rx"]},
        cases={"push": {"loads": {"B": [-1000, 0, 0]}, "until": until}},
    )


def peak(strut: Strut, **keys: Any) -> float:
    return fiberfe.run(strut_model(strut, **keys))["push"].peak_load_factor


def mesh_effect(strut: Strut, counts: tuple[int, ...] = (8, 16, 32)) -> tuple[float, float]:
    """The largest relative change, from the first mesh, in the peak and in the load at twice its displacement."""
    first = fiberfe.run(strut_model(strut, elements=counts[0]))["push"]
    until = {"node": "B", "dof": "ux", "displacement": 2 * first.displacement("B", "ux")[first.peak_step]}
    runs = [fiberfe.run(strut_model(strut, until, elements=count))["push"] for count in counts]
    if any(run.status != "reached" for run in runs):
        raise RuntimeError(f"{strut} did not reach twice its peak displacement")
    peaks = max(abs(run.peak_load_factor / runs[0].peak_load_factor - 1) for run in runs)
    return peaks, max(abs(run.load_factor / runs[0].load_factor - 1) for run in runs)


def over_hardening_stub(stub: hardening.Stub) -> float:
    model = strut_model(stub.strut).replace(
        materials={"steel": {"E": E, **hardening.STEELS[stub.steel]}},
        supports={"A": "fixed", "B": ["uy", "uz", "rx", "ry", "rz"]},
    )
    return (fiberfe.run(model)["push"].capacity or nan) / solid_peak(curves("hardening")[stub.name])


def _figures(values: list[float]) -> list[str]:
    found = ratios(values)
    return [str(found.count), f"{found.mean:.3f}", f"{found.cov:.1%}", f"{found.lowest:.2f} to {found.highest:.2f}"]


def _mesh_sentence(struts: list[Strut]) -> str:
    """It also writes the table that the sentence sums up."""
    peaks, falls = zip(*map(mesh_effect, struts), strict=True)
    columns = ("Peak load", peaks, 0.01), ("Load at twice the peak's displacement", falls, 0.05)
    rows = [
        [label, f"{max(column):.1%}", f"{sum(value > limit for value in column)} of {len(column)} above {limit:.0%}"]
        for label, column, limit in columns
    ]
    write_csv("local-buckling-mesh", ["From 8 to 16 and 32 elements", "Largest change", "Struts"], rows)
    return (
        f"From 8 to 16 and 32 elements, the struts' peak loads change by up to {max(peaks):.1%}, "
        f"and their loads at twice the peak's displacement by up to {max(falls):.1%}."
    )


def main() -> None:
    stubs = [(stub, over_hardening_stub(stub)) for stub in hardening.STUBS]
    rows = [[f"L{s.b:g}x{s.t:g}, {s.length:g} mm", s.steel, s.use, f"{ratio:.2f}"] for s, ratio in stubs]
    write_csv("local-buckling-hardening", ["Stub", "Steel", "Use", "fiberfe / solid"], rows)
    struts = references()
    choices: dict[str, dict[str, Any]] = {
        "auto": {},
        "off": {"local_buckling": "off"},
        "auto, simple torsion": {"torsion": "simple"},
        "off, simple torsion": {"torsion": "simple", "local_buckling": "off"},
    }
    rows = [
        [law, use, *_figures([peak(strut, **keys) / load for strut, load in struts if strut.use == use])]
        for law, keys in choices.items()
        for use in ("calibration", "check", "little need")
    ]
    header = ["Count", "Mean", "COV", "Range"]
    write_csv("local-buckling-solids", ["Law", "Struts", *header], rows)
    shown = [[f"`{row[0]}`", *row[1:]] for row in rows if row[0] == "auto" or row[:2] == ["off", "check"]]
    shown += [
        ["`auto`", f"stubs, {use}", *_figures([ratio for stub, ratio in stubs if stub.use == use])]
        for use in ("calibration", "check")
    ]
    mesh = _mesh_sentence([strut for strut, _ in struts])
    splice("background/local-buckling.md", "solids", f"{table(['Law', 'Solids', *header], shown)}\n\n{mesh}")
