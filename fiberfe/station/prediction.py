"""The failure loads of a structure as built, from its drawing and any readings of a test."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fiberfe.checked_model import Model, structure_of
from fiberfe.errors import ModelError
from fiberfe.io.command_tables import read_source
from fiberfe.io.output import check_writable
from fiberfe.io.readings import read_readings
from fiberfe.io.sources import beside
from fiberfe.model.checks import require
from fiberfe.model.description import without_transients
from fiberfe.model.station import Test
from fiberfe.model.sweep import cases_named
from fiberfe.station import remarks
from fiberfe.station.batch import Batch, Found, Progress
from fiberfe.station.capacities import Capacities, capacities
from fiberfe.station.decision import chance_to_carry, decide
from fiberfe.station.fit import Fit, fitted, gauge_fits
from fiberfe.station.importance import shares
from fiberfe.station.observations import Observations, noise_of, observed
from fiberfe.station.output import FILES, write_prediction
from fiberfe.station.results import Band, CasePrediction, Prediction
from fiberfe.station.runs import refuse_altered
from fiberfe.station.tasks import Sampled, Subject
from fiberfe.station.unknowns import standard_normals
from fiberfe.station.update import readings_of
from fiberfe.structure.doubts import doubts
from fiberfe.studies.batch import JOURNAL

_UNEXPLAINED = 2.0
"""Times the model's shared error, where it does not explain the readings."""


def predict(
    model: Model | str | os.PathLike[str],
    cases: str | Sequence[str] | None = None,
    *,
    test: Mapping[str, Any] | None = None,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Prediction:
    """Predict the failure loads of the named collapse cases, or of all, and of those that were tested.

    The keys of `test` are laid over the file's `[test]` table. With `out`, analyses are saved there as they arrive, and
    are not run again. They run in `workers` local processes, one a core unless given, or on the Dask cluster at the
    address `scheduler`. `progress` is called with the stage, the analyses of it that are done, and their number.
    """
    model, spec, folder = read_source(model, "test", Test, test)
    observations, notes = _observations(model, spec, folder)
    names = _cases(model, cases, observations)
    subject = Subject.of(model, spec, observations.loadings if observations else ())
    size = subject.unknowns.size
    if out is not None:
        check_writable(Path(out) / name for name in FILES)
    with Batch(None if out is None else Path(out) / JOURNAL, workers, scheduler, progress) as batch:
        subject = subject.meshed(names, batch)
        fit = fitted(subject, observations, spec.samples, spec.seed, batch) if observations else None
        samples = fit.samples if fit else standard_normals(spec.samples, size, spec.seed)
        found = batch.run("Failure loads", [Sampled(subject, sample, tuple(names)) for sample in samples])
        prediction = _concluded(model, spec, subject, samples, found, observations, fit, notes, batch.analysed)
    if out is not None:
        write_prediction(prediction, Path(out))
    return prediction


def pushed_cases(model: Model) -> list[str]:
    """The collapse cases in which a force grows, and which so have a failure load."""
    structure = structure_of(model)

    def has_a_force(name: str) -> bool:
        case, sets = structure.cases[name], (structure.load_sets[key] for key in structure.cases[name].sets)
        return bool(case.loads or case.ropes) or any(
            own.loads or own.ropes or own.self_weight or own.line_loads or own.ice or own.wind or own.wires
            for own in sets
        )

    return [name for name, case in model.cases.items() if case.analysis == "collapse" and has_a_force(name)]


def _observations(model: Model, spec: Test, folder: Path) -> tuple[Observations | None, list[str]]:
    structure = structure_of(model)
    noise_of(structure, spec.noise)
    if spec.readings is None:
        return None, []
    readings = read_readings(beside(folder, spec.readings), model)
    return observed(structure, readings, spec.noise) if readings.load_factors.any() else None, list(readings.notes)


def _cases(model: Model, asked: str | Sequence[str] | None, observations: Observations | None) -> list[str]:
    pushed = pushed_cases(model)
    names = pushed if asked is None else cases_named(model.cases, [asked] if isinstance(asked, str) else asked)
    require("the model", "case", names, model.cases)
    names = [*names, *(each.case for each in (observations.loadings if observations else ()))]
    for name in (name for name in names if name not in pushed):
        raise ModelError(f"case '{name}': has no failure load, since it is not a collapse case in which a force grows")
    if not names:
        raise ModelError("there is nothing to predict; the model needs a collapse case in which a force grows")
    if observations:
        refuse_altered(structure_of(model), names)
    return [name for name in model.cases if name in names]


def _concluded(
    model: Model,
    spec: Test,
    subject: Subject,
    samples: np.ndarray,
    found: list[Found],
    observations: Observations | None,
    fit: Fit | None,
    notes: list[str],
    analysed: int,
) -> Prediction:
    unknowns, loadings = subject.unknowns, subject.loadings
    _refuse_unfailing(found)
    survived = {name: max(max(own.load_factors) for own in loadings if own.case == name) for name, _ in loadings}
    unexplained = list(fit.doubts) if fit else []
    drawn = _capacities(found, survived, fit, spec, not unexplained)
    if not drawn.could_survive:
        unexplained.append("The structure carried a load that hardly any sample of the model carries.")
        drawn = _capacities(found, survived, fit, spec, False)
    carried = {name: drawn.carried(name) for name in drawn.loads}
    decision = decide(carried, survived, spec.risk, spec.samples, not unexplained)
    cases = {
        name: CasePrediction(
            capacity=Band(*np.quantile(loads, (0.05, 0.5, 0.95)).tolist()),
            chance_to_carry=1.0 if name in decision.passed else chance_to_carry(carried[name], spec.samples),
            tested_to=survived.get(name),
            critical_members=drawn.critical_members(name),
            unknowns=shares(unknowns, samples, drawn.failures[name], loads, drawn.sample),
            quantiles=np.quantile(loads, np.arange(1, 100) / 100).tolist(),
        )
        for name, loads in drawn.loads.items()
    }
    gauges = {}
    if observations and fit:
        gauges = gauge_fits(unknowns, observations, fit, readings_of(found, *observations.values.shape))
    kinds = Counter(each["kind"] for own in drawn.failures.values() for each in own)
    return Prediction(
        title=model.title,
        samples=spec.samples,
        seed=spec.seed,
        cases=cases,
        decision=decision,
        explains_readings=not unexplained if fit else None,
        rows=observations.rows if observations else [],
        gauges=gauges,
        assumptions=remarks.assumptions(model, spec, unknowns, list(kinds), bool(fit)) + notes,
        warnings=remarks.warnings(unexplained, gauges, drawn.failures)
        + doubts(model, structure_of(model))
        + without_transients(model, "The prediction"),
        analysed=analysed,
    )


def _refuse_unfailing(found: list[Found]) -> None:
    for case in found[0]["failures"]:
        troubles = [trouble for each in found if (trouble := each["failures"][case]["trouble"])]
        if len(troubles) > len(found) / 2:
            raise ModelError(
                f"case '{case}': {len(troubles)} of {len(found)} samples do not come to a failure, so there is no load "
                f"to predict: {Counter(troubles).most_common(1)[0][0]}"
            )


def _capacities(
    found: list[Found], survived: dict[str, float], fit: Fit | None, spec: Test, is_explained: bool
) -> Capacities:
    seen = fit.seen if fit and is_explained else {}

    def with_seen(failure: Found) -> Found:
        """No gauge sees the strength of a joint."""
        return failure | {"seen": 0.0 if failure.get("is_a_joint") else seen.get(tuple(failure["span"] or ()), 0.0)}

    failures = {case: [with_seen(each["failures"][case]) for each in found] for case in found[0]["failures"]}
    return capacities(failures, survived, spec.model_error, 1.0 if is_explained else _UNEXPLAINED, spec.seed)
