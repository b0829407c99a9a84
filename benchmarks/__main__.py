"""`python -m benchmarks [part ...]` measures speed and memory, and writes the tables of docs/performance.md."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from time import perf_counter

from benchmarks import against_opensees, alone, command_to_result, in_fiberfe
from benchmarks.harness import BenchmarkError, apart

PARTS = {
    "example-tower": command_to_result.example_tower,
    "cycles": alone.cycles,
    "iterations": against_opensees.iterations,
    "whole-run": against_opensees.whole_run,
    "scaling": alone.scaling,
    "start-up": alone.start_up,
}


def main(arguments: Sequence[str] | None = None) -> int:
    """A failed measurement, or a disagreement between two programs, is an error."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument(
        "--against", type=Path, help="another checkout to compare whole runs with; parts are then models"
    )
    options = parser.parse_args(arguments)
    if options.against:
        command_to_result.against(options.against.resolve(), [Path(model) for model in options.parts])
        return 0
    chosen = options.parts or list(PARTS)
    if unknown := [name for name in chosen if name not in PARTS]:
        parser.error(f"no part {', '.join(unknown)}; choose from {', '.join(PARTS)}")
    apart(in_fiberfe.warm_up)  # a compilation would spoil the first memory figure
    failed = [name for name in chosen if not _run(name)]
    return 1 if failed else 0


def _run(name: str) -> bool:
    started = perf_counter()
    try:
        PARTS[name]()
    except BenchmarkError as error:
        print(f"{name} failed, so its table is stale: {error}", file=sys.stderr)
        return False
    print(f"{name}: done in {perf_counter() - started:.0f} s", flush=True)
    return True


if __name__ == "__main__":
    sys.exit(main())
