"""What the validation series share: statistics of ratios, and tables and figures written into the docs."""

from __future__ import annotations

import csv
import io
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DOCS = Path(__file__).resolve().parent.parent / "docs"
DATA = Path(__file__).resolve().parent / "data"


@dataclass(frozen=True)
class Ratios:
    """Statistics of computed over reference values. `cov` is a fraction and `worst` the ratio furthest from 1."""

    count: int
    mean: float
    cov: float
    lowest: float
    highest: float
    worst: float


def ratios(values: Iterable[float]) -> Ratios:
    """The COV uses the sample standard deviation, and is NaN for a single value."""
    data = [float(value) for value in values]
    mean = statistics.fmean(data)
    cov = statistics.stdev(data) / mean if len(data) > 1 else float("nan")
    return Ratios(len(data), mean, cov, min(data), max(data), max(data, key=lambda value: abs(value - 1)))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table. The caller formats its numbers."""
    lines = [header, ["---"] * len(header), *rows]
    if any(len(line) != len(header) for line in lines):
        raise ValueError(f"every row needs {len(header)} cells, as the header {list(header)} has")
    return "\n".join("| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |" for line in lines)


def splice(page: str | Path, name: str, text: str) -> None:
    """Put `text` between `<!-- begin name -->` and `<!-- end name -->` in a page, whose path is relative to docs/."""
    path = DOCS / page
    content = path.read_text(encoding="utf-8")
    begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
    if content.count(begin) != 1 or content.count(end) != 1 or content.index(end) < content.index(begin):
        raise ValueError(f"{path.name} needs {begin} and then {end}, once each")
    before, after = content[: content.index(begin)], content[content.index(end) :]
    replace_file(path, f"{before}{begin}\n\n{text.strip()}\n\n{after}".encode())
    print(f"{path.name}: {name}\n{text.strip()}\n", flush=True)


def write_csv(name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write docs/tables/<name>.csv: data that is too detailed to read on a page, which links to it."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    path = DOCS / "tables" / f"{name}.csv"
    path.parent.mkdir(exist_ok=True)
    replace_file(path, text.getvalue().encode())
    print(f"{path.name}\n{text.getvalue()}", flush=True)


def new_figure(width: float = 7.0, height: float = 4.0) -> Figure:
    """An empty figure, sized in inches."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def save_figure(figure: Figure, name: str) -> Path:
    """Write docs/images/<name>.png, with a palette to keep the repository small."""
    from PIL import Image

    full, small = io.BytesIO(), io.BytesIO()
    figure.savefig(full, format="png", dpi=110, facecolor="white")
    Image.open(full).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(small, "png", optimize=True)
    path = DOCS / "images" / f"{name}.png"
    path.parent.mkdir(exist_ok=True)
    replace_file(path, small.getvalue())
    return path


def replace_file(path: Path, data: bytes) -> None:
    # The pages hold prose too, which an interrupted write must not lose.
    draft = path.with_name(path.name + ".part")
    draft.write_bytes(data)
    draft.replace(path)
