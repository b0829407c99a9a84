"""Whole towers as users run them: from the command to the written report, with default settings."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from time import perf_counter

from benchmarks.harness import EXAMPLE, ROOT, BenchmarkError, Figures, publish
from validation.common import table

_CHECK = ("check", "--code", "en1993")


def timed_command(checkout: Path, model: Path, threads: int, verb: Sequence[str] = ("run",)) -> Figures:
    """From a checkout, after a small run that has loaded or compiled its kernels."""
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    with tempfile.TemporaryDirectory() as folder:
        for path, own, out in ((checkout / EXAMPLE.with_name("x-brace.toml"), ["run"], "warm"), (model, verb, "out")):
            command = [sys.executable, "-m", "fiberfe", *own, str(path), "--threads", str(threads), "--out", out]
            started = perf_counter()
            done = subprocess.run(command, cwd=folder, env=environment, capture_output=True)
            seconds = perf_counter() - started
            if done.returncode:
                raise BenchmarkError(f"{path.name} ended with exit code {done.returncode}")
        summary = Path(folder, "out", "summary.json")
        cases = json.loads(summary.read_text("utf-8"))["cases"].values() if summary.exists() else []
    return {"seconds": seconds} | {key: sum(case[key] for case in cases) for key in ("solve_seconds", "iterations")}


def quickest(*runs: tuple) -> list[Figures]:
    """The best of three of each, taken in turn since a machine's speed drifts; of fewer once minutes have passed."""
    rounds, started = list[list[Figures]](), perf_counter()
    while len(rounds) < 3 and perf_counter() - started < 240:
        rounds.append([timed_command(*run) for run in runs])
    return [min(each, key=lambda run: run["seconds"]) for each in zip(*rounds, strict=True)]


def example_tower() -> None:
    runs = quickest(*((ROOT, ROOT / EXAMPLE, threads, verb) for verb in (["run"], _CHECK) for threads in (1, 2)))
    rows = [
        [
            f"`{' '.join(verb)}`",
            f"{one['seconds']:.1f}",
            f"{two['seconds']:.1f}",
            f"{one['seconds'] / two['seconds']:.2f}",
        ]
        for verb, (one, two) in ((["run"], runs[:2]), (_CHECK, runs[2:]))
    ]
    seconds, analysis = runs[0]["seconds"], runs[0]["solve_seconds"]
    words = (
        f"Of the run on one thread, {analysis:.1f} s is analysis, in {runs[0]['iterations']:,} iterations, and "
        f"{seconds - analysis:.1f} s is starting, checking and writing."
    )
    publish("example-tower", [table(["Command", "Seconds on one thread", "On two", "Gain"], rows), words])


def against_release(release: Path, models: Sequence[Path]) -> None:
    """On one thread, for the example tower and any other models. The table is printed, and not published."""
    rows = []
    for model in (ROOT / EXAMPLE, *models):
        ours, theirs = quickest(*((root, model.resolve(), 1) for root in (ROOT, release)))
        times = f"{ours['seconds']:.1f}", f"{theirs['seconds']:.1f}", f"{theirs['seconds'] / ours['seconds']:.2f}"
        rows.append([f"`{model.name}`", *times, f"{ours['iterations']:,}", f"{theirs['iterations']:,}"])
    header = ["Model", "Seconds", "In the release", "Times as fast", "Iterations", "In the release"]
    print(table(header, rows), flush=True)
