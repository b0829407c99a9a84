"""Whether the path of a collapse analysis shows that the structure stands under a case's full load."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from fiberfe.analysis.results.result import CaseResult
from fiberfe.analysis.results.snaps import first_snap
from fiberfe.analysis.solvers.newton import ROUNDING
from fiberfe.checks.assumed import assumed_in_failure
from fiberfe.checks.results import CaseCheck, CheckResult
from fiberfe.structure.resolved import Structure

_FULL_LOAD = 1 - ROUNDING


def with_analysis(
    rules: CheckResult, structure: Structure, paths: Mapping[str, CaseResult], errors: Mapping[str, str]
) -> CheckResult:
    """The rules' result with a verdict on each of its cases. `errors` say why a case has no path."""
    found = {name: case_check(structure, name, paths.get(name), errors.get(name)) for name in rules.cases}
    return with_cases(rules, found, {name: doubts_of(path) for name, path in paths.items()})


def with_cases(rules: CheckResult, found: dict[str, CaseCheck], doubts: Mapping[str, Iterable[str]]) -> CheckResult:
    """Those `doubts` that are of a case which is carried become warnings."""
    cases: dict[str, list[str]] = {}
    for name in (name for name, case in found.items() if case.status == "pass"):
        for warning in doubts[name]:
            cases.setdefault(warning, []).append(name)
    warnings = (f"Analysis of {', '.join(names)}: {warning}" for warning, names in cases.items())
    return replace(rules, analysis=found, warnings=(*rules.warnings, *warnings))


def doubts_of(path: CaseResult) -> list[str]:
    """The analysis's doubts bear on a pass, but not what it says of a failure beyond the load."""
    return path.warnings if path.capacity is None else []


def case_check(structure: Structure, name: str, path: CaseResult | None, error: str | None) -> CaseCheck:
    if path is None or path.analysis != "collapse":
        return CaseCheck(name, "not analysed", reason=error and error.removeprefix(f"case '{name}': "))
    # A result that an earlier release saved has only its own path to tell of a snap.
    snap, capacity = path.first_snap or (None if path.turns else first_snap(path.history, path.members)), path.capacity
    if capacity is not None and capacity < _FULL_LOAD:
        assumed = assumed_in_failure(structure, path)
        how = path.critical_member, path.failure_mode, path.constant_share, assumed
        return CaseCheck(name, "collapses", capacity, *how)
    if snap is not None and snap.load_factor < _FULL_LOAD:
        return CaseCheck(name, "snaps", snap.load_factor, snap.member)
    if path.peak_load_factor >= _FULL_LOAD:
        return CaseCheck(name, "carried", 1.0)
    return CaseCheck(name, "stalled" if path.status == "stalled" else "stopped", path.peak_load_factor)
