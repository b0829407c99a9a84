"""Figures of a case. Each is a matplotlib Figure that owes nothing to pyplot: `savefig` writes PNG, SVG or PDF."""

from __future__ import annotations

import io
import textwrap
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from fiberfe.analysis.results.result import CaseResult
from fiberfe.analysis.results.transient import Transient
from fiberfe.errors import ModelError
from fiberfe.io.comparison import is_two_sided
from fiberfe.io.measured import MeasuredCurve
from fiberfe.io.result_tables import STATE_NAMES, mode_shapes
from fiberfe.report.curve import AMBER, BLUE, GREY, INK, PALE, RED, UNREAL, Curve, curve_of, errors, event_marks
from fiberfe.report.frames import lost_along, mode_movements, polylines
from fiberfe.report.framing import magnification, paper_axes, size_of
from fiberfe.report.motion_data import near_lines
from fiberfe.report.numbers import figure, seconds
from fiberfe.report.verdict import mode_words, outcome

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}
"""For every label that holds a user's name."""
STATE_COLOURS = ("#52606d", AMBER, RED)


def plot_curve(case: CaseResult, measured: MeasuredCurve | None = None, *, ax: Axes | None = None) -> Figure:
    """The load against the monitored displacement, with its events, and a measured curve with the errors.

    Of a transient case it is that displacement against time."""
    curve, ax = curve_of(case, measured), ax or _new_axes(7.0, 4.8)
    ax.plot(curve.x, curve.y, color=BLUE, linewidth=1.8, label="computed")
    if curve.unreal is not None:
        ax.plot(*curve.unreal, color=PALE, linewidth=2.0, label=UNREAL)
    if curve.overlay is not None:
        words = "".join(f"\nerror in {name} {error}" for name, error in errors(case, curve.overlay.comparison).items())
        ax.plot(curve.overlay.x, curve.overlay.y, "--", color=INK, linewidth=1.2, label=f"measured{words}")
    for (label, colour, marker), marks in event_marks(case, curve):
        x, y = [mark.x for mark in marks], [mark.y for mark in marks]
        ax.plot(x, y, marker, color=colour, markersize=10 if marker == "*" else 5, label=label)
    _mark_levels(ax, curve)
    ax.margins(x=0.03, y=0.1)
    if curve.y.min() >= 0 and (curve.overlay is None or not is_two_sided(curve.overlay.y)):
        ax.set_ylim(bottom=0)
    ax.xaxis.set_inverted(curve.reversed)
    ax.set_xlabel(curve.x_title, **AS_TEXT)
    ax.set_ylabel(curve.y_title, **AS_TEXT)
    ax.grid(color="#eceff2")
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(fontsize=8, edgecolor="none")
    return _titled(ax, f"Case {case.name}", f"{outcome(case)}.", curve.no_overlay)


def plot_deformed(
    case: CaseResult,
    step: int = -1,
    *,
    scale: float | None = None,
    view: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Figure:
    """The shape at a step, the last unless given, coloured by yield and local buckling.

    `scale` multiplies the displacements. `view` is the azimuth and the elevation in degrees.
    """
    if not -case.steps - 1 <= step <= case.steps:
        raise ModelError(f"case '{case.name}' has steps 0 to {case.steps}, and no step {step}")
    step, points = step % (case.steps + 1), case.mesh.points
    movements, states = case.history.shapes[step], case.history.member_state[step]
    scale = magnification(points, movements) if scale is None else scale
    onto = paper_axes(points, points + scale * movements, view)
    ax, drawn = _draw_structure(case, scale * movements, [STATE_COLOURS[state] for state in states], onto, ax, step)
    if states.any():
        for state in np.unique(states):
            ax.plot([], [], color=STATE_COLOURS[state], label=STATE_NAMES[state])
        ax.legend(fontsize=8, frameon=False, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, columnspacing=1)
    if case.critical_member in drawn:
        _mark_critical(ax, case.critical_member, drawn[case.critical_member])
    magnified = "At true scale" if scale == 1 else f"Magnified {scale:g} times"
    when = f"Step {step}, load factor {figure(case.history.load_factor[step])}"
    if case.transient:
        when = f"Frame {step}, at {seconds(case.transient.times[step])}"
        _draw_wires(ax, case, case.transient, step, (scale - 1) * movements, onto)
    return _titled(ax, f"Case {case.name}", when, magnified)


def plot_mode(
    case: CaseResult, mode: int = 1, *, view: tuple[float, float] | None = None, ax: Axes | None = None
) -> Figure:
    """A mode of buckling or of vibration, counted from 1. `view` is the azimuth and the elevation in degrees."""
    modes, size = mode_shapes(case), size_of(case.mesh.points)
    if not 1 <= mode <= len(modes):
        known = f"modes 1 to {len(modes)}" if len(modes) else 'no modes; they need analysis = "buckling" or "modal"'
        raise ModelError(f"there is no mode {mode}: case '{case.name}' has {known}")
    movements = mode_movements(modes[:, :, :3], modes, size)[mode - 1]
    onto = paper_axes(case.mesh.points, case.mesh.points + movements, view)
    ax, _ = _draw_structure(case, movements, [BLUE] * len(case.members), onto, ax, case.steps)
    twists = "This mode only twists the members, which lines cannot show." if np.ptp(movements) < 0.01 * size else None
    words = mode_words(case)[mode - 1]
    return _titled(ax, f"Case {case.name}", words[0].upper() + words[1:], twists)


def png_bytes(drawing: Figure) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # a name in a script that the font lacks
        drawing.savefig(buffer, format="png", dpi=130)
    return buffer.getvalue()


def _new_axes(width: float, height: float) -> Axes:
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained").add_subplot()


def _titled(ax: Axes, *lines: str | None) -> Figure:
    drawing: Any = ax.figure.figure
    letters = max(45, int(14 * drawing.get_figwidth() * ax.get_position(original=True).width))
    text = "\n".join(textwrap.fill(line, letters, max_lines=3) for line in lines if line)
    ax.set_title(text, loc="left", fontsize=10, color=INK, **AS_TEXT)
    return drawing


def _mark_levels(ax: Axes, curve: Curve) -> None:
    for (y, words, colour), x in zip(curve.levels, (0.01, 0.99), strict=False):
        ax.axhline(y, color=colour, linewidth=0.8, linestyle=":")
        place: dict[str, Any] = {"xycoords": ax.get_yaxis_transform(), "textcoords": "offset points", "xytext": (0, 5)}
        ax.annotate(words, (x, y), color=colour, fontsize=9, ha="left" if x < 0.5 else "right", **place)


def _draw_structure(
    case: CaseResult,
    movements: np.ndarray,
    colours: list[str],
    onto: np.ndarray,
    ax: Axes | None,
    step: int,
) -> tuple[Axes, dict[str | None, np.ndarray]]:
    """Draw the members at rest, and those in place at a step moved, in parallel projection. Returns them by name."""
    from matplotlib.collections import LineCollection

    mesh = case.mesh
    rest, moved = mesh.points @ onto, (mesh.points + movements) @ onto
    width, height = np.ptp(np.vstack([rest, moved]), axis=0) + 0.1 * size_of(mesh.points)
    ax = ax or _new_axes(float(np.clip(7 * width / height, 4.5, 7)), float(np.clip(7 * height / width + 1, 3, 7.5)))
    paths, members = polylines(mesh), np.unique(mesh.member)
    weight = 0.7 if len(paths) > 100 else 1.8
    ax.add_collection(LineCollection([rest[path] for path in paths], colors="#d3d9df", linewidths=0.6 * weight))
    lines = [moved[path] for path in paths]
    left = lines
    if case.lost_spans:
        lost = lost_along(case, paths)
        left = [np.where(steps[:, None] > step, line, np.nan) for line, steps in zip(lines, lost, strict=True)]
    ax.add_collection(LineCollection(left, colors=[colours[member] for member in members], linewidths=weight))
    ax.plot(*moved[[case.nodes.index(node) for node in case.supports]].T, "^", color=GREY, markersize=5)
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    ax.set_axis_off()
    return ax, {case.members[member]: line for member, line in zip(members, lines, strict=True)}


def _draw_wires(ax: Axes, case: CaseResult, motion: Transient, step: int, added: np.ndarray, onto: np.ndarray) -> None:
    """To scale, but moved by what magnifying has `added` at their nodes. The frame stays that of the structure."""
    from matplotlib.collections import LineCollection

    for wire in motion.wires:
        lines = (near_lines(case, wire)[step] + added[case.nodes.index(wire.node)]) @ onto
        ax.add_collection(LineCollection(list(lines), colors=AMBER, linewidths=0.7), autolim=False)


def _mark_critical(ax: Axes, name: str | None, line: np.ndarray) -> None:
    ax.plot(*line.T, color=RED, alpha=0.3, linewidth=7, solid_capstyle="round", zorder=1)
    middle = (line[(len(line) - 1) // 2] + line[len(line) // 2]) / 2
    across = (middle[0] - ax.dataLim.x0) / (ax.dataLim.width or 1.0)
    # The label stands clear of a tall structure, and within the width of a wide one.
    leftward = (across < 0.5) == (ax.dataLim.height > 1.5 * ax.dataLim.width)
    ax.annotate(
        f"critical:\n{name}",
        tuple(middle),
        xytext=(-25 if leftward else 25, 30),
        ha="right" if leftward else "left",
        textcoords="offset points",
        fontsize=9,
        bbox={"facecolor": "white", "edgecolor": INK, "linewidth": 0.6, "pad": 2.5},
        arrowprops={"arrowstyle": "->", "color": INK, "linewidth": 0.8},
        **AS_TEXT,
    )
