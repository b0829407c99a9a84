"""The words and numbers of a prediction, as the terminal and the page share them."""

from collections import defaultdict
from math import ceil, floor, log10

from fiberfe.report.numbers import figure, short
from fiberfe.report.table import Table, some
from fiberfe.station.results import CasePrediction, Decision, GaugeState, Prediction

FAULTS: dict[GaugeState, str] = {
    "unexplained": "it departs from the fit by more than the unknowns can explain",
    "dead": "it does not follow the load",
    "reversed": "its sign is opposite to the model's",
    "drifting": "its zero moves as the test goes on",
}
_SLACK = 1e-9
"""So that 0.95, which a computer holds as a little less, is not rounded down to 94.9 %."""
_MOST_NAMES = 12


def chance(value: float) -> str:
    """Rounded down. Samples cannot show that anything is certain."""
    if not 0.001 <= value <= 0.999:
        return "over 99.9 %" if value > 0.5 else "under 0.1 %"
    return f"{floor(1000 * value + _SLACK) / 10:.1f} %"


def risk(value: float) -> str:
    """Rounded up, to two digits."""
    if not 1e-4 <= value <= 0.99:
        return "over 99 %" if value > 0.5 else "under 0.01 %"
    step = 10.0 ** (floor(log10(value)) - 1)
    return f"{short(100 * step * ceil(value / step - _SLACK))} %"


def share(value: float) -> str:
    return "over 99 %" if value > 0.99 else "under 1 %" if value < 0.01 else f"{100 * value:.0f} %"


def load_factor(value: float, scale: float | None = None) -> str:
    """With the decimals of `scale`, or else with as few as it needs. One just short of 1 never reads 1."""
    text = short(value) if scale is None else figure(value, scale)
    return "0.999" if 0.5 < value < 1 and text.startswith("1") else text


def standing(decision: Decision, case: str) -> str:
    """What the decision says of a case."""
    if case in decision.passed:
        return "passed"
    return "may be skipped" if case in decision.skip else "test next" if decision.test[:1] == [case] else "test"


def decision_lines(prediction: Prediction) -> list[str]:
    """What to do, the most pressing first."""
    decision, lines = prediction.decision, []
    proviso = ", if the model is right after all" * (prediction.explains_readings is False and bool(decision.skip))
    if decision.test:
        later = f" Still to be tested after it: {some(decision.test[1:], _MOST_NAMES)}." * (len(decision.test) > 1)
        lines.append(f"Test {decision.test[0]} next.{later}")
    else:
        lines.append(f"No further test is needed{proviso}." if decision.passed else f"No case needs a test{proviso}.")
    accepted = f"{short(100 * decision.risk)} %"
    if decision.skip:
        which = "any of them" if len(decision.skip) > 1 else "it"
        lines.append(
            f"May be skipped{proviso}: {', '.join(decision.skip)}. The risk that {which} fails below load factor 1 "
            f"is {risk(decision.risk_of_skipping)}, where {accepted} is accepted."
        )
    elif decision.test:
        lines.append(f"No case may be skipped at a risk of {accepted}.")
    if decision.passed:
        lines.append(f"Passed, by a test to load factor 1: {some(decision.passed, _MOST_NAMES)}.")
    return lines


def fit_line(prediction: Prediction) -> str:
    """Whether the model explains the readings."""
    if prediction.explains_readings is None:
        return "No readings were used: the bands are those of any structure that is built to this drawing."
    if not prediction.explains_readings:
        return "The model does NOT explain the readings. Find the cause before you rely on these bands."
    faulty = sum(gauge.state != "sound" for gauge in prediction.gauges.values())
    return "The model explains the readings" + (
        f", but {faulty} of the {len(prediction.gauges)} gauges {'is' if faulty == 1 else 'are'} in doubt."
        if faulty
        else "."
    )


def fault_lines(prediction: Prediction) -> list[str]:
    """A line for each kind of fault, with all the gauges that have it."""
    named = {state: [name for name, gauge in prediction.gauges.items() if gauge.state == state] for state in FAULTS}
    return [f"{state.capitalize()} ({FAULTS[state]}): {', '.join(names)}." for state, names in named.items() if names]


def case_table(prediction: Prediction, last: str, cells: list[str]) -> Table:
    """The numbers of each case, and a last column of words."""
    header = ["Case", "5 %", "Median", "95 %", "Chance to carry 1", "Tested to", last]
    rows = [[name, *_numbers(case), cell] for (name, case), cell in zip(prediction.cases.items(), cells, strict=True)]
    bad = [row for row, case in enumerate(prediction.cases.values()) if case.chance_to_carry < 0.5]
    return Table(header, rows, range(1, 6), bad=bad)


def _numbers(case: CasePrediction) -> list[str]:
    band = case.capacity
    loads = [load_factor(value, band.high) for value in (band.low, band.median, band.high)]
    return [*loads, chance(case.chance_to_carry), "-" if case.tested_to is None else load_factor(case.tested_to)]


def chief_unknowns(cases: list[CasePrediction], most: int) -> dict[str, float]:
    """By kind of unknown in words, its mean share of the cases' variance, the largest first."""
    shares: dict[str, float] = defaultdict(float)
    for case in cases:
        for kind, part in case.unknowns.items():
            shares[kind.replace("_", " ")] += part / len(cases)
    return {kind: part for kind, part in sorted(shares.items(), key=lambda item: -item[1])[:most] if part >= 0.01}
