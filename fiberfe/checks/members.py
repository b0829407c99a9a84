"""Check every member of a structure by one code, on the forces of elastic analyses."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import hypot, inf
from types import ModuleType

import numpy as np

from fiberfe.analysis.linear.elastic import SECOND_ORDER, ElasticModel, Response
from fiberfe.checks import rules_angelhy, rules_asce10, rules_en1993, scope
from fiberfe.checks.bending import examine_bending
from fiberfe.checks.examination import Examination
from fiberfe.checks.results import CheckResult, MemberCheck, worst_first
from fiberfe.checks.rows import mechanism_rows, merged, row_of
from fiberfe.checks.stages import Stage, stages_of
from fiberfe.checks.states import load_states
from fiberfe.checks.survey import Survey
from fiberfe.checks.whole import examine_the_whole
from fiberfe.errors import ModelError, suggestion
from fiberfe.materials.steel import ASSUMED_FU_OVER_FY
from fiberfe.model.cases import Case
from fiberfe.structure.resolved import ResolvedMember, Structure
from fiberfe.structure.roles import role_of

CODES: dict[str, ModuleType] = {"asce10": rules_asce10, "en1993": rules_en1993, "angelhy": rules_angelhy}
UNIT_LOAD_USE = 0.1
"""Loads of size one are unit loads unless they use this much of some member."""


def rules_of(code: str) -> ModuleType:
    if code not in CODES:
        hint = suggestion(code, CODES) or f"; the codes are {', '.join(CODES)}"
        raise ModelError(f"unknown code '{code}'{hint}")
    return CODES[code]


def check_members(
    structure: Structure, code: str, cases: Sequence[str], crooked: Mapping[str, ResolvedMember]
) -> CheckResult:
    """`structure` has its pairs expanded, and `cases` names at least one of its cases.

    `crooked` has the members as written, with their bows and bends."""
    if not structure.members:
        raise ModelError("there are no members to check")
    rules, written = rules_of(code), structure.as_written
    found, unanswered = list[MemberCheck](), list[str]()
    responses, buckling_factors = dict[str, Response](), dict[str, float]()
    for stage in stages_of(structure, cases):
        model = _model(structure, stage)
        if model.mechanism is not None:
            found += mechanism_rows(structure, stage, model.mechanism.words)
            continue
        try:
            states, warnings = load_states(model, stage)
        except ModelError as error:  # as where the cables that are left go slack
            if not any(changes.removed for changes, _ in stage.steps):
                raise
            found += mechanism_rows(structure, stage, str(error))
            continue
        responses |= {state.cases[0]: state.response for state in states if not state.is_constant}
        rows, factors = _examined(Survey(model, states, rules, crooked)) if states else ([], {})
        buckling_factors |= {name: min(factor, buckling_factors.get(name, inf)) for name, factor in factors.items()}
        found, unanswered = found + rows, unanswered + warnings
    responses = {name: responses[name] for name in cases if name in responses}
    rows = merged(found)
    unit = tuple(name for name in cases if _is_unit_load(written.cases[name]) and _use(rows, name) < UNIT_LOAD_USE)
    rows = [_without_use(row, unit, len(unit) == len(cases)) for row in rows] if unit else rows
    swaying = [name for name, response in responses.items() if response.second_order]
    buckled = [
        f"Case '{name}': the structure buckles at {factor:.3g} of the load, allowing for yield and crookedness."
        for name, factor in buckling_factors.items()
        if factor < 1
    ]
    return CheckResult(
        code=code,
        code_title=rules.TITLE,
        units=written.units,
        cases=tuple(cases),
        factors={factor: getattr(written.design, factor) for factor in rules.FACTORS},
        rows=tuple(sorted(rows, key=worst_first)),
        notes=(
            *_case_notes(unit, swaying),
            *_notes(written),
            *_gusset_notes(written, rows),
            scope.NOT_COVERED,
            scope.SOURCES,
        ),
        warnings=(*buckled, *unanswered),
        reactions={
            name: dict(zip(structure.supports, map(tuple, response.reactions.tolist()), strict=True))
            for name, response in responses.items()
        },
        buckling_factors=buckling_factors,
        unit_load_cases=unit,
    )


def _model(structure: Structure, stage: Stage) -> ElasticModel:
    try:
        return ElasticModel(structure, stage.steps)
    except ModelError as error:
        names = stage.cases or next(iter(stage.constant.values()))
        raise type(error)(f"case '{names[0]}': {error}" if stage.steps else str(error)) from None


def _examined(survey: Survey) -> tuple[list[MemberCheck], dict[str, float]]:
    """The rows of one stage, and its buckling factors."""
    largest = {name: survey.forces.largest(spans) for name, spans in survey.layout.spans.items()}
    sizes = {name: abs(force) for name, (force, _) in largest.items()}
    names = survey.layout.structure.members
    examined = {name: Examination(survey, name, role_of(survey.layout, name, sizes)) for name in names}
    for examination in examined.values():
        examination.run()
    buckling_factors = examine_the_whole(survey, examined)
    for examination in examined.values():
        examine_bending(examination)
    return [row_of(examination, *largest[name]) for name, examination in examined.items()], buckling_factors


def _is_unit_load(case: Case) -> bool:
    """Whether its only loads are on nodes or ropes, and the largest of them, or of their components, is one."""
    if case.sets or case.constant or case.displacements or not (case.loads or case.ropes):
        return False
    loads = [*case.loads.values(), *((force,) for force in case.ropes.values())]
    sizes = max(hypot(*load) for load in loads), max(abs(part) for load in loads for part in load)
    return bool(np.isclose(sizes, 1.0, rtol=1e-3).any())


def _use(rows: list[MemberCheck], case: str) -> float:
    return max((row.by_case[case].utilisation or 0.0 for row in rows if case in row.by_case), default=0.0)


def _without_use(row: MemberCheck, unit: tuple[str, ...], are_all: bool) -> MemberCheck:
    """A unit load says nothing of how hard a member works, though it does give its capacity."""
    by_case = {case: replace(limit, utilisation=None) if case in unit else limit for case, limit in row.by_case.items()}
    if row.status == "fail" or row.case not in unit:
        return replace(row, by_case=by_case)
    if not are_all:
        return replace(row, by_case=by_case, utilisation=None)
    notes = (*row.notes, "there are only unit loads to check it for")
    return replace(row, by_case=by_case, utilisation=None, status="not checked", notes=notes)


def _case_notes(unit: Sequence[str], swaying: Sequence[str]) -> list[str]:
    notes = []
    if unit:
        notes.append(f"A unit load gives capacities but no utilisations: {', '.join(unit)}.")
    if swaying:
        notes.append(
            f"The forces are of second order where sway changes them by over {SECOND_ORDER:.0%}: {', '.join(swaying)}."
        )
    return notes


def _notes(structure: Structure) -> list[str]:
    bolted = [member for member in structure.members.values() if member.is_bolted]
    notes = []
    if unbolted := len(structure.members) - len(bolted):
        notes.append(
            f"No bolts are modelled in {unbolted} of {len(structure.members)} members: their bolts and net sections "
            "are not checked, and their ends count as concentric unless attach or design says otherwise."
        )
    steels = {member.steel_name: member.steel for member in bolted}
    for name, steel in steels.items():
        if steel.fy is not None and steel.fu is None:
            notes.append(f"Material '{name}' has no fu; {ASSUMED_FU_OVER_FY} fy is assumed.")
    return notes


def _gusset_notes(structure: Structure, rows: list[MemberCheck]) -> list[str]:
    def counts_on_a_gusset(row: MemberCheck) -> bool:
        joints = (joint for joint in structure.members[row.member].joints if not isinstance(joint, str))
        gains = (row.effective_slenderness or inf) < (row.slenderness or 0.0)
        return bool(gains and row.restrained_ends and any(j.plate == "gusset" and j.bolts > 1 for j in joints))

    if not (count := sum(map(counts_on_a_gusset, rows))):
        return []
    return [
        f"End restraint through a gusset is counted on in {count} of {len(rows)} members. A thin gusset can hinge, and "
        "ASCE 10 grants none unless the member is also framed to the one that restrains it; see design.restrained_ends."
    ]
