"""The peak pull of a broken wire as spans and steps are refined, beside that of `lumped_line`."""

from unittest.mock import patch

import numpy as np

import fiberfe
from fiberfe.analysis.transient import line as built
from validation.common import splice, table, write_csv
from validation.lumped_line import Line, pulls

SPANS = 5
LINES = (
    (Line(100, 1.0, 8e3, string_weight=200), 1.2),
    (Line(100, 4.0, 12e3, string_weight=1000), 1.6),
    (Line(200, 1.5, 12e3, string_weight=400), 2.0),
    (Line(300, 0.0, 15e3), 2.0),
    (Line(300, 0.3, 15e3, string_weight=30), 2.0),
    (Line(350, 2.5, 20e3, string_weight=800), 2.5),
    (Line(500, 4.0, 25e3, string_weight=1500), 3.0),
)
"""Invented; each with a time that takes in its first two peaks."""
AREA = 281
PIECES = (12, 24, 48, 96)
COUNTS = (1, 2, 3, 5, 8, 10, 20)


def model_of(line: Line, spans: int, **case: float) -> fiberfe.Model:
    """The tower is a mass on a bar, and is held fast where there is a string."""
    wire = {
        "nodes": ["arm"],
        "span": line.span,
        "weight": line.weight,
        "stringing": {"tension": line.tension, "area": AREA, "E": line.stiffness / AREA, "expansion": 0},
    }
    if line.string:
        wire |= {"insulator_length": line.string, "insulator_weight": line.string_weight, "spans_to_dead_end": spans}
    broken = {"analysis": "transient", "sets": {"line": 1}, "broken": {"arm": "back"}, "damping": 0}
    return fiberfe.Model(
        units={"length": "m"},
        materials={"tower": {"E": 10 * line.tower_stiffness, "density": 0}},
        sections={"tower": {"shape": "general", "A": 1}},
        nodes={"foot": [0, -10, 0], "arm": [0, 0, 0]},
        members={"tower": {"nodes": ["foot", "arm"], "type": "truss", "section": "tower", "material": "tower"}},
        supports={"foot": "pinned", "arm": "pinned" if line.string else ["ux", "uz"]},
        load_sets={"line": {"wires": {"wire": wire}}},
        cases={"broken": broken | {"masses": {"arm": line.tower_mass}} | case},
    )


def peak(line: Line, duration: float, pieces: int = built.PIECES, step: float = 1.0, spans: int = SPANS) -> float:
    with patch.object(built, "PIECES", pieces):
        case = fiberfe.run(model_of(line, spans, duration=duration, step=step), threads=1)["broken"]
    assert case.status == "reached" and case.transient is not None
    return float(np.linalg.norm(case.transient.wires[0].peak))


def lumped_peak(line: Line, duration: float, pieces: int = 256, spans: int = SPANS) -> float:
    return float(np.hypot(*pulls(line, [pieces] * (spans if line.string else 1), duration)[1].T).max())


def _spread(pairs: list[tuple[float, float]], decimals: int) -> str:
    """Of fiberfe's peaks against those of the explicit program."""
    errors = [100 * (own / explicit - 1) for own, explicit in pairs]
    return f"{min(errors):+.{decimals}f} to {max(errors):+.{decimals}f} %"


def main() -> None:
    rows, first, later = [], [], []
    for line, duration in LINES:
        peaks = [peak(line, duration, pieces) for pieces in PIECES]
        peaks += [peak(line, duration, step=0.5), reference := lumped_peak(line, duration)]
        first.append((peaks[-3], reference))
        later.append((peak(line, 2 * duration), lumped_peak(line, 2 * duration)))
        name = f"{line.span:g}, {line.string:g}, {line.tension / 1000:g}"
        rows.append([name, *(f"{each / 1000:.1f}" for each in peaks), f"{100 * (peaks[-3] / reference - 1):+.1f} %"])
        rows[-1].append(", ".join(f"{each / 1000:.1f}" for each in later[-1]))
    header = ["Span, string (m); tension (kN)", *(f"{pieces} pieces" for pieces in PIECES), "96, half steps"]
    write_csv("broken-wire", [*header, "Explicit", "96 against it", "Both, for twice as long"], rows)

    line, duration = LINES[5]
    sections = [(peak(line, duration, spans=count), lumped_peak(line, duration, spans=count)) for count in COUNTS]
    own, explicit = np.array(sections).T / 1000
    rows = [["Peak pull, kN", *(f"{each:.1f}" for each in own)], ["Explicit", *(f"{each:.1f}" for each in explicit)]]
    write_csv("broken-section", ["spans_to_dead_end", *map(str, COUNTS)], rows)

    varied = f"One line with {COUNTS[0]} to {COUNTS[-1]} spans, from {own.min():.1f} to {own.max():.1f} kN"
    summary = [
        ["Seven lines", _spread(first, 1)],
        ["The same, for twice as long", _spread(later, 0)],
        [varied, _spread(sections, 0)],
    ]
    splice("how-to/wires.md", "broken-wire", table(["Peak pull", "Against the explicit program"], summary))
