"""A search, finished or not, as its result."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from fiberfe.checked_model import structure_of
from fiberfe.checking import check
from fiberfe.checks.results import CheckResult, MemberCheck, Status
from fiberfe.checks.verdict import use_words
from fiberfe.sizing.proof import Proof
from fiberfe.sizing.remarks import assumptions_of, warnings_of
from fiberfe.sizing.results import CaseStrength, MovementCheck, SizingResult, Unresolved, Variant
from fiberfe.sizing.schedule import Schedule
from fiberfe.sizing.scheme import Scheme
from fiberfe.sizing.search import Search


def concluded(search: Search, interrupted: bool) -> SizingResult:
    scheme = search.best(is_finished=not interrupted)
    best = _variant(search, scheme, search.proofs.get(scheme))
    best = replace(best, status="fail") if search.unsizable else best
    unresolved = () if interrupted else tuple(_unresolved(search, scheme, best))
    return SizingResult(
        **vars(best),
        existing=search.brief.spec.existing,
        before=_variant(search, Scheme(), search.before) if search.before else None,
        alternatives=tuple(_variant(search, each, search.proofs[each]) for each in search.alternatives()),
        unresolved=unresolved,
        interrupted=interrupted,
        assumptions=tuple(assumptions_of(search, scheme, best)),
        warnings=tuple(warnings_of(search, scheme, best, interrupted)),
    )


def _variant(search: Search, scheme: Scheme, proof: Proof | None) -> Variant:
    brief, drawn = search.brief, search.draughtsman.drawn(scheme)
    schedule = Schedule(brief, scheme, drawn, search.props.needed(drawn.loose))
    checked = proof.check if proof else check(drawn.model, brief.code, rules_only=True)
    members, strengths = structure_of(drawn.model).members.values(), proof.strengths if proof else {}
    moved = zip(search.movements, proof.movements if proof else (), strict=False)
    return Variant(
        model=drawn.model,
        check=checked,
        status=_status(checked, proof),
        weight=float(sum(1e-9 * m.steel.density * m.section.A * m.lengths.sum() for m in members)),
        new_steel=schedule.bill.kilograms,
        cost=schedule.bill.cost(brief.spec.prices) if brief.spec.prices else None,
        cases={name: CaseStrength(own.load_factor, own.member, own.mode) for name, own in strengths.items()},
        limits=tuple(
            MovementCheck(m.kind, m.case, own and own[0], m.limit, m.unit, own and own[1]) for m, own in moved
        ),
        changes=tuple(schedule.changes),
        steel=tuple(schedule.steel),
    )


def _status(checked: CheckResult, proof: Proof | None) -> Status:
    if checked.status == "fail" or (proof and not proof.holds):
        return "fail"
    return checked.status if proof else "not checked"


def _unresolved(search: Search, scheme: Scheme, best: Variant) -> Iterator[Unresolved]:
    brief, proof, rows = search.brief, search.proofs.get(scheme), defaultdict[str, list[MemberCheck]](list)
    owners = search.rules.assess(scheme).owners
    for row in (row for row in best.check.rows if row.status != "pass"):
        rows[owners[row.member][0] if row.member in owners else f"{row.status} {row.rule} {row.section}"].append(row)
    for group, own in rows.items():
        worst = own[0]
        fault = f"{worst.rule} is {use_words(worst.utilisation)} of the capacity in case {worst.case}"
        fault = fault if worst.status == "fail" else f"the rules cannot check it: {worst.notes[0]}"
        if group not in brief.groups:
            reason = f"It may not be changed, and {fault}"
        elif group in scheme:
            reason = f"Nothing in the stock will do. With {_tried(best, worst)}, which came nearest, {fault}"
        else:
            reason = f"Nothing in the stock does better than {worst.section}, with which {fault}"
        yield Unresolved(tuple(row.member for row in own), reason + ".")
    for group in (group for group in brief.groups if search.unsizable.intersection(brief.groups[group])):
        yield Unresolved(brief.groups[group], "No section in the stock has a leg that is wide enough for a bolt.")
    for case, short in proof.short.items() if proof else ():
        if short.lost_in_time is not None:
            words = f"Case {case} fails in time, by {short.mode}. No change that was tried cured that."
            yield Unresolved(short.lost_in_time, words)
        elif short.member not in best.check.failed:
            words = f"Case {case} ends at load factor {short.load_factor:.3f} by {short.mode}"
            words += f", short of {search.prover.target:.4g}. No change that was tried cured that."
            yield Unresolved((short.member,) if short.member else (), words)
    for each, beyond in zip(best.limits, search.rules.offsets, strict=False):
        if each.value is not None and each.value > each.limit:
            words = f"The {each.kind} at {each.place} is {each.value:.4g} {each.unit} in case {each.case}"
            words += f", of which {beyond:.2g} is slip and second order" * bool(beyond > 0.1 * each.value)
            yield Unresolved((), f"{words}. No choice that was tried keeps it to {each.limit:g} {each.unit}.")


def _tried(best: Variant, row: MemberCheck) -> str:
    change = next((each for each in best.changes if each.member == row.member), None)
    if change is None or change.action == "bolts":
        return f"{row.section} and joints {change.joints}" if change else row.section
    return f"a second {change.section}" if change.action in ("star", "back_to_back") else f"{change.section}"
