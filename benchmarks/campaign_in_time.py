"""The campaign's smaller structures in time, with default settings: python -m benchmarks.campaign_in_time

Each is loaded slowly to a little below and a little above its static capacity, shaken hard, and loses its critical
member. The loads are weights as far as mass goes.
"""

import argparse
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from time import process_time
from typing import Any

import numpy as np

import fiberfe
from benchmarks.campaign import GROUPS
from benchmarks.harness import publish
from fiberfe.analysis.results.transient import TELLING_IMBALANCE
from validation.common import table

FIRST_SEED = 9000
"""The integrator is developed and tested on lower seeds."""
COUNTS = dict(zip(GROUPS, (8, 8, 8, 2, 6, 2, 4, 2, 2), strict=False))
BELOW, ABOVE, HELD = 0.93, 1.1, 0.4
"""Shares of the static capacity."""
RISING_PERIODS = 60


@dataclass(frozen=True)
class Outcome:
    trial: str
    group: str
    seed: int
    status: str
    has_failures: bool
    energy_error: float
    seconds: float


def trials(model: fiberfe.Model, seed: int) -> dict[str, fiberfe.Model]:
    ((name, case),) = model.cases.items()
    static = fiberfe.run(model, threads=1)[name]
    capacity, sets = min(static.capacity or 0.0, static.first_limit_point or np.inf), dict(model.load_sets)
    weights = {node: float(np.linalg.norm(load[:3])) * model.units.force_in_n for node, load in case.loads.items()}
    masses = {node: HELD * capacity * weight / 9.81 for node, weight in weights.items()}
    sets["own"] = fiberfe.LoadSet(loads=case.loads)
    held = {key: HELD * capacity * factor for key, factor in (dict(case.sets) | {"own": 1.0}).items()}
    held = {key: held.get(key, 0.0) + case.constant.get(key, 0.0) for key in held | case.constant}

    def with_case(**keys: Any) -> fiberfe.Model:
        return model.replace(load_sets=sets, cases={name: {"analysis": "transient", "masses": masses} | keys})

    period = 1 / fiberfe.run(with_case(analysis="modal", constant=held, modes=1), threads=1)[name].frequencies[-1]
    rising, found = RISING_PERIODS * period, {}
    for share in (BELOW, ABOVE):
        history = [(0, 0), (rising, share * capacity), (9 * rising, share * capacity)]
        keys = {"loads": case.loads, "sets": case.sets, "constant": case.constant, "duration": 1.5 * rising}
        found[f"Slowly to {share:g} of the static capacity"] = with_case(history=history, **keys)
    times, random = np.linspace(0, 4 * period, 41), np.random.default_rng(seed)
    ground = {axis: np.column_stack([times, 6 * random.normal(size=len(times))]).tolist() for axis in "xyz"}
    found[f"Shaken under {HELD:g} of it"] = with_case(constant=held, ground=ground)
    if static.critical_member and len(model.members) > 1:
        found[f"Its critical member lost under {HELD:g} of it"] = with_case(
            constant=held, remove=[static.critical_member], duration=4 * period
        )
    return found


def analyse(group: str, seed: int) -> list[Outcome]:
    found = []
    for trial, model in trials(GROUPS[group][0](seed)[1], seed).items():
        started, (case,) = process_time(), fiberfe.run(model, threads=1).cases.values()
        assert case.transient is not None
        figures = case.status, bool(case.failures), case.transient.energy_error, process_time() - started
        found.append(Outcome(trial, group, seed, *figures))
        print(found[-1], flush=True)
    return found


def report(outcomes: list[Outcome]) -> str:
    by_trial = defaultdict(list)
    for outcome in outcomes:
        by_trial[outcome.trial].append(outcome)
    header = ["", "Runs", "Stand whole", "Stand with parts lost", "Collapse", "Stall", "Energy off by over 1 %"]
    rows = [
        [
            trial,
            len(own),
            *(sum(o.status == "reached" and o.has_failures == lost for o in own) for lost in (False, True)),
            *(sum(o.status == status for o in own) for status in ("collapsed", "stalled")),
            sum(o.energy_error > TELLING_IMBALANCE for o in own),
        ]
        for trial, own in by_trial.items()
    ]
    return table(header, [list(map(str, row)) for row in rows])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=FIRST_SEED, help="another first seed is not published")
    first = parser.parse_args().first
    jobs = [(group, first + k) for group, count in COUNTS.items() for k in range(count)]
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        text = report([outcome for own in pool.map(analyse, *zip(*jobs[::-1], strict=True)) for outcome in own])
    if first == FIRST_SEED:
        publish("campaign-in-time", [text])
    else:
        print(text)


if __name__ == "__main__":
    main()
