"""fiberfe and OpenSees side by side.

Both have 4 elements to a span, with 3 Lobatto points of 32 fibers. fiberfe's bow is inside its elements, and OpenSees
has nodes on the half sine. Memory is the peak resident size, less that before the model is built.
"""

from functools import cache
from importlib.metadata import version

from benchmarks import in_fiberfe, in_opensees
from benchmarks.harness import BenchmarkError, apart, publish, require_agreement
from benchmarks.towers import MEMBERS_A_PANEL
from validation.common import table, write_csv

PANELS = (5, 20, 100)
ELEMENTS_A_PANEL = 4 * MEMBERS_A_PANEL
_LARGEST_TRIAL = 20


@cache
def solver_times(panels: int) -> dict[str, float | None]:
    """Seconds an iteration with each of OpenSees's linear solvers; None where it failed."""
    times: dict[str, float | None] = {}
    for solver in in_opensees.SOLVERS:
        try:
            times[solver] = apart(in_opensees.try_solver, panels=panels, solver=solver)["seconds"]
        except BenchmarkError as error:
            times[solver], failure = None, error
    if not any(times.values()):
        raise BenchmarkError(f"OpenSees does not run; is the `benchmarks` extra installed?\n{failure}")
    return times


def best_solver(panels: int) -> str:
    times = {solver: seconds for solver, seconds in solver_times(min(panels, _LARGEST_TRIAL)).items() if seconds}
    return min(times, key=times.__getitem__)


def iterations() -> None:
    rows, checks = [], []
    for panels in PANELS:
        elements, solver = panels * ELEMENTS_A_PANEL, best_solver(panels)
        ours = apart(in_fiberfe.iteration_times, panels=panels, repeats=3 if panels < PANELS[-1] else 1)
        theirs = apart(in_opensees.iteration_times, panels=panels, solver=solver, peak=ours["peak"])
        require_agreement(f"the sway of {elements} elements at load factor 1", ours["sway"], theirs["sway"], 0.005)
        checks.append([f"{elements:,}", solver, f"{ours['sway']:.2f}", f"{theirs['sway']:.2f}", f"{ours['peak']:.3f}"])
        for key, words in (("elastic", "elastic"), ("near_peak", "near the peak")):
            times = [f"{1e3 * side[key]:.2f} ({1e6 * side[key] / elements:.1f})" for side in (ours, theirs)]
            rows.append([f"{elements:,}", words, *times, f"{theirs[key] / ours[key]:.0f}"])
    memory = (
        f"At {elements:,} elements fiberfe takes {ours['memory'] / elements / 1e3:.1f} kB an element, with its path of "
        f"{ours['steps']} steps, and OpenSees {theirs['memory'] / elements / 1e3:.1f} kB, with no path."
    )
    header = ["Elements", "OpenSees's solver", "Sway in fiberfe, mm", "In OpenSees", "First peak, fiberfe"]
    write_csv("opensees-agreement", header, checks)
    _write_solvers()
    header = ["Elements", "Range", "fiberfe, ms (µs an element)", f"OpenSeesPy {version('openseespy')}", "Ratio"]
    publish("iterations", [table(header, rows), memory])


def _write_solvers() -> None:
    rows = [
        [f"{panels * ELEMENTS_A_PANEL:,} elements", *(f"{1e3 * s:.0f}" if s else "fails" for s in times.values())]
        for panels in PANELS
        if panels <= _LARGEST_TRIAL and (times := solver_times(panels))
    ]
    write_csv("opensees-solvers", ["OpenSees, ms an iteration", *in_opensees.SOLVERS], rows)


def whole_run() -> None:
    panels = PANELS[0]
    ours, finest = apart(in_fiberfe.whole_run, panels=panels, elements=None, repeats=3), 32
    converged = apart(in_fiberfe.whole_run, panels=panels, elements=finest)
    sway, solver = ours["sway_at_peak"], best_solver(panels)
    theirs, finer = (
        apart(in_opensees.whole_run, panels=panels, elements=elements, solver=solver, peak_sway=sway)
        for elements in (4, 8)
    )
    extrapolated = finer["peak"] + (finer["peak"] - theirs["peak"]) / 3  # its error falls with the length squared
    require_agreement("the converged peak", converged["peak"], extrapolated, 0.01)
    runs = {"fiberfe, default": ours, "OpenSees, 4": theirs, "OpenSees, 8": finer, f"fiberfe, {finest}": converged}
    errors = {name: 100 * (run["peak"] / converged["peak"] - 1) for name, run in runs.items()}
    rows = [
        [
            *(name, f"{run['seconds']:.2f}", run["steps"], run["iterations"], f"{run['peak']:.3f}"),
            *(f"{errors[name]:+.2f} %", f"{100 * run['end'] / run['peak']:.0f} % of the peak"),
        ]
        for name, run in runs.items()
    ]
    header = ["Elements a span", "Seconds", "Steps", "Iterations", "First peak", "Against the finest", "Ends at"]
    write_csv("whole-run", header, rows)
    words = (
        f"fiberfe takes {ours['seconds']:.2f} s, and its peak is {errors['fiberfe, default']:+.2f} % from the "
        f"converged one. OpenSees, with 4 elements a span, takes {theirs['seconds']:.2f} s and is "
        f"{errors['OpenSees, 4']:+.2f} % from it."
    )
    publish("whole-run", [words])
