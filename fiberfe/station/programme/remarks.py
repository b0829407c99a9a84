"""What a programme assumes, and what should give its reader pause."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from fiberfe.checked_model import Model
from fiberfe.checks.members import rules_of
from fiberfe.io.sources import counted, listed
from fiberfe.model.loading import LoadSet
from fiberfe.report.numbers import percent, short
from fiberfe.station.programme.results import PlannedTest, Programme
from fiberfe.station.programme.rigging import GOOD_ENOUGH, Rigger
from fiberfe.station.programme.sequence import load_words
from fiberfe.station.programme.uses import ALIKE, ASSUMED_STRENGTH, CODE, MUCH_USED, Uses

_LIGHT_TEST = 0.25
"""Of the capacity."""
_FAR_OUT = 2 * GOOD_ENOUGH


def assumptions(rigger: Rigger, share: float, uses: Mapping[str, Uses], tests: Sequence[PlannedTest]) -> Iterator[str]:
    yield rigger.anchors.described()
    yield "Ropes are taken as weightless and their pulleys as free of friction: each force is that at the structure."
    yield "The constant loads are in place before the gauges are zeroed, and stay."
    if rigger.body is None:
        yield "No body of three or four legs was found, so any load along a member goes to its nodes by the lever rule."
    yield (
        f"A member's use is its force over its resistance by {rules_of(CODE).TITLE}, from an elastic analysis at load "
        "factor 1, in compression, tension, bending and its connections."
    )
    yield (
        f"A group is the members of one section, steel, end joints and number of spans whose lengths are within "
        f"{percent(ALIKE - 1)}. It is covered in a kind of failure when a test, as rigged, brings one of them to "
        f"{percent(share)} of the group's worst use as designed. One that stays below {percent(MUCH_USED)} of its "
        "resistance, or of the highest use where that is less than 1, needs no cover. These shares are assumed."
    )
    if unit := [test.case for test in tests if uses[test.case].is_unit_load]:
        yield f"A unit load is taken to near its capacity, and its highest use counts as 1: {listed(unit)}."
    if unchecked := list(dict.fromkeys(member for each in uses.values() for member in each.unchecked)):
        yield (
            f"No rule covers {listed(unchecked)}, so the use is the axial stress over fy, or over an assumed "
            f"{ASSUMED_STRENGTH:g} MPa where there is none."
        )


def warnings(model: Model, programme: Programme) -> Iterator[str]:
    """`model` is as designed."""
    tests, share = programme.tests, programme.share
    if uncovered := programme.uncovered:
        worst = uncovered[0]
        yield (
            f"No test brings {counted(len(uncovered), 'group')} to {percent(share)} of the worst use. The most used is "
            f"that of '{worst.member}' in {worst.kind}, at {percent(worst.reached)} of its use in '{worst.case}'."
        )
    for test in tests:
        yield from (f"Case '{test.case}': {words}" for words in _of_one_test(model, test, test is tests[-1]))
    lost = (
        row for k, row in enumerate(programme.rows) if any(g.expected[k] is None for g in programme.gauges.values())
    )
    for row in islice(lost, 1):
        at = f"load factor {short(row.load_factor)}"
        yield f"Case '{row.case}': most samples as built fail by {at}, so no reading is expected there."


def _of_one_test(model: Model, test: PlannedTest, is_last: bool) -> Iterator[str]:
    case, last, lumping = model.cases[test.case], test.hold_points[-1], test.lumping
    rigged, designed = test.rigged.capacity, test.designed_capacity
    if rigged is not None and rigged <= last:
        spoils = "" if is_last else ", which would end the tests that follow"
        yield f"as drawn, the structure fails at {load_words(rigged, last)}, before the last hold point{spoils}."
    elif not is_last and test.rigged.first_yield is not None and test.rigged.first_yield <= last:
        yield f"steel first yields at {load_words(test.rigged.first_yield, last)}, which may bear on later tests."
    if rigged and is_last and last < _LIGHT_TEST * rigged:
        yield f"its last hold is at only {percent(last / rigged)} of its capacity, so the readings will tell little."
    if rigged and designed and abs(rigged / designed - 1) > GOOD_ENOUGH:
        yield (
            f"it fails at load factor {short(rigged)} as rigged and at {short(designed)} as designed, since ropes turn "
            "and act at nodes. The test is " + ("milder." if rigged > designed else "harsher.")
        )
    if lumping.worst > _FAR_OUT:
        member = f", and change the force in '{lumping.member}' by {percent(abs(lumping.member_error))}"
        yield f"the ropes miss a panel's loads by up to {percent(lumping.panel_error)}{member * bool(lumping.member)}."
    if test.kept:
        yield f"no rope can apply {' or '.join(test.kept)}. The model keeps that, and the station must see to it."
    if others := [name for name in case.constant if not _is_only_weight(model.load_sets[name])]:
        yield f"constant loads other than self-weight are not rigged, and must be put on first: {listed(others)}."
    if case.after is not None:
        yield f"it no longer follows '{case.after}', since the order of the tests takes its place."


def _is_only_weight(load_set: LoadSet) -> bool:
    return load_set.replace(self_weight=0).model_dump() == LoadSet().model_dump()
