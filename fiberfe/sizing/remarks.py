"""What a scheme rests on, and what its reader must heed."""

from collections.abc import Iterator

from fiberfe.checked_model import structure_of
from fiberfe.io.sources import listed
from fiberfe.model.description import without_transients
from fiberfe.sizing.groups import is_damaged
from fiberfe.sizing.menu import MOST_SLENDER
from fiberfe.sizing.options import EDGE_IN_DIAMETERS, PAIRS
from fiberfe.sizing.proof import MARGIN
from fiberfe.sizing.results import Variant
from fiberfe.sizing.scheme import Scheme
from fiberfe.sizing.search import Search
from fiberfe.structure.layout import Layout

_TAKE_LOAD = ("replace", "put back", *PAIRS)


def assumptions_of(search: Search, scheme: Scheme, best: Variant) -> Iterator[str]:
    brief, actions = search.brief, {change.action for change in best.changes}
    spec = brief.spec
    yield (
        f"A scheme must pass the check, and carry every case to {MARGIN * spec.collapse_factor:.4g} before its first "
        f"limit point: {spec.collapse_factor:g}, and {MARGIN - 1:.0%} for the scatter of the analysis."
    )
    if in_time := search.prover.transient_cases:
        yield f"It must stand whole in the transient cases, whose forces are not put to the rules: {listed(in_time)}."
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
        yield f"Added struts have an L/r of at most {MOST_SLENDER:g}. The holes for them are taken to weaken nothing."
        if not actions.intersection(_TAKE_LOAD):
            yield "They take next to none of the everyday load, so each case fits them under its own constant loads."
    if actions.intersection(PAIRS):
        yield "A second angle is joined by preloaded bolts, and is given the steel and any corrosion of the first."
    drawn = search.draughtsman.drawn(scheme)
    if in_turn := [name for name in drawn.loose if name not in search.props.out_together(drawn.loose)]:
        yield f"These are analysed as if a prop handed them the old member's everyday force: {listed(in_turn)}."


def warnings_of(search: Search, scheme: Scheme, best: Variant, interrupted: bool) -> Iterator[str]:
    brief, everyday, actions = search.brief, search.everyday, {change.action for change in best.changes}
    if interrupted:
        state = (
            "is the best that had been proved" if scheme in search.proved else "has not been proved; do not build it"
        )
        yield f"The search was interrupted. This scheme {state}."
    if propped := [change.member for change in best.changes if change.needs_prop]:
        yield f"Each of these needs a prop, to carry its everyday force while it is out: {listed(propped, 24)}."
    if len(set(search.draughtsman.drawn(scheme).loose) - brief.missing) > 1:
        yield "Take out one member at a time, and in still weather."
    if actions.intersection(_TAKE_LOAD) and brief.spec.existing:
        if brief.spec.everyday is None and everyday.is_the_steel_alone:
            yield "The everyday load is taken as the steel's weight at most. If there is more, give sizing.everyday."
        if others := everyday.fitted_otherwise():
            yield f"These cases fit the new steel under their constant loads, not the everyday load: {listed(others)}."
    if lost := brief.model.gauges.keys() - best.model.gauges.keys():
        yield f"The gauges on changed members are left out of the new model: {listed(sorted(lost))}."
    damaged = (name for name, member in brief.members.items() if is_damaged(member) and name not in brief.missing)
    replaced = {change.member for change in best.changes if change.action == "replace"}
    if brief.spec.existing and (kept := [name for name in damaged if name not in replaced]):
        yield f"These stay damaged, and are judged for the model's cases alone, not their mirrors: {listed(kept)}."
    if left := sorted(brief.missing.difference(change.member for change in best.changes)):
        yield f"These members are missing, and are not put back: {listed(left)}."
    if steps := _steps_without_a_splice(search, best):
        remedy = "Design one there" if brief.spec.existing else "Name a group to keep a line in one piece"
        yield f"Two pieces meet with no splice in the model at {listed(steps)}. {remedy}."
    changed = {change.member for change in best.changes}
    passing = (row for row in best.check.rows if row.status == "pass")
    slender = [row.member for row in passing if any("recommends" in note for note in row.notes)]
    if slender := [name for name in slender if name in changed]:
        yield f"These pass, but exceed the L/r that the code recommends: {listed(slender)}."
    run_by_the_proof = list(without_transients(best.model, "The check"))
    yield from (warning for warning in best.check.warnings if warning not in run_by_the_proof)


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
