"""A design check's answer in words: which of the rules and the analysis failed, where, and at what load."""

from math import floor, log10

from fiberfe.checks.assumed import assumed_words
from fiberfe.checks.results import MECHANISM, CaseCheck, CheckResult

_OPENINGS = {"fail": "FAIL.", "not checked": "INCOMPLETE.", "pass": "PASS."}
_BY_THE_ANALYSIS = {"fail": "It fails in the analysis.", "not checked": "The analysis gives no verdict."}


def verdict(result: CheckResult) -> str:
    return " ".join(verdict_parts(result))


def verdict_parts(result: CheckResult) -> list[str]:
    """The answer, and then its reasons. It is "PASS" only when every member and every case was checked."""
    total, failed, unchecked = len(result.rows), len(result.failed), len(result.not_checked)
    counts = f"{total} member{'s' * (total != 1)}: {failed} failed, {unchecked} not checked, "
    counts += f"{total - failed - unchecked} passed."
    if result.status != result.rules_status:
        answer = f"{_OPENINGS[result.status]} {_BY_THE_ANALYSIS[result.status]} By the code's rules alone, of {counts}"
    elif result.rules_only and result.status == "pass":
        answer = f"PASS by the code's rules alone. Of {counts}"
    else:
        answer = f"{_OPENINGS[result.status]} Of {counts}"
    answer += " See the warnings." * bool(result.warnings)
    return [part for part in (answer, _failed_rule(result), _analysis(result)) if part]


def outcome_words(case: CaseCheck) -> str:
    """What befalls the structure in a case, to follow its name."""
    if case.outcome == "carried":
        return "is carried to load factor 1 with no snap"
    if case.outcome == "not analysed":
        return f"could not be analysed: {case.reason}" if case.reason else "had no collapse analysis"
    load = f"at load factor {_rounded_down(case.load_factor or 0.0)}"
    if case.outcome in ("stalled", "stopped"):
        return f"{'stalled' if case.outcome == 'stalled' else 'came to the end that was asked for'} {load}"
    if case.constant_share is not None:
        load = f"under its constant loads alone, at {_rounded_down(100 * case.constant_share)} % of them"
    elif (case.mode or "").startswith("a mechanism"):
        return f"leaves {case.mode}"
    elif not case.load_factor:
        load = "under its constant loads alone"
    place = f", in member {case.member}" if case.member else ""
    return f"{case.outcome} {load}{place}{f', by {case.mode}' if case.mode else ''}{assumed_words(case.assumed)}"


def shown_use(utilisation: float) -> float:
    """A utilisation just above 1 must not read 1.000."""
    return round(max(utilisation, 1.001) if utilisation > 1 + 1e-9 else utilisation, 3)


def use_words(utilisation: float | None) -> str:
    if utilisation is None:
        return "-"
    return f"{shown_use(utilisation):.3f}" if utilisation < 1000 else f"{utilisation:.3g}"


def _failed_rule(result: CheckResult) -> str:
    if not result.failed:
        return ""
    worst = result.rows[0]
    if worst.rule == MECHANISM:
        return f"The code's rules fail: in case {worst.case} the removal of {worst.member} leaves a mechanism."
    use = f"has a utilisation of {use_words(worst.utilisation)} in case {worst.case}"
    words = f"The code's rules fail: {worst.member} {use}, by {worst.rule}{assumed_words(worst.assumed)}."
    others = sum(bool(row.assumed) for row in result.rows[1:] if row.status == "fail")
    return words + f" {others} more fail{'s' * (others == 1)} in an assumed gusset or bolt layout." * bool(others)


def _analysis(result: CheckResult) -> str:
    if result.analysis is None:
        return "No nonlinear analysis was run, so this does not show whether the structure stands."
    if result.analysis_status == "pass":
        return "The nonlinear analysis carries every case to load factor 1 with no snap."
    alike = [case for case in result.analysis.values() if case.status == result.analysis_status]
    worst = min(alike, key=lambda case: (case.load_factor or 0, case.constant_share or 1))
    state = "fails" if worst.status == "fail" else "is incomplete"
    more = f" in {len(alike)} cases" if len(alike) > 1 else ""
    return f"The nonlinear analysis {state}{more}: case {worst.case} {outcome_words(worst)}."


def _rounded_down(value: float) -> str:
    """To three figures, so that a load short of 1 never reads 1."""
    unit = 10.0 ** (floor(log10(value)) - 2) if value > 0 else 1.0
    return f"{floor(value / unit + 1e-9) * unit:.3g}"
