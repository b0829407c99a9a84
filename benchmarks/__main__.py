"""`python -m benchmarks [part ...]` measures speed and memory, and writes the manual's tables of performance."""

import argparse
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from time import perf_counter

from benchmarks import against_opensees, alone, command_to_result, in_fiberfe, large_tower, reanalysis, shaken_speed
from benchmarks.harness import BenchmarkError, apart


def _parts(release: Path | None, models: list[Path], search: bool = False) -> dict[str, Callable[[], None]]:
    parts: dict[str, Callable[[], None]] = {
        "example-tower": command_to_result.example_tower,
        "large-towers": large_tower.large_towers,
        "cycles": alone.cycles,
        "iterations": against_opensees.iterations,
        "whole-run": against_opensees.whole_run,
        "shaken": partial(shaken_speed.shaken, search),
        "earthquake": shaken_speed.earthquake,
        "scaling": alone.scaling,
        "start-up": alone.start_up,
        "reanalysis": partial(reanalysis.reanalysis, release),
    }
    return (
        parts if release is None else parts | {"release": partial(command_to_result.against_release, release, models)}
    )


def main(arguments: Sequence[str] | None = None) -> int:
    """A failed measurement, or a disagreement between two programs, is an error."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(_parts(Path(), []))}; all by default")
    parser.add_argument("--against", type=Path, help="a checkout of the last release, to compare with")
    parser.add_argument("--model", type=Path, action="append", default=[], help="one more for the part `release`")
    parser.add_argument("--search", action="store_true", help="find OpenSees's cheapest settings for the part `shaken`")
    options = parser.parse_args(arguments)
    parts = _parts(options.against and options.against.resolve(), options.model, options.search)
    chosen = options.parts or list(parts)
    if unknown := [name for name in chosen if name not in parts]:
        parser.error(f"no part {', '.join(unknown)}; choose from {', '.join(parts)}")
    apart(in_fiberfe.warm_up)  # a compilation would spoil the first memory figure
    failed = [name for name in chosen if not _run(name, parts[name])]
    return 1 if failed else 0


def _run(name: str, part: Callable[[], None]) -> bool:
    started = perf_counter()
    try:
        part()
    except BenchmarkError as error:
        print(f"{name} failed, so its table is stale: {error}", file=sys.stderr)
        return False
    print(f"{name}: done in {perf_counter() - started:.0f} s", flush=True)
    return True


if __name__ == "__main__":
    sys.exit(main())
