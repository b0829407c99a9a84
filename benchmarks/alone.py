"""The figures that need no other program."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

from benchmarks import compilation, in_fiberfe
from benchmarks.harness import ROOT, apart, publish
from validation.common import write_csv

_TIMED_STARTS = 5
_SMALL_MODELS = ("strut.toml", "x-brace.toml")


def scaling() -> None:
    """To load factor 1.5. The largest is ten towers solved as one system, since a single one would be 2 km tall."""
    sizes = ((10, 1), (100, 1), (100, 10))
    runs = [apart(in_fiberfe.elastic_run, panels=panels, copies=copies) for panels, copies in sizes]
    rows = [
        [
            f"{r['elements']:,}",
            r["steps"],
            f"{r['seconds']:.2f}",
            f"{1e3 * r['iteration']:.1f}",
            f"{r['memory'] / 1e6:.0f}",
        ]
        for r in runs
    ]
    write_csv("scaling", ["Elements", "Steps", "Seconds", "ms an iteration", "Memory, MB"], rows)


def cycles() -> None:
    text = (ROOT / "fiberfe" / "examples" / "x-brace.toml").read_text(encoding="utf-8")
    protocol = 'protocol = { node = "C", dof = "ux", displacements = [4, 8, 12, 16, 20], cycles = 2 }'
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "cycles.toml")).write_text(f"{text}{protocol}\n", encoding="utf-8")
        command = ["-m", "fiberfe", "run", str(path), "--json", "--threads", "1"]
        seconds = median(_seconds(command, {}) for _ in range(_TIMED_STARTS))
    publish("cycles", [f"It takes {seconds:.1f} s, as the median of {_TIMED_STARTS} runs."])


def start_up() -> None:
    """Warm runs are the best of five. The check of vectors leaves out the published and bilinear laws' own loop."""
    runs = [["-m", "fiberfe", "run", str(ROOT / "fiberfe" / "examples" / name), "--json"] for name in _SMALL_MODELS]
    with tempfile.TemporaryDirectory() as folder:
        cache = {"NUMBA_CACHE_DIR": folder}
        first = apart(compilation.first_run, cache)
        commands = (*runs, ["-c", "import numba, scipy.sparse.linalg"])
        times = [[_seconds(command, cache) for command in commands] for _ in range(_TIMED_STARTS)]
    *warm, imports = map(min, zip(*times, strict=True))
    each = " and ".join(f"{seconds:.2f} s for `{name}`" for name, seconds in zip(_SMALL_MODELS, warm, strict=True))
    words = f"`fiberfe run --json` takes {each}. Importing Numba and SciPy takes {imports:.2f} s."
    lanes = f"takes {first['lanes']} fibers at once" if first["lanes"] else "is not vectorised"
    publish("start-up", [f"{words} The first run compiles for {first['seconds']:.0f} s. The steel's law {lanes}."])


def _seconds(arguments: list[str], environment: dict[str, str]) -> float:
    started = perf_counter()
    subprocess.run(
        [sys.executable, *arguments], cwd=ROOT, env=os.environ | environment, capture_output=True, check=True
    )
    return perf_counter() - started
