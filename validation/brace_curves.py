"""A brace's computed curve beside its record: the four errors, and the figures.

The records are all Wakabayashi's monotonic ones, and six cyclic ones that were picked before any run to cover the
shapes, among those that are in order and agree with their tabulated load. A cyclic model is driven to each reversal.

The stiffness is the secant from 10 to 40 % of the first leg's peak, and the peak is the highest compression. A cyclic
test's load after buckling is the mean at its reversals in compression, from its first buckling on. The energy is the
work along the whole path that is followed.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fiberfe.io.comparison import compare
from fiberfe.io.measured import MeasuredCurve
from validation.brace_models import path
from validation.brace_screen import SIZES, axial_stiffness
from validation.brace_tests import Brace, Leg, records
from validation.common import new_figure, save_figure

REACH, AFTER_BUCKLING = 0.02, 0.01
"""Of the length: how far a monotonic test is followed, and where its load after buckling is read."""
MEASURES = ("Stiffness", "Peak", "Load after buckling", "Energy")


@dataclass(frozen=True)
class Curves:
    brace: Brace
    measured: Leg
    computed: Leg
    ratios: tuple[float, ...]
    """Computed over measured, for MEASURES."""
    buckling: tuple[float, ...]
    """The same, of the highest load in each push from the test's first buckling on."""
    is_too_stiff: bool
    """Whether the record's first slope is impossible."""


def curves_of(brace: Brace, is_rounded: bool = False) -> Curves:
    legs = records()[brace]
    if not brace.is_cyclic:
        legs = [up_to(legs[0], REACH * brace.length)]
    measured = np.concatenate([u for u, _ in legs]), np.concatenate([f for _, f in legs])
    turns = np.cumsum([len(u) for u, _ in legs]) - 1
    u, f, own_turns = path(brace, measured[0][turns].tolist(), is_rounded=is_rounded)
    first = slice(own_turns[0] + 1)
    slope = compare(MeasuredCurve(brace.label, *legs[0]), u[first], f[first]).stiffness
    if slope.measured is None or slope.computed is None:
        raise RuntimeError(f"{brace.label}: a curve has no initial slope")
    theirs, ours = _measures(brace, measured, turns.tolist()), _measures(brace, (u, f), own_turns)
    ratios = (slope.computed / slope.measured, *(own / test for own, test in zip(ours, theirs, strict=True)))
    own_legs = np.split(f, [turn + 1 for turn in own_turns[:-1]])
    buckling = tuple(float(own_legs[k].max() / legs[k][1].max()) for k in _pushes(brace))
    is_too_stiff = slope.measured > (1 + SIZES) * axial_stiffness(brace)
    return Curves(brace, measured, (u, f), ratios, buckling, is_too_stiff)


def draw(found: Sequence[Curves], name: str, columns: int, height: float, load: str) -> None:
    rows = math.ceil(len(found) / columns)
    figure = new_figure(9, height * rows + 0.5)
    for place, curves in enumerate(found, 1):
        brace, axes = curves.brace, figure.add_subplot(rows, columns, place)
        axes.plot(*curves.measured, "o-", color="#222222", linewidth=0.8, markersize=2.2, label="Measured, thinned")
        axes.plot(*curves.computed, color="#d55e00", linewidth=1.3, label="fiberfe")
        shape = "X of " * brace.is_crossed + ("I section" if brace.section.shape == "i" else brace.section.shape)
        shape += "s" * brace.is_crossed
        axes.set_title(f"{brace.label}: {shape}, {brace.length / 1000:.2f} m", fontsize=8)
        axes.tick_params(labelsize=8)
        axes.grid(color="#e4e4e4")
        if not brace.is_cyclic:
            axes.set_xlim(left=0)
            axes.set_ylim(bottom=0)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2, frameon=False)
    figure.supxlabel("Shortening, mm", fontsize=10)
    figure.supylabel(load, fontsize=10)
    save_figure(figure, name)


def _measures(brace: Brace, curve: Leg, turns: list[int]) -> tuple[float, float, float]:
    """The peak, the load after buckling and the energy."""
    u, f = curve
    if brace.is_cyclic:
        after = float(np.mean([f[turns[k]] for k in _pushes(brace)]))
    else:
        after = float(up_to(curve, AFTER_BUCKLING * brace.length)[1][-1])
    return float(f.max()), after, float(np.sum((f[1:] + f[:-1]) / 2 * np.diff(u)))


def _pushes(brace: Brace) -> range:
    """The legs that shorten the brace, from that in which the test reached its highest compression."""
    legs = records()[brace]
    return range(int(np.argmax([f.max() for _, f in legs])), len(legs), 2)


def up_to(curve: Leg, reach: float) -> Leg:
    u, f = curve
    if u.max() <= reach:
        return curve
    after = int(np.argmax(u > reach))
    last = np.interp(reach, u[after - 1 : after + 1], f[after - 1 : after + 1])
    return np.append(u[:after], reach), np.append(f[:after], last)
