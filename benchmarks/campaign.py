"""Varied structures, analysed with default settings: python -m benchmarks.campaign

Each must end with a capacity, and must not reach a target a little above it. Each is run again with random
imperfections, twice member by member and twice along its lowest buckling modes; and every so often thoroughly.
"""

import argparse
import json
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from time import process_time
from typing import Any

import numpy as np

import fiberfe
from benchmarks import campaign_plain as plain
from benchmarks import random_imperfections as random
from benchmarks.campaign_guyed import random_guyed
from benchmarks.campaign_models import random_frame, random_tower
from benchmarks.campaign_towers import random_line_tower, random_pole_tower
from benchmarks.harness import publish
from fiberfe.analysis.attempts import Attempt
from fiberfe.analysis.discretised import Job
from fiberfe.analysis.precedent import Precedent
from fiberfe.analysis.search import Search, coarse_model
from fiberfe.analysis.solve import job_of, precedent_of
from validation.common import table, write_csv

GROUPS: dict[str, tuple[Callable[[int], tuple[str, fiberfe.Model]], int]] = {
    "Struts with redundants or springs": (plain.random_prop, 110),
    "Portals": (plain.random_portal, 90),
    "Ties and beams": (plain.random_tie, 80),
    "Built-up pairs": (plain.random_pair, 24),
    "Braced frames": (random_frame, 90),
    "Slender masts": (plain.random_mast, 36),
    "Towers": (random_tower, 36),
    "Towers with missing braces": (plain.random_damaged_tower, 24),
    "Guyed masts and towers": (random_guyed, 10),
    "Towers with zigzag bracing and arms": (random_pole_tower, 40),
    "Full-size bolted towers": (random_line_tower, 60),
}
FIRST_SEED = 9000
"""The solver is developed and tested on lower seeds. Move this on after mending a fault that these have shown."""
ABOVE = 1.02
RERUNS = 2
SAMPLED = 3
"""Every so many are varied, as in a study."""


@dataclass(frozen=True)
class Outcome:
    """Strengths are those of the members and the path; a bolt may break below them."""

    group: str
    seed: int
    description: str
    strength: float
    trouble: str | None
    """Why there is no capacity."""
    weakest_random: float
    """Over the default's strength."""
    over_thorough: float | None
    with_target: float | None
    """The capacity that is found on the way to a target above it, over the strength; None if the target was reached."""
    seconds: float
    as_a_sample: float | None
    """Of a varied structure: the strength from this one's precedent, over that from a whole search."""


def merely_unloaded(case: fiberfe.CaseResult) -> bool:
    """After a true peak some point moves on, or some member gives way further; in unloading all spring back."""
    history, peak = case.history, case.peak_step
    travels = np.linalg.norm(history.shapes[peak:], axis=2), np.abs(history.member_elongation[peak:])
    return not any(np.any(travel - travel[0] > 0.002 * travel[0].max()) for travel in travels)


def _searched(model: fiberfe.Model, precedent: Precedent | None = None, **keys: Any) -> tuple[Job, Attempt]:
    ((name, case),) = model.cases.items()
    job = job_of(model.replace(cases={name: case.replace(**keys)}) if keys else model, [name])
    return job, Search(job, name, coarse_model(job), precedent).run()


def analyse(group: str, seed: int, thorough: bool) -> Outcome:
    description, model = GROUPS[group][0](seed)
    started, rng = process_time(), np.random.default_rng(seed)
    with np.errstate(all="ignore"):
        job, best = _searched(model)
        result, seconds, strength = best.run.result(), process_time() - started, best.run.strength
        trouble = None if result.capacity is not None else best.run.stage.trouble
        if result.failure_cause == "peak" and result.failure_kind == "buckling" and merely_unloaded(result):
            trouble = "it merely unloaded"
        buckled = random.buckling_modes(model)
        ratios = [random.member_by_member(job, best, rng) for _ in range(RERUNS)]
        ratios += [random.along_modes(job, best, buckled, rng) for _ in range(RERUNS)]
        aimed = _searched(model, until={"load_factor": ABOVE * max(strength, 1e-9)})[1].run
        with_target = aimed.strength / strength if aimed.has_failed else None
        over = strength / _searched(model, thorough=True)[1].run.strength if thorough else None
        sample = _as_a_sample(model, rng) if seed % SAMPLED == 0 else None
    return Outcome(group, seed, description, strength, trouble, min(ratios), over, with_target, seconds, sample)


def _as_a_sample(model: fiberfe.Model, rng: np.random.Generator) -> float | None:
    if (precedent := precedent_of(job_of(model, list(model.cases)))) is None:
        return None
    varied = random.of_other_steels(model, rng)
    return _searched(varied, precedent)[1].run.strength / _searched(varied)[1].run.strength


def _range(ratios: list[float | None]) -> str:
    found = [ratio for ratio in ratios if ratio is not None]
    return f"{min(found):.3f} to {max(found):.3f} ({len(found)})" if found else ""


def summary(outcomes: list[Outcome]) -> str:
    weakest = [outcome.weakest_random for outcome in outcomes]
    thorough = [outcome.over_thorough for outcome in outcomes if outcome.over_thorough is not None]
    samples = [outcome.as_a_sample for outcome in outcomes if outcome.as_a_sample is not None]
    ended, alike = sum(outcome.trouble is None for outcome in outcomes), sum(map(_has_one_verdict, outcomes))

    def near(ratios: list[float]) -> str:
        count = sum(abs(ratio - 1) <= 0.01 for ratio in ratios)
        return f"within 1 % in {count} of {len(ratios)}, with ratios of {min(ratios):.3f} to {max(ratios):.3f}"

    return (
        f"- Of {len(outcomes)} structures, {ended} end with a capacity, and {alike} fail within 1 % of it when aimed "
        f"at a higher load.\n"
        f"- With four sets of random imperfections, {sum(ratio >= 0.98 for ratio in weakest)} keep 98 % of their "
        f"strength. The weakest keeps {100 * min(weakest):.0f} %.\n"
        f"- The default matches `thorough = true` {near(thorough)}.\n"
        f"- A study's [quicker sample](../how-to/studies.md#speed) matches a whole search {near(samples)}."
    )


def details(outcomes: list[Outcome]) -> dict[str, tuple[list[str], list[list[Any]]]]:
    """The CSV tables by name: their headers and rows."""
    groups = defaultdict(list)
    for outcome in outcomes:
        groups[outcome.group].append(outcome)
    rows = []
    for group, found in (groups | {"All": outcomes}).items():
        rows.append(
            [
                group,
                len(found),
                sum(outcome.trouble is None for outcome in found),
                sum(map(_has_one_verdict, found)),
                f"{min(outcome.weakest_random for outcome in found):.3f}",
                _range([outcome.over_thorough for outcome in found]),
                _range([outcome.as_a_sample for outcome in found]),
                f"{median(outcome.seconds for outcome in found):.1f} s",
            ]
        )
    header = [
        "Structures",
        "Count",
        "With a capacity",
        "The same below a target",
        "Weakest random rerun",
        "Over a thorough run (count)",
        "A sample over its own search (count)",
        "Median time",
    ]
    faults = [[o.group, o.seed, o.description, fault] for o in outcomes for fault in _faults(o)]
    return {"campaign": (header, rows), "campaign-exceptions": (["Structures", "Seed", "Model", "Exception"], faults)}


def _has_one_verdict(outcome: Outcome) -> bool:
    return outcome.with_target is not None and abs(outcome.with_target - 1) <= 0.01


def _faults(outcome: Outcome) -> list[str]:
    found = [f"no capacity, as {outcome.trouble}"] if outcome.trouble else []
    if not (outcome.trouble or _has_one_verdict(outcome)):
        share = outcome.with_target
        found.append("a target above it is reached" if share is None else f"below a target it carries {share:.3f}")
    if outcome.weakest_random < 0.98:
        found.append(f"a random rerun carries {outcome.weakest_random:.3f} of the default")
    if outcome.over_thorough is not None and abs(outcome.over_thorough - 1) > 0.01:
        found.append(f"the default is {outcome.over_thorough:.3f} of a thorough run")
    if outcome.as_a_sample is not None and abs(outcome.as_a_sample - 1) > 0.01:
        found.append(f"a sample is {outcome.as_a_sample:.3f} of its own search")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--thorough", type=int, default=20, help="run every so many thoroughly")
    parser.add_argument("--log", type=Path, help="keeps the outcomes, so that an interrupted campaign goes on")
    parser.add_argument("--first", type=int, default=FIRST_SEED, help="another first seed is not published")
    options = parser.parse_args()
    lines = options.log.read_text("utf-8").splitlines() if options.log and options.log.exists() else []
    outcomes = {(o.group, o.seed): o for o in (Outcome(**json.loads(line)) for line in lines)}
    every = [(group, options.first + k) for group, (_, count) in GROUPS.items() for k in range(count)]
    jobs = [(group, seed, seed % options.thorough == 0) for group, seed in every if (group, seed) not in outcomes]
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for outcome in pool.map(analyse, *zip(*jobs, strict=True)) if jobs else ():
            outcomes[outcome.group, outcome.seed] = outcome
            if options.log:
                with options.log.open("a", encoding="utf-8") as log:
                    print(json.dumps(asdict(outcome)), file=log)
    found = [outcomes[key] for key in every]
    for name, (header, rows) in details(found).items():
        if options.first == FIRST_SEED:
            write_csv(name, header, rows)
        else:
            print(table(header, rows), end="\n\n")
    if options.first == FIRST_SEED:
        publish("campaign", [summary(found)])


if __name__ == "__main__":
    main()
