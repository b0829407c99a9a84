"""A search, finished or not, as its result."""

from collections import defaultdict
from collections.abc import Iterator

from fiberfe.checked_model import structure_of
from fiberfe.checking import check
from fiberfe.checks.results import CheckResult, MemberCheck, Status
from fiberfe.checks.verdict import use_words
from fiberfe.io.sources import counted, listed
from fiberfe.sizing.menu import MOST_SLENDER
from fiberfe.sizing.options import EDGE_IN_DIAMETERS
from fiberfe.sizing.proof import MARGIN, Proof
from fiberfe.sizing.results import CaseStrength, MovementCheck, SizingResult, Unresolved, Variant
from fiberfe.sizing.schedule import Schedule
from fiberfe.sizing.scheme import Scheme
from fiberfe.sizing.search import Search
from fiberfe.structure.layout import Layout

_TAKE_LOAD = ("replace", "put back", "star", "back_to_back")


def concluded(search: Search, interrupted: bool) -> SizingResult:
    scheme = (search.proved or [search.nearest])[0]
    best = _variant(search, scheme, search.proofs.get(scheme))
    unresolved = () if interrupted else tuple(_unresolved(search, scheme, best))
    unsized = any(each.members[0] in search.unsizable for each in unresolved if each.members)
    return SizingResult(
        **vars(best) | ({"status": "fail"} if unsized else {}),
        existing=search.brief.spec.existing,
        before=search.before and _variant(search, Scheme(), search.before),
        alternatives=tuple(_variant(search, each, search.proofs[each]) for each in search.alternatives()),
        unresolved=unresolved,
        interrupted=interrupted,
        assumptions=tuple(_assumptions(search, scheme, best)),
        warnings=tuple(_warnings(search, scheme, best, interrupted)),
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
            reason = f"Nothing in the stock will do, or does better than {worst.section}: {fault}"
        yield Unresolved(tuple(row.member for row in own), reason + ".")
    for group in (group for group in brief.groups if search.unsizable.intersection(brief.groups[group])):
        yield Unresolved(brief.groups[group], "No section in the stock has a leg that is wide enough for a bolt.")
    for case, short in proof.short.items() if proof else ():
        if short.member not in best.check.failed:
            words = f"Case {case} ends at load factor {short.load_factor:.3f} by {short.mode}"
            words += f", short of {search.prover.target:.4g}. No change that was tried cured that."
            yield Unresolved((short.member,) if short.member else (), words)
    for each in (each for each in best.limits if each.value is not None and each.value > each.limit):
        words = f"The {each.kind} at {each.place} is {each.value:.4g} {each.unit} in case {each.case}"
        yield Unresolved((), f"{words}. No choice that was tried keeps it to {each.limit:g} {each.unit}.")


def _tried(best: Variant, row: MemberCheck) -> str:
    change = next((each for each in best.changes if each.member == row.member), None)
    if change is None or change.action == "bolts":
        return f"{row.section} and joints {change.joints}" if change else row.section
    return f"a second {change.section}" if change.action in ("star", "back_to_back") else f"{change.section}"


def _assumptions(search: Search, scheme: Scheme, best: Variant) -> Iterator[str]:
    brief, actions = search.brief, {change.action for change in best.changes}
    spec = brief.spec
    yield (
        f"A scheme must pass the check, and carry every case to {MARGIN * spec.collapse_factor:.4g} before its first "
        f"limit point: {spec.collapse_factor:g}, and {MARGIN - 1:.0%} for the scatter of the analysis."
    )
    yield "The search is not exhaustive, so a lighter scheme may exist."
    if spec.groups is None and spec.symmetric:
        yield "Members that mirror one another are treated alike, as if the loads could come from either side."
    yield from brief.notes
    if any(each.item.endswith("bolts") for each in best.steel):
        yield (
            f"A chosen bolt lies at least {EDGE_IN_DIAMETERS:g} diameters from toe and heel. Its mass is assumed. "
            "Gussets are not sized or weighed, and nothing checks that a line of bolts has room along its flange."
        )
    if spec.existing and scheme:
        yield f"The everyday load, under which the work is done, is {search.everyday.words}."
    if actions & {"redundant", "plan bracing"}:
        yield f"Added struts have an L/r of at most {MOST_SLENDER:g}. Their holes do not weaken the members that they hold."
        if not actions.intersection(_TAKE_LOAD):
            yield "They take next to none of the everyday load, so each case fits them under its own constant loads."
    if actions & {"star", "back_to_back"}:
        yield "A second angle is joined by preloaded bolts, and is analysed with the steel and any corrosion of the first."
    drawn = search.draughtsman.drawn(scheme)
    if in_turn := [name for name in drawn.loose if name not in search.props.out_together(drawn.loose)]:
        yield f"These are analysed as if a prop handed them the old member's everyday force: {listed(in_turn)}."


def _warnings(search: Search, scheme: Scheme, best: Variant, interrupted: bool) -> Iterator[str]:
    brief, everyday, actions = search.brief, search.everyday, {change.action for change in best.changes}
    if interrupted:
        state = (
            "is the best that had been proved" if scheme in search.proved else "has not been proved; do not build it"
        )
        yield f"The search was interrupted. This scheme {state}."
    if propped := [change.member for change in best.changes if change.needs_prop]:
        yield f"A prop is needed for each of these, which cannot be out under the everyday load: {listed(propped, 24)}."
    if len(search.draughtsman.drawn(scheme).loose) > 1:
        yield "Take out one member at a time, and in still weather."
    if actions.intersection(_TAKE_LOAD) and brief.spec.existing:
        if brief.spec.everyday is None and everyday.is_the_steel_alone:
            yield "No everyday load is known but the steel's weight. If the structure carries more, give sizing.everyday."
        if others := everyday.fitted_otherwise():
            yield f"These cases fit the new steel under their own constant loads, not the everyday load: {listed(others)}."
    if lost := brief.model.gauges.keys() - best.model.gauges.keys():
        yield f"The gauges on changed members are left out of the new model: {listed(sorted(lost))}."
    if left := sorted(brief.missing.difference(change.member for change in best.changes)):
        yield f"These members are missing, and are not put back: {listed(left)}."
    if steps := _steps_without_a_splice(search, best):
        yield f"The section changes with no splice at {listed(steps)}. Name a group to keep a line in one piece."
    if slender := [row.member for row in best.check.rows if any("recommends" in note for note in row.notes)]:
        if slender := [name for name in slender if name in {change.member for change in best.changes}]:
            yield f"{counted(len(slender), 'changed member')} exceed the L/r that the code recommends: {listed(slender)}."
    yield from best.check.warnings


def _steps_without_a_splice(search: Search, best: Variant) -> list[str]:
    """Where two members that were one piece of steel are no longer of one section."""
    old, new = search.brief.members, structure_of(best.model).as_written.members
    layout, found = Layout(search.brief.structure), {}
    for name in {change.member for change in best.changes if change.action in ("resize", "replace")}:
        for span, node in layout.ends(name):
            if (onward := layout.continuation(span, node)) and (other := onward.member) in new:
                is_rigid = old[name].joint_at(node) == old[other].joint_at(node) == "rigid"
                if is_rigid and old[name].section_name == old[other].section_name:
                    found[node] = search.brief.spec.existing or new[name].section_name != new[other].section_name
    return sorted(node for node, is_cut in found.items() if is_cut)
