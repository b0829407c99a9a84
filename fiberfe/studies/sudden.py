"""The cases of a sweep of sudden losses, and what is kept of their runs."""

import numpy as np

from fiberfe.analysis.results.result import CaseResult, MemberState
from fiberfe.checked_model import Model, structure_of
from fiberfe.errors import ModelError
from fiberfe.model.cases import Case, Until, summed_factors
from fiberfe.model.loading import LoadSet
from fiberfe.structure.sequence import alterations_of
from fiberfe.studies.journal import Outcome, PeakForce
from fiberfe.studies.scaling import outcome_in_time, run_in_time

MOST_FORCES = 5
_KEPT = ("wind_direction", "monitor", "joint_failure", "imperfections", "step", "thorough", "damping")


def fit_for_sudden_loss(model: Model, names: list[str], are_named: bool) -> tuple[list[str], list[str]]:
    """The cases that can be brought to rest under their full loads, and a warning of each of the others."""
    faults = {name: fault for name in names if (fault := _fault(model, name))}
    texts = [f"case '{name}' {fault}, so a sudden loss cannot start from it" for name, fault in faults.items()]
    if texts and (are_named or len(faults) == len(names)):
        raise ModelError(f"{texts[0]}; name other cases, or a transient one")
    return [name for name in names if name not in faults], [f"{text}; it is left out" for text in texts]


def _fault(model: Model, name: str) -> str | None:
    case = model.cases[name]
    if case.analysis == "transient":
        return None
    if case.after or alterations_of(structure_of(model), name):
        return "follows another, or adds or removes members"
    wires = (wire for key in (*case.sets, *case.constant) for wire in model.load_sets[key].wires.values())
    return "has a broken wire" if any(wire.broken for wire in wires) else None  # in time, it would snap with the loss


def with_cases_in_time(model: Model, names: list[str]) -> tuple[Model, dict[str, str], list[str]]:
    """With a transient case for each of `names`; by those, its name; and what was assumed for them."""
    cases, load_sets, in_time, assumptions = dict(model.cases), dict(model.load_sets), {}, []
    for name in names:
        case, source = model.cases[name], _source_of_masses(model, name)
        added = f", with what case {source} adds" if source else " alone; masses or mass_sets in a modal case add to it"
        assumptions.append(f"In case {name} the mass is the members' own{added}.")
        in_time[name] = own = _unused(f"{name} (sudden)", {*cases, *load_sets})
        if case.analysis == "transient":
            cases[own] = case.replace(frames=1)
            continue
        load_sets[own] = LoadSet(**{key: getattr(case, key) for key in ("loads", "ropes", "displacements")})
        heavy = model.cases[source or name]
        cases[own] = Case(
            analysis="transient",
            constant=summed_factors(case.constant, case.sets) | {own: 1},
            masses=heavy.masses,
            mass_sets=heavy.mass_sets,
            until=Until(plastic_strain=case.until.plastic_strain) if case.until else None,
            frames=1,
            **{key: getattr(case, key) for key in _KEPT},
        )
    return model.replace(cases=cases, load_sets=load_sets), in_time, assumptions


def _source_of_masses(model: Model, name: str) -> str | None:
    modal = [other for other, case in model.cases.items() if case.analysis == "modal"]
    others = modal if model.cases[name].analysis == "collapse" else []
    return next((each for each in (name, *others) if model.cases[each].masses or model.cases[each].mass_sets), None)


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "+"
    return name


def after_sudden_loss(model: Model, name: str) -> Outcome:
    """One that stands names a member that it damaged, and those whose forces it raised most."""
    result = run_in_time(model, name)
    outcome = outcome_in_time(result)
    if result.status != "reached":
        return outcome
    member, mode = _damage(result)
    return outcome.replace(critical_member=member, failure_mode=mode, forces=_forces(result))


def _damage(result: CaseResult) -> tuple[str | None, str | None]:
    for failure in result.failures:
        return failure.member, failure.mode
    before, after = result.history.member_state[[0, -1]]
    if not (after > before).any():
        return None, None
    worst = int(np.argmax(after * (after > before)))
    return result.members[worst], "yielding" if after[worst] == MemberState.YIELDED else "local buckling"


def _forces(result: CaseResult) -> list[PeakForce]:
    if (transient := result.transient) is None:
        return []
    before, peaks = result.history.member_force[0], transient.peak_forces()
    summary, rises = transient.summary(result.members)["member_forces"], np.abs(peaks - before)
    rises[np.isin(result.members, [span.member for span in result.lost_spans])] = 0
    return [
        PeakForce(
            member=(member := result.members[index]),
            before=before[index],
            static=summary[member]["static"],
            peak=peaks[index],
            amplification=summary[member]["amplification"],
        )
        for index in np.argsort(-rises, kind="stable")[:MOST_FORCES]
        if rises[index] > 1e-6 * np.abs(peaks).max()
    ]
