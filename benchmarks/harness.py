"""Running a measurement in a process of its own, and writing its figures into the docs."""

import json
import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any

from validation.common import splice

ROOT = Path(__file__).resolve().parent.parent
EXAMPLE = Path("fiberfe", "examples", "tower.toml")
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
_PAGE = "background/performance.md"
Figures = dict[str, Any]


class BenchmarkError(Exception):
    """A measurement did not finish, or the programs' answers disagree."""


def apart(task: Callable[..., Figures], environment: dict[str, str] | None = None, **arguments: Any) -> Figures:
    """Call a function in a fresh interpreter. The answer comes by file, since OpenSees writes to both streams."""
    with tempfile.TemporaryDirectory() as folder:
        answer = Path(folder) / "answer.json"
        call = [task.__module__, task.__name__, json.dumps(arguments), str(answer)]
        done = subprocess.run(
            [sys.executable, "-m", "benchmarks.harness", *call],
            cwd=ROOT,
            env=os.environ | ONE_THREAD | (environment or {}),
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        if not answer.exists():
            raise BenchmarkError(f"{task.__module__}.{task.__name__}({arguments}) failed:\n{done.stderr[-2000:]}")
        return json.loads(answer.read_text(encoding="utf-8"))


def present_memory() -> int:
    import psutil

    return psutil.Process().memory_info().rss


def peak_memory() -> int:
    """The most resident bytes so far. Linux's getrusage would count the parent's too."""
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset
    if sys.platform == "linux":
        return 1024 * int(_system_entry("/proc/self/status", "VmHWM").split()[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _system_entry(path: str, key: str) -> str:
    lines = Path(path).read_text(encoding="utf-8").splitlines() if Path(path).exists() else []
    return next((line.partition(":")[2].strip() for line in lines if line.startswith(key)), "")


def hardware() -> str:
    processor = _system_entry("/proc/cpuinfo", "model name") or platform.processor() or platform.machine()
    software = f"{platform.system()}, Python {platform.python_version()}, Numba {version('numba')}"
    return f"Measured on {processor}, {os.cpu_count()} logical cores; {software}."


def publish(block: str, paragraphs: Sequence[str]) -> None:
    """The page states the hardware once, so measure all of it on one machine."""
    splice(_PAGE, block, "\n\n".join(paragraphs))
    splice(_PAGE, "hardware", hardware())


def require_agreement(what: str, ours: float, theirs: float, tolerance: float) -> None:
    if not abs(ours / theirs - 1) <= tolerance:
        raise BenchmarkError(f"{what}: fiberfe has {ours:.5g} and OpenSees {theirs:.5g}, over {tolerance:.1%} apart")


if __name__ == "__main__":
    module, function, given, destination = sys.argv[1:]
    figures = getattr(import_module(module), function)(**json.loads(given))
    Path(destination).write_text(json.dumps(figures), encoding="utf-8")
