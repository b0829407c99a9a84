"""`python -m validation [series ...]` runs the series and regenerates their tables and figures in the docs."""

import argparse
import importlib
import sys
import time
import traceback
from collections.abc import Sequence

SERIES = (
    "evidence",
    "summaries",
    "bands",
    "angles",
    "braces",
    "bolted_braces",
    "morissette",
    "stubs",
    "solids",
    "solid_structures",
    "joints",
    "walls",
    "han",
    "hu",
    "he",
    "columns",
    "segment",
    "broken_wire",
    "design_basis",
    "storms",
    "sizing",
    "headlines",
    "mock_tests",
)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m validation", description=__doc__)
    parser.add_argument("series", nargs="*", help=f"any of {', '.join(SERIES)}; all by default")
    chosen = parser.parse_args(arguments).series or SERIES
    if unknown := [name for name in chosen if name not in SERIES]:
        parser.error(f"no series {', '.join(unknown)}; choose from {', '.join(SERIES)}")
    failed = [name for name in chosen if not _run(name)]
    if failed:
        print(f"Failed, so their figures in the docs may be stale: {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


def _run(name: str) -> bool:
    start = time.perf_counter()
    try:
        importlib.import_module(f"validation.{name}").main()
    except Exception:  # one broken series should not keep the others from running
        traceback.print_exc()
        return False
    print(f"{name}: done in {time.perf_counter() - start:.0f} s", flush=True)
    return True


if __name__ == "__main__":
    sys.exit(main())
