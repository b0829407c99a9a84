"""The answer in words. Only `CaseResult.capacity` is ever called a failure load."""

from dataclasses import dataclass

import numpy as np

from fiberfe.analysis.results.result import (
    TELLING_SNAP,
    CaseResult,
    ConnectionFailure,
    Event,
    Result,
    events_with_failure,
)
from fiberfe.analysis.results.transient import TELLING_IMBALANCE
from fiberfe.analysis.system.breaks import BREAKS
from fiberfe.checked_model import structure_of
from fiberfe.checks.assumed import assumed_in_failure, assumed_words
from fiberfe.io.path_points import chief_load, chief_point
from fiberfe.model.cases import NONLINEAR
from fiberfe.report.motion_words import imbalance_words, motion_ending
from fiberfe.report.numbers import figure, load, percent, seconds
from fiberfe.report.table import some
from fiberfe.structure.doubts import doubts


@dataclass(frozen=True)
class Remark:
    """A sentence and the cases that it is about. A grave one changes how the headline must be read."""

    text: str
    cases: list[str]
    grave: bool = False


def outcome(case: CaseResult) -> str:
    """How one case ended, in a sentence."""
    return ending(case) + ", on the design basis" * (case.basis == "design" and case.analysis in NONLINEAR)


def outcome_in_full(result: Result, case: CaseResult) -> str:
    """With what a failure in a joint rests on that the model does not give."""
    assumed = assumed_words(assumed_in_failure(structure_of(result.model), case))
    return outcome(case) + (f", in a joint{assumed.removeprefix(',')}" if assumed else "")


def ending(case: CaseResult) -> str:
    if case.constant_share is not None:
        return f"Fails under its constant loads alone, at {percent(case.constant_share)} of them"
    if case.transient:
        return motion_ending(case, case.transient)
    if case.failure_cause == "mechanism":
        return f"Is left a mechanism at node {case.mechanism} by the members that are removed"
    if case.capacity == 0:
        return "Fails under its constant loads, as members are added or removed"
    if case.capacity is not None:
        sentence = f"Fails at {load(case.capacity)}" + ", with the loads reversed" * (chief_point(case).load_factor < 0)
        if case.turns:
            leg = 1 + sum(turn < (case.capacity_step or 0) for turn in case.turns)
            sentence = f"Fails in leg {leg} of its protocol, having carried {load(case.capacity)} in that direction"
        if (first := telling_snap(case)) is not None:
            sentence += f", after a first limit point at {load(first)}"
    elif case.status == "stalled":
        sentence = f"Stalled after reaching {load(case.peak_load_factor)}, so no failure load was found"
    elif case.analysis == "linear":
        sentence = "Linear analysis: it gives no failure load"
    elif case.frequencies:
        sentence = f"Lowest natural frequency {figure(case.frequencies[0])} Hz"
    elif case.analysis == "buckling" and case.buckling_factors:
        sentence = f"Lowest elastic buckling factor {figure(case.buckling_factors[0])}; this is not a failure load"
    elif case.analysis == "buckling":
        sentence = "No elastic buckling was found under these loads"
    elif case.turns:
        least, most = (figure(float(each(case.history.load_factor))) for each in (np.min, np.max))
        sentence = f"Followed its protocol, between load factors {least} and {most}; no failure load was found"
    elif case.limit_points:
        sentence = f"Reached its target after a maximum at {load(case.limit_points[0])}; no failure load was found"
    else:
        sentence = f"Reached its target, carrying up to {load(case.peak_load_factor)}; no failure load was found"
    if (bolt := connection_first(case)) is not None and case.failure_cause != "connection":
        return f"{sentence}, but a connection gives way first, at {load(bolt.load_factor)}"
    return sentence


def connection_first(case: CaseResult) -> ConnectionFailure | None:
    """The capacity takes no account of it where joints were taken as unbreakable, or in a result of format 1."""
    bolt = case.connection_failure
    if bolt is None or not bolt.before_peak or case.transient:
        return None
    is_ignored = not case.failures and abs(bolt.load_factor) < (case.capacity or np.inf)
    return bolt if case.failure_cause in (None, "connection") or is_ignored else None


def mode_words(case: CaseResult) -> list[str]:
    """What each of its modes is."""
    words = [f"vibration mode {i}, {figure(hertz)} Hz" for i, hertz in enumerate(case.frequencies, start=1)]
    return words or [f"buckling mode {i}, factor {figure(at)}" for i, at in enumerate(case.buckling_factors, start=1)]


def mode_remarks(case: CaseResult) -> list[str]:
    """The first modes of a guyed structure are its guys', and a wind code wants the structure's own."""
    return [text for text in case.assumptions if text.startswith("The lowest mode of the structure")]


def _first_maximum(case: CaseResult) -> float | None:
    """None in a protocol, whose peaks come and go."""
    first = case.first_limit_point
    return None if case.turns or first is None or first < 0 else first


def what_is_left(case: CaseResult) -> str | None:
    """After the first part gave way."""
    carried = case.carried_after_failure
    return None if carried is None else load(carried) if carried else "nothing"


def earlier_maximum(case: CaseResult) -> float | None:
    """The first limit point, where the structure goes on from it to a higher load before it fails."""
    first = _first_maximum(case)
    return first if first is not None and case.capacity is not None and first < (1 - 1e-6) * case.capacity else None


def telling_snap(case: CaseResult) -> float | None:
    """The first limit point, where it is so far below what the case carried that it is part of the answer."""
    first, carried = _first_maximum(case), case.peak_load_factor if case.capacity is None else case.capacity
    return first if first is not None and first < (1 - TELLING_SNAP) * carried else None


def breaks_unseen(case: CaseResult) -> bool:
    """Whether the path goes on past a failure that it did not feel: in shear or torsion, or in an older result."""
    is_unfelt = case.failure_cause in ("shear", "torsion") or (case.failure_cause in BREAKS and not case.failures)
    return is_unfelt and bool(case.failure_load)


def real_events(case: CaseResult) -> list[Event]:
    """Without those that the path only reaches by going on past its failure."""
    # An older result file has no event for its failure.
    events = case.events if any(event.kind == "failure" for event in case.events) else events_with_failure(case)
    if not breaks_unseen(case):
        return events
    last = (case.capacity_step or 0, case.capacity or 0.0)
    return [event for event in events if (event.step, abs(event.load_factor)) <= last]


def real_hold_points(case: CaseResult) -> dict[float, np.ndarray]:
    return {at: moved for at, moved in case.hold_points.items() if case.capacity is None or at <= case.capacity}


def left_out(result: Result) -> list[str]:
    """The model's cases that were not asked for."""
    return [name for name in result.model.cases if name not in result.cases and name not in result.errors]


def headline(result: Result) -> str:
    """The answer for the whole model, in a sentence."""
    if not (skipped := left_out(result)):
        return _answer(result)
    return f"{_answer(result)}. Not run: {some(skipped, 4)}"


def _answer(result: Result) -> str:
    governing = result.governing_case
    if not result.cases:
        return "No case could be analysed"
    if len(result.cases) == 1 and not result.errors:
        (case,) = result.cases.values()
        return _named(result, case) if left_out(result) else outcome_in_full(result, case)
    answer = "No failure load was found in any analysed case"
    if governing is not None:
        answer = _named(result, result.cases[governing])
    elif all(case.transient for case in result.cases.values()):
        answer = "Stands in every analysed case"
    in_time = (name for name, case in result.cases.items() if case.transient and case.status == "collapsed")
    if fallen := [name for name in in_time if name != governing]:
        answer += f". It also collapses in case {some(fallen, 4)}"
    snaps = [(first, name) for name, case in result.cases.items() if (first := telling_snap(case)) is not None]
    first, name = min(snaps, default=(0.0, governing))
    if name == governing or (governing is not None and first >= chief_load(result.cases[governing])):
        return answer
    return f"{answer}. Case {name} passes a first limit point at {load(first)}"


def _named(result: Result, case: CaseResult) -> str:
    words = outcome_in_full(result, case)
    return f"Case {case.name}: {words[0].lower()}{words[1:]}"


def cautions(result: Result) -> list[Remark]:
    """All that bears on trust, the gravest first."""
    remarks = [
        Remark(f"Could not be analysed, and may be the weakest: {error}", [name], grave=True)
        for name, error in result.errors.items()
    ]
    every = [*result.cases, *result.errors]
    if skipped := [name for name in left_out(result) if result.model.cases[name].analysis in NONLINEAR]:
        remarks.append(Remark(f"Not run, and may be the weakest: {', '.join(skipped)}.", every, grave=True))
    remarks += [Remark(doubt, every, grave=True) for doubt in doubts(result.model, structure_of(result.model))]
    warnings, governing = {}, result.governing_case
    for name, case in sorted(result.cases.items(), key=lambda entry: entry[0] != governing):
        grave = _grave_matters(case)
        remarks += [Remark(text, [name], grave=True) for text in grave]
        warnings[name] = [warning for warning in case.warnings if warning not in grave]
    if untested := _stopped_short(result):
        text = "Not followed as far as the governing load factor, and so may fail below it."
        remarks.append(Remark(text, untested, grave=True))
    return remarks + shared(warnings)


def shared(sentences: dict[str, list[str]]) -> list[Remark]:
    """Each sentence once, with the cases that have it. Those of the same cases go together, the commonest first."""
    cases: dict[str, list[str]] = {}
    for name, texts in sentences.items():
        for text in dict.fromkeys(texts):
            cases.setdefault(text, []).append(name)
    order = list(sentences)
    remarks = [Remark(text, names) for text, names in cases.items()]
    return sorted(remarks, key=lambda remark: (-len(remark.cases), [order.index(name) for name in remark.cases]))


def _grave_matters(case: CaseResult) -> list[str]:
    """Found from the result's fields. The analysis's own warning, which knows the cause, words them where it can."""
    matters = {}
    if case.status == "stalled" and case.transient:
        matters["The analysis stalled"] = f"at {seconds(case.transient.times[-1])}. The structure may yet collapse."
    elif case.status == "stalled":
        matters["The analysis stalled"] = (
            f"after {case.steps} steps. The highest load factor on its path, "
            f"{figure(case.peak_load_factor)}, is not the capacity, which may be higher or lower."
        )
    if case.transient and case.transient.energy_error > TELLING_IMBALANCE:
        matters["The balance of energy is off"] = f"by {imbalance_words(case.transient)}."
    if (failure := connection_first(case)) is not None:
        matters["A connection fails first"] = (
            f"at {load(failure.load_factor)}: {failure.mode} in member {failure.member} at node {failure.node}."
            + " The analysis goes on as if it held, so do not rely on higher loads." * (not case.failures)
        )
    return [
        next((warning for warning in case.warnings if warning.startswith(start)), f"{start} {rest}")
        for start, rest in matters.items()
    ]


def _stopped_short(result: Result) -> list[str]:
    """The collapse cases that met their target below the load factor that is given as governing."""
    if result.governing_case is None:
        return []
    governing = chief_load(result.cases[result.governing_case])
    return [
        name
        for name, case in result.cases.items()
        if case.analysis == "collapse"
        and case.status == "reached"
        and case.capacity is None
        and chief_load(case) < governing
    ]
