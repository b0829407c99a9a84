"""The tests in the papers that the product implements, as specimens of the table of tests."""

from functools import partial

from fiberfe.analysis.results.result import CaseResult
from validation import code_predictions as code
from validation import han, he, hu, morissette_frames, stubs
from validation.specimens import Series, Specimen, capacity_of
from validation.struts import pushed

_POURSHARGH = "Pourshargh, Legeron and Langlois (2019)"
_FY, _FY_AND_E = ("materials.*.fy",), ("materials.*.fy", "materials.*.E")
STUBS = Series("Pourshargh, stubs", _POURSHARGH, "known", "calibration", _FY_AND_E)
MORISSETTE = Series("Morissette", f"Morissette's tests, in {_POURSHARGH}", "unknown", "seen", _FY)
HAN = Series("Han", "Han and others (2017)", "unknown", "seen", _FY_AND_E)
HU = Series("Hu", "Hu and others (2019)", "unknown", "seen", _FY_AND_E)
HE = Series("He", "He and others (2024)", "unknown", "seen", _FY)


def specimens() -> list[Specimen]:
    found = []
    for frame in morissette_frames.SPECIMENS:
        test, by_code = (stress * frame.area / 1000 for stress in (frame.test, frame.ec3))
        model = partial(morissette_frames.with_joints_that_hold, frame, "auto")
        found.append(Specimen(MORISSETTE, str(frame.number), "one leg", test, model, partial(_brace, frame), by_code))
    for stub in stubs.tests():
        test, model = stub["stress_A"] * _area(stub) / 1000, partial(stubs.model, stub)
        found.append(Specimen(STUBS, f"{stub['test']:.0f}", "stub", test, model, partial(_stub, stub)))
    for row in han.tests():
        name, kind = (
            f"{row['ends']}-{row['slenderness']}",
            "lipped" + ", bolted" * ("bolt" in han.CONDITIONS[row["ends"]][0]),
        )
        model = partial(pushed, han.tables, row)
        found.append(Specimen(HAN, name, kind, float(row["measured"]), model, capacity_of, code.for_han(row)))
    for row in hu.tests():
        model = partial(pushed, hu.tables, row)
        found.append(Specimen(HU, row["name"], "star", float(row["measured"]), model, capacity_of, code.for_hu(row)))
    for row in he.tests():
        kind, model = "damaged" if float(row["loss"]) else "angle, concentric", partial(pushed, he.tables, row)
        found.append(Specimen(HE, row["name"], kind, float(row["measured"]), model, capacity_of, code.for_he(row)))
    return found


def _brace(frame: morissette_frames.Specimen, case: CaseResult) -> float:
    if (stress := morissette_frames.outcome_of(frame, case).failure_stress) is None:
        raise RuntimeError(f"the brace of test {frame.number} did not pass its peak")
    return stress * frame.area / 1000


def _area(stub: dict[str, float]) -> float:
    return (stub["b"] + stub["h"] - stub["t"]) * stub["t"]


def _stub(stub: dict[str, float], case: CaseResult) -> float:
    return stubs.stresses_in(case)[0] * _area(stub) / 1000
