"""The speed of transient cases: a tower in resonance beside OpenSees, and the example tower in an earthquake."""

import subprocess
import sys
from itertools import product
from typing import NamedTuple

from benchmarks import shaken_in_fiberfe, shaken_in_opensees
from benchmarks.harness import BenchmarkError, Figures, apart, publish, require_agreement
from benchmarks.in_opensees import SOLVERS
from benchmarks.shaken_towers import light_tower
from validation.common import table


class Settings(NamedTuple):
    elements: int
    step: float
    algorithm: str
    solver: str = "SparseSYM"


USUAL = Settings(4, 0.002, "Newton")
CHEAPEST = {
    0.002: Settings(2, 0.002, "Linear, factored once"),
    0.01: Settings(1, 0.008, "Linear, factored once", "BandSPD"),
}
"""By the error that is allowed, as `--search` finds them. The first is about that of fiberfe's default."""
_MESHES, _STEPS = (1, 2, 4), (0.014, 0.01, 0.008, 0.007, 0.005, 0.004, 0.002)
_SEED = 9000


def _in_opensees(settings: Settings, repeats: int = 1) -> Figures:
    given = settings._asdict()
    tables = light_tower(given.pop("elements"))
    runs = [apart(shaken_in_opensees.shake, tables=tables, **given) for _ in range(repeats)]
    return min(runs, key=lambda run: run["seconds"])


def _in_fiberfe(elements: int | None = None, step: float = 1.0, repeats: int = 1) -> Figures:
    return apart(shaken_in_fiberfe.shake, tables=light_tower(elements, step), repeats=repeats)


def _converged() -> Figures:
    return _in_fiberfe(8, 0.25)


def _error(run: Figures, converged: Figures) -> float:
    """The greater of those of the two peaks."""
    return max((peak(run["sways"]) / peak(converged["sways"]) - 1 for peak in (max, min)), key=abs)


def _opensees_start_up() -> float:
    code = "import openseespy.opensees, time; print(time.process_time())"
    return float(subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.split()[0])


def shaken(search: bool) -> None:
    ours, converged, start_up = _in_fiberfe(repeats=3), _converged(), _opensees_start_up()
    cheapest = {allowed: _cheapest(converged, allowed) for allowed in CHEAPEST} if search else CHEAPEST
    theirs = {USUAL: _in_opensees(USUAL)} | {each: _in_opensees(each, repeats=3) for each in cheapest.values()}
    for peak in (max, min):
        require_agreement("a converged peak", peak(converged["sways"]), peak(theirs[USUAL]["sways"]), 0.005)
    if any(abs(_error(theirs[each], converged)) > allowed for allowed, each in cheapest.items()):
        raise BenchmarkError("OpenSees's cheapest settings are no longer near enough; give --search")

    def row(name: str, run: Figures, whole: float) -> list[str]:
        times = f"{run['seconds']:.2f}", f"{whole:.2f}"
        ratios = f"{run['seconds'] / ours['seconds']:.1f} ({whole / ours['first']:.1f})"
        return [name, f"{run['elements']:,}", f"{100 * _error(run, converged):+.2f} %", *times, ratios]

    coarsest = _in_fiberfe(1, 4, repeats=3)
    rows = [row(f"fiberfe, default: {ours['steps']} steps", ours, ours["first"])]
    rows.append(row("fiberfe, `elements = 1`, `step = 4`", coarsest, coarsest["first"]))
    for (_, step, algorithm, solver), run in theirs.items():
        rows.append(row(f"OpenSees, {1000 * step:g} ms, {algorithm}, {solver}", run, run["seconds"] + start_up))
    header = ["Run", "Elements", "Error of the peaks", "Seconds", "With start-up", "Over the default's (with start-up)"]
    peaks = f"The converged peaks are {max(converged['sways']):.2f} and {min(converged['sways']):.2f} mm."
    publish("shaken", [table(header, rows), peaks])


def _cheapest(converged: Figures, allowed: float) -> Settings:
    """For each algorithm the least work that is near enough; and for the quickest of those, the solver."""
    found: dict[Settings, float] = {}

    def is_near_enough(settings: Settings) -> bool:
        try:
            run = _in_opensees(settings)
        except BenchmarkError:
            return False
        print(f"{settings}: {100 * _error(run, converged):+.2f} % in {run['seconds']:.2f} s", flush=True)
        if abs(_error(run, converged)) <= allowed:
            found[settings] = run["seconds"]
        return settings in found

    ladder = sorted(product(_MESHES, _STEPS), key=lambda rung: rung[0] / rung[1])
    for algorithm in shaken_in_opensees.ALGORITHMS:
        any(is_near_enough(Settings(*rung, algorithm)) for rung in ladder)
    if not found:
        raise BenchmarkError("OpenSees came near enough with no settings; is the `benchmarks` extra installed?")
    best = min(found, key=found.__getitem__)
    for solver in SOLVERS:
        is_near_enough(best._replace(solver=solver))
    return min(found, key=found.__getitem__)


def earthquake() -> None:
    run = apart(shaken_in_fiberfe.earthquake, seed=_SEED)
    if run["collapse"]:
        raise BenchmarkError(f"the tower fell after {run['collapse']['time']:.1f} s, so the run is short")
    words = (
        f"It takes {run['seconds']:.0f} s and {run['memory'] / 1e6:.0f} MB, with {run['elements']:,} elements, "
        f"{run['steps']:,} steps and {run['iterations']:,} iterations. The peak sways by up to "
        f"{1000 * max(map(abs, run['sways'])):.0f} mm, and energy balances within {100 * run['energy_error']:.2f} %."
    )
    publish("earthquake", [words])
