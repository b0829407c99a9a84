"""Tested braces of I sections, tees, tubes and boxes: the sound rows as specimens, and the page of their curves.

The measured loads were read in order to screen them. Wakabayashi's results were known from a simpler steel, and
Broderick's loads settled its free length, so neither is blind. The likely causes of the misses are:

- Too stiff: the rig's flexibility is in the measured displacement, and the elastic part is a small share of a record.
- H sections low after buckling, and DOM3's peak: the assumed plateau and hardening, and not the mesh. An X's joints
  also shorten its free lengths, and are modelled as points.
- SPM1, low after buckling: its gussets take up over a third of its length, and are modelled as tube.
- SIM3's peak: it reached 95 % of its Euler load, so it was straighter than the default.
- DPM1, high: the test lost half of its load from 8 mm on. DPM3, high: the single SPC3 pulled at most 0.95 A fy.
- Takeuchi's, low: two more of that series exceed the Euler load of free pins by half.
- Black's Strut 3, low: it carried 0.85 A fy at a slenderness of 80, as its twin did.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from validation.brace_curves import MEASURES, Curves, curves_of, draw
from validation.brace_models import highest_in, highest_load, pushed
from validation.brace_screen import objections
from validation.brace_tests import SERIES, Brace, braces, records
from validation.common import splice, table, write_csv
from validation.specimens import Specimen

PAGE = "background/validation-braces.md"
AIM, FAR = 0.10, 0.25


def sound() -> list[Brace]:
    return [brace for brace in braces() if not objections(brace, braces())]


def specimens() -> list[Specimen]:
    found = []
    for brace in sound():
        model, read = partial(pushed, brace), partial(highest_in, brace)
        found.append(Specimen(SERIES[brace.series], brace.name, _kind(brace), brace.measured, model, read))
    return found


def main() -> None:
    found = [curves_of(brace) for brace in sound() if brace in records()]
    groups = {
        "single": [each for each in found if not (each.brace.is_cyclic or each.brace.is_crossed)],
        "crossed": [each for each in found if each.brace.is_crossed and not each.brace.is_cyclic],
        "cyclic": [each for each in found if each.brace.is_cyclic],
    }
    draw(groups["single"], "braces-single", 3, 2.1, "Compression, kN")
    draw(groups["crossed"], "braces-crossed", 3, 2.1, "Sum of the two braces' forces, kN")
    draw(groups["cyclic"], "braces-cyclic", 2, 2.9, "Compression, or the sum of an X's forces, kN")
    lines = [[name.capitalize(), *_errors(each)] for name, group in groups.items() for each in group]
    write_csv("braces-curves", ["Group", "Test", *MEASURES, "Record stiffer than the straight bar"], lines)
    lines = [[name.capitalize(), *_within_aim(group)] for name, group in groups.items()]
    splice(PAGE, "braces-aim", table(["Within 10 %", *MEASURES], lines))
    header = ["Test", "First buckling", "Worst later buckling", "With a rounded curve: first", "Worst later"]
    splice(PAGE, "braces-again", table(header, [_buckling(each) for each in groups["cyclic"]]))

    loads = {brace: highest_load(brace) / brace.measured for brace in sound()}
    far = sorted((brace for brace in loads if abs(loads[brace] - 1) > FAR), key=lambda brace: -loads[brace])
    lines = [[brace.label, f"{brace.measured:g}", f"{loads[brace]:.2f}"] for brace in far]
    write_csv("braces-far", ["Test", "Measured, kN", "fiberfe over measured"], lines)
    words = f"Of {len(loads)} braces, [{len(far)} are over {100 * FAR:.0f} % from their tests]"
    spread = f"with ratios from {min(loads.values()):.2f} to {max(loads.values()):.2f}"
    splice(PAGE, "braces-far", f"{words}(../tables/braces-far.csv), {spread}.")

    lines = [
        [brace.label, "; ".join(reasons).replace("its", "Its", 1), f"{highest_load(brace) / brace.measured:.2f}"]
        for brace in braces()
        if (reasons := objections(brace, braces()))
    ]
    write_csv("braces-screened", ["Row", "Why it is set aside", "fiberfe over its load"], lines)


def _kind(brace: Brace) -> str:
    return ("I section" if brace.section.shape == "i" else brace.section.shape) + ", crossed" * brace.is_crossed


def _misses(ratio: float) -> bool:
    return abs(round(100 * ratio) - 100) > 100 * AIM


def _cell(ratio: float) -> str:
    return f"**{ratio:.2f}**" if _misses(ratio) else f"{ratio:.2f}"


def _buckling(curves: Curves) -> list[str]:
    cells = [curves.brace.label]
    for first, *later in (curves.buckling, curves_of(curves.brace, is_rounded=True).buckling):
        cells += [_cell(first), _cell(max(later, key=lambda ratio: abs(ratio - 1)))]
    return cells


def _errors(curves: Curves) -> list[str]:
    return [curves.brace.label, *(f"{ratio:.2f}" for ratio in curves.ratios), "Yes" if curves.is_too_stiff else "No"]


def _within_aim(group: Sequence[Curves]) -> list[str]:
    columns = [[each.ratios[k] for each in group if k or not each.is_too_stiff] for k in range(len(MEASURES))]
    return [f"{sum(not _misses(ratio) for ratio in column)} of {len(column)}" for column in columns]
