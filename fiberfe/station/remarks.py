"""What a prediction rests on, and what its reader must know, in words."""

from collections import Counter
from math import exp

from fiberfe.analysis.results.result import TELLING_SNAP
from fiberfe.checked_model import Model
from fiberfe.evidence.kinds import STAND_INS, TESTED_KINDS
from fiberfe.model.station import Test
from fiberfe.station import observations
from fiberfe.station.batch import Found
from fiberfe.station.capacities import error_of
from fiberfe.station.results import GaugeFit
from fiberfe.station.unknowns import Unknowns

NO_TOWER = (
    "No physical test of a whole tower stands behind these bands. They have been compared with tests of members and "
    "braces, and with computed towers."
)
_FAULTS = {
    "dead": "does not follow the load, and was left out. If it is sound, its member carries nothing: inspect it",
    "reversed": "has the wrong sign, and was read the other way round",
    "drifting": "drifts, which was allowed for",
}


def assumptions(model: Model, spec: Test, unknowns: Unknowns, kinds: list[str | None], has_readings: bool) -> list[str]:
    found = [NO_TOWER, "The scatter of the structure as built, as standard deviations:", *unknowns.described()]
    if "yield stress" in unknowns.quantities:
        found.append(
            "A named grade of up to 380 MPa is a few per cent stronger than its nominal fy at the median (JCSS). A "
            "material of the model's own has the fy that it gives."
        )
    if model.basis == "design":
        found.append("These are best estimates: the model's design basis has no part in them.")
    if spec.model_error is not None:
        found.append(f"The model's error is {spec.model_error:g}, as given, and not what the table of tests shows.")
    else:
        found += dict.fromkeys(map(_error_in_words, kinds))
    if has_readings:
        found += [
            f"Unless given, a gauge's noise is {observations.STRAIN_NOISE:g} µε or {observations.MOVEMENT_NOISE:g} mm. "
            f"Each is also off by {observations.GAUGE_ERROR:.0%}, and the load by {observations.LOAD_ERROR:.0%}. All "
            "these are assumed.",
            "As far as gauges have seen the member that fails, the model's error is taken to lose its shared part, and "
            "a plain angle's to become that of the tests in known rigs.",
        ]
    return found


def _error_in_words(kind: str | None) -> str:
    error, tested = error_of(kind, None), STAND_INS.get(kind or "", (kind,))[0]
    source = (
        f"{error.tests} tests of {TESTED_KINDS[str(tested)]}" if error.tests else "all tests, since none is of its kind"
    )
    lowered = f", and the load is lowered by {1 - exp(error.bias):.0%}" if error.bias < -0.005 else ""
    return (
        f"Model error of a failure of kind '{kind or 'other'}': {error.shared:.0%} shared and {error.own:.0%} for each "
        f"member{lowered}; from {source}."
    )


def warnings(unexplained: list[str], gauges: dict[str, GaugeFit], failures: dict[str, list[Found]]) -> list[str]:
    found = []
    if unexplained:
        found.append(
            f"The model does not explain the readings. {' '.join(unexplained)} "
            "The bands are widened, and may still be wrong."
        )
    found += [f"Gauge '{name}' {_FAULTS[own.state]}." for name, own in gauges.items() if own.state in _FAULTS]
    for case, own in failures.items():
        snaps = [each["snap"] for each in own if each["snap"] is not None]
        if (
            sum(each["snap"] is not None and each["snap"] < (1 - TELLING_SNAP) * each["load"] for each in own)
            > len(own) / 10
        ):
            found.append(
                f"case '{case}': {len(snaps)} of {len(own)} samples snap before they fail, from load factor "
                f"{min(snaps):.3g} on. The chance to carry, and the decision, count a snap as a failure."
            )
        if troubles := Counter(each["trouble"] for each in own if each["trouble"]):
            found.append(
                f"case '{case}': {troubles.total()} of {len(own)} samples did not come to a failure, and count with "
                f"the load that they reached, which errs low. Most often: {troubles.most_common(1)[0][0]}."
            )
    return found
