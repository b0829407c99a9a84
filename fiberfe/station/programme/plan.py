"""From a model's cases to a test programme: rig them, choose, order, place the gauges, and say what they will read."""

import os
from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from pathlib import Path

import numpy as np

from fiberfe.checked_model import Model, require_model, structure_of
from fiberfe.errors import FiberfeError, ModelError
from fiberfe.io.command_tables import read_source
from fiberfe.io.output import check_writable
from fiberfe.model.checks import require
from fiberfe.model.description import without_transients
from fiberfe.model.station import Test
from fiberfe.model.sweep import cases_named
from fiberfe.station.batch import Batch, Progress
from fiberfe.station.instruments import expected_readings, place_gauges
from fiberfe.station.programme import remarks, sequence
from fiberfe.station.programme.analyses import Trial, trials_in, uses_in
from fiberfe.station.programme.cover import Need, fewest, is_near, needs_of
from fiberfe.station.programme.output import FILES, write_programme
from fiberfe.station.programme.results import GroupCover, PlannedGauge, PlannedTest, Programme, RopePull
from fiberfe.station.programme.rigging import Rigger, Rigging, obstacle
from fiberfe.station.programme.uses import Uses, groups_of
from fiberfe.station.results import Row
from fiberfe.structure.doubts import doubts
from fiberfe.structure.gauges import gauges_of
from fiberfe.structure.sequence import alterations_of
from fiberfe.studies.batch import JOURNAL

_NOTHING_TO_PULL = "its loads go straight into supports, or act between them where there is no node for a rope"


def plan(
    model: Model | str | os.PathLike[str],
    cases: str | Sequence[str] | None = None,
    *,
    tests: int | None = None,
    gauges: int = 8,
    share: float = 0.9,
    distance: float | None = None,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Programme:
    """Plan a test of the fewest cases that bring each group of members to `share` of its worst use.

    `cases` are tested instead, in their order; or at most so many `tests`. So many `gauges` are added to the model's,
    and ropes are anchored at `distance`. `progress` is told the stage, and how many of its analyses are done."""
    _check_options(cases, tests, gauges, share, distance)
    source = Path(model) if isinstance(model, str | os.PathLike) else None
    if source is None:
        require_model(model)
    designed, test, _ = read_source(model, "test", Test, None)
    forced, folder = _forced(designed, cases), None if out is None else Path(out)
    if folder is not None:
        check_writable(folder / name for name in FILES)
    with Batch(folder and folder / JOURNAL, workers, scheduler, progress) as batch:
        uses = uses_in(batch, "Checking the cases as designed", designed, dict.fromkeys(_collapse_cases(designed)))
        rigger = Rigger(designed, distance)
        riggings, untestable = _rig(rigger, designed, uses, forced)
        is_unit = {name: uses[name].is_unit_load for name in riggings}
        rigged_uses = uses_in(batch, "Checking the cases as rigged", rigger.model_with(riggings), is_unit)
        needs = needs_of(groups_of(structure_of(designed)), uses, rigged_uses)
        chosen = forced or _fewest(list(riggings), needs, share, tests)
        rigged = rigger.model_with({name: riggings[name] for name in chosen})
        trials, as_designed = trials_in(batch, [rigged, designed], chosen)
        holds = {
            name: sequence.hold_points(designed.cases[name], trials[name].course, is_unit[name]) for name in chosen
        }
        order = forced or sorted(chosen, key=lambda name: sequence.risk(trials[name].course, holds[name][-1]))
        rigged = _with_hold_points(rigged, holds)
        rows = sequence.rows_of({name: holds[name] for name in order})
        rigged, instruments = _instrumented(rigged, test, order, rows, gauges, batch)
    planned = [
        PlannedTest(
            case=name,
            reason=f"{sequence.why_chosen(name, order, needs, share)} "
            + sequence.why_here(trials[name].course, holds[name][-1]),
            hold_points=holds[name],
            ropes=_rope_pulls(rigged, name, holds[name], trials[name]),
            kept=riggings[name].kept,
            lumping=riggings[name].lumping,
            rigged=trials[name].course,
            designed_capacity=as_designed[name].course.capacity,
        )
        for name in order
    ]
    left_out = {name: sequence.why_left_out(name, order, needs, share) for name in uses if name not in order}
    left_out |= {name: f"It cannot be tested: {why}. {left_out[name]}" for name, why in untestable.items()}
    programme = Programme(
        title=designed.title,
        model=rigged,
        tests=planned,
        order=sequence.ORDER_GIVEN if forced else sequence.ORDER,
        left_out=left_out,
        share=share,
        groups=[_cover_of(need, order, share) for need in needs],
        rows=rows,
        gauges=instruments,
        assumptions=list(remarks.assumptions(rigger, share, uses, planned)),
        analysed=batch.analysed,
    )
    programme.warnings.extend([*doubts(designed, structure_of(designed)), *remarks.warnings(designed, programme)])
    programme.warnings.extend(without_transients(designed, "The test"))
    if folder is not None:
        write_programme(programme, test, source, folder)
    return programme


def _check_options(cases: object, tests: int | None, gauges: int, share: float, distance: float | None) -> None:
    if cases is not None and tests is not None:
        raise FiberfeError("give the cases or the number of tests, not both")
    for name, count, least in (("tests", 1 if tests is None else tests, 1), ("gauges", gauges, 0)):
        if not isinstance(count, Integral) or count < least:
            raise FiberfeError(f"{name} must be a whole number of at least {least}, not {count!r}")
    if not isinstance(share, Real) or not 0 < share <= 1:
        raise FiberfeError(f"share must be above 0 and at most 1, such as 0.9, not {share!r}")
    if distance is not None and not (isinstance(distance, Real) and 0 < distance < 1e15):
        raise FiberfeError(f"distance must be a length above 0, not {distance!r}")


def _collapse_cases(model: Model) -> list[str]:
    return [name for name, case in model.cases.items() if case.analysis == "collapse"]


def _forced(model: Model, given: str | Sequence[str] | None) -> list[str]:
    """The cases that were asked for, once it is known that there is something to test."""
    if not (known := _collapse_cases(model)):
        raise ModelError("there is no collapse case, so there is nothing to test")
    named = cases_named(model.cases, [given] if isinstance(given, str) else given or ())
    require("the model", "collapse case", named, known)
    if given is not None and not named:
        raise ModelError("no case is named; leave `cases` out to have them chosen")
    for name in named:
        if named.count(name) > 1:
            raise ModelError(f"case '{name}': is named twice, and a programme tests each case once")
    blocked = [name for name in named or known if obstacle(model, name)]
    if blocked and (named or blocked == known):
        raise ModelError(f"case '{blocked[0]}': cannot be tested: {obstacle(model, blocked[0])}")
    return named


def _rig(
    rigger: Rigger, model: Model, uses: Mapping[str, Uses], forced: list[str]
) -> tuple[dict[str, Rigging], dict[str, str]]:
    """The cases that may be tested, and why the others may not."""
    untestable, riggings = {name: why for name in uses if (why := obstacle(model, name))}, {}
    for name in forced or [name for name in uses if name not in untestable]:
        if (rigging := rigger.rig(name, uses[name].well_loaded())) is not None:
            riggings[name] = rigging
        elif forced:
            raise ModelError(f"case '{name}': cannot be tested: {_NOTHING_TO_PULL}")
        else:
            untestable[name] = _NOTHING_TO_PULL
    for name in list(untestable)[-1:] if not riggings else ():
        raise ModelError(f"case '{name}': cannot be tested: {untestable[name]}")
    return riggings, untestable


def _fewest(names: list[str], needs: list[Need], share: float, most: int | None) -> list[str]:
    reached = np.array([[need.reached[name] for name in names] for need in needs]).reshape(-1, len(names))
    return [names[column] for column in fewest(reached, share, most)]


def _with_hold_points(model: Model, holds: Mapping[str, list[float]]) -> Model:
    cases = {name: model.cases[name].replace(hold_points=own) for name, own in holds.items()}
    return model.replace(cases=model.cases | cases)


def _instrumented(
    model: Model, test: Test, order: list[str], rows: list[Row], count: int, batch: Batch
) -> tuple[Model, dict[str, PlannedGauge]]:
    # Readings say nothing of a structure that has since been altered.
    unaltered = {name: case for name, case in model.cases.items() if not alterations_of(structure_of(model), name)}
    if new := place_gauges(model.replace(cases=unaltered), test, order, count, batch):
        model = model.replace(gauges=model.gauges | new)
    bands, unit = expected_readings(model, test, rows, batch), model.units.length_in_mm
    return model, {
        name: PlannedGauge(gauge.unit, gauge.description, (gauge.place / unit).tolist(), name in new, bands[name])
        for name, gauge in gauges_of(structure_of(model)).items()
    }


def _rope_pulls(model: Model, case: str, holds: list[float], trial: Trial) -> dict[str, RopePull]:
    pulls = {}
    for name, force in model.cases[case].ropes.items():
        rope = model.ropes[name]
        run, moved = np.subtract(rope.anchor, model.nodes[rope.node]), [trial.movement(rope.node, at) for at in holds]
        deflected = [None if movement is None else sequence.heading(run - movement) for movement in moved]
        pulls[name] = RopePull(rope.node, list(rope.anchor), force, sequence.heading(run), deflected)
    return pulls


def _cover_of(need: Need, tested: list[str], share: float) -> GroupCover:
    test = max(tested, key=need.reached.__getitem__)
    reached = need.reached[test]
    return GroupCover(need.members, need.kind, need.member, need.case, need.use, test, reached, is_near(reached, share))
