"""The files of a sweep of losses, its figure and its words."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fiberfe.checked_model import Model, structure_of
from fiberfe.io.output import csv_text, write_output
from fiberfe.report.elevations import bearing
from fiberfe.report.faces import views
from fiberfe.report.framing import up_axis
from fiberfe.report.numbers import figure, percent, short
from fiberfe.structure.resolved import Structure
from fiberfe.studies.loss_results import Loss, LossResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FILES = ("loss.csv", "loss.json", "loss.png")
MOST_LINES = 25
_BANDS = (
    (1e-9, "#000000", "nothing"),
    (0.5, "#a50f15", "under 50 %"),
    (0.75, "#ef5a28", "50 to 75 %"),
    (0.9, "#f2b01e", "75 to 90 %"),
    (0.97, "#7fb7dc", "90 to 97 %"),
    (np.inf, "#3b6ea5", "97 % or more"),
)
_FALLS, _DAMAGED, _STANDS = ("#a50f15", "collapses"), ("#f2b01e", "stands, with damage"), ("#3b6ea5", "stands")
_UNKNOWN, _NOT_SWEPT = ("#c51bc5", "not known"), ("#d3d9df", "not taken out")


def write_loss(result: LossResult, model: Model, folder: Path) -> list[Path]:
    from fiberfe.report.figures import png_bytes

    table, summary, picture = (folder / name for name in FILES)
    paths = [
        write_output(table, (_sudden_csv if result.sudden else _csv)(result)),
        write_output(summary, json.dumps(result.summary(), allow_nan=False)),
    ]
    return [*paths, write_output(picture, png_bytes(plot_loss(result, model)))]


def loss_text(result: LossResult) -> str:
    """The result for a terminal."""
    if result.sudden:
        return _sudden_text(result)
    kind = "design values of the load factor" if result.basis == "design" else "load factors"
    lines = [f"Capacities are {kind}. Each member is taken out slowly.", f"Whole: {_words(result.intact)}"]
    lines += [f"Without {each.member}: {_words(each)}" for each in result.losses[:MOST_LINES]]
    if rest := result.losses[MOST_LINES:]:
        lines.append(f"... and {len(rest)} more, from {figure(rest[0].capacity)} up")
    return "\n".join(lines)


def _words(loss: Loss) -> str:
    if loss.capacity is None:
        return f"not known in case {loss.case}: {loss.messages[0] if loss.messages else loss.status}"
    share = f" ({percent(loss.share)} left)" if loss.member is not None and loss.share is not None else ""
    where = ", ".join(filter(None, (loss.critical_member, loss.failure_mode)))
    return f"{figure(loss.capacity)}{share} in case {loss.case}: {where}"


def _sudden_text(result: LossResult) -> str:
    intact, unit = result.intact, result.force_unit
    whole = f"fails at load factor {_words(intact)}" if intact.capacity is not None else _sudden_words(intact, unit)
    lines = [f"Each member is lost at once, under the full loads ({_counted(result.losses)}).", *result.assumptions]
    lines += [f"Whole: {whole}"]
    lines += [f"Without {each.member}: {_sudden_words(each, unit)}" for each in result.losses[:MOST_LINES]]
    if rest := result.losses[MOST_LINES:]:
        lines.append(f"... and {len(rest)} more ({_counted(rest)})")
    return "\n".join(lines)


def _counted(losses: list[Loss]) -> str:
    counts = Counter(_sudden_style(each)[1] for each in losses)
    return "; ".join(f"{words}: {count}" for words, count in counts.items())


def _sudden_words(loss: Loss, unit: str) -> str:
    if loss.is_unknown:
        return _words(loss)
    where = ", ".join(filter(None, (loss.critical_member, loss.failure_mode)))
    if loss.status == "collapsed":
        return f"collapses at {short(loss.collapse_time, 3)} s in case {loss.case}: {where}"
    words = f"stands in case {loss.case}" + f", with damage: {where}" * bool(where)
    for force in loss.forces[:1]:
        words += f"; {force.member} goes from {figure(force.before)} to {figure(force.peak)} {unit}"
        if force.amplification is not None:
            words += f", {force.amplification:.2f} times its static {figure(force.static)}"
    return words


def _sudden_csv(result: LossResult) -> str:
    keys = ("member", "status", "case", "collapse_time", "critical_member", "failure_mode")
    of_force = ("member", "before", "static", "peak", "amplification")
    rows = (
        [getattr(each, key) for key in keys]
        + [getattr(each.forces[0], key) if each.forces else None for key in of_force]
        + [" | ".join(each.messages)]
        for each in result.losses
    )
    forces = [f"{key} ({result.force_unit})" for key in of_force[1:-1]]
    return csv_text([*keys, "force_rises_most_in", *forces, "amplification", "messages"], rows)


def _csv(result: LossResult) -> str:
    keys = ("member", "status", "capacity", "share", "case", "critical_member", "failure_mode")
    rows = (
        [*(getattr(each, key) for key in keys), *each.capacities.values(), " | ".join(each.messages)]
        for each in (result.intact, *result.losses)
    )
    return csv_text([*keys, *(f"capacity in {case}" for case in result.intact.capacities), "messages"], rows)


def _style(loss: Loss) -> tuple[str, str]:
    """Its colour, and the words for that."""
    share = loss.share
    return _UNKNOWN if share is None else next((colour, words) for limit, colour, words in _BANDS if share < limit)


def _sudden_style(loss: Loss) -> tuple[str, str]:
    if loss.status == "reached":
        return _DAMAGED if loss.failure_mode else _STANDS
    return _UNKNOWN if loss.is_unknown else _FALLS


def plot_loss(result: LossResult, model: Model) -> Figure:
    """The faces, with each member in the colour of what is left without it, beside the worst losses."""
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    structure = structure_of(model).as_written
    drawing = Figure(figsize=(14, 8), layout="constrained")
    left, right = drawing.subplots(1, 2, width_ratios=(2.6, 1))
    style_of = _sudden_style if result.sudden else _style
    _draw_faces(left, structure, result.losses, style_of)
    (_draw_forces if result.sudden else _draw_ranking)(right, result)
    shown = {style_of(each) for each in result.losses}
    shown |= {_NOT_SWEPT} if len(result.losses) < len(structure.members) else set()
    in_order = (*(band[1:] for band in _BANDS), _FALLS, _DAMAGED, _STANDS, _UNKNOWN, _NOT_SWEPT)
    styles = [style for style in in_order if style in shown]
    handles = [Line2D([], [], color=colour, linewidth=3, label=words) for colour, words in styles]
    title = (
        "After the sudden loss of the member, the structure" if result.sudden else "Capacity left without the member"
    )
    drawing.legend(handles=handles, title=title, loc="outside lower center", ncols=8, frameon=False, fontsize=9)
    heading = f"{result.title[:70] or 'Loss of members'}: {len(result.losses)} members taken out in turn"
    drawing.suptitle(heading, fontsize=11, x=0.01, ha="left", parse_math=False)
    return drawing


def _draw_faces(
    ax: Axes, structure: Structure, losses: list[Loss], style_of: Callable[[Loss], tuple[str, str]]
) -> None:
    """What lies in no face, as plan bracing does, is drawn dotted behind the near ones."""
    members, worst = list(structure.members.values()), dict[str, Loss]()
    for each in losses:
        worst.setdefault(structure.whole_member(str(each.member)).name, each)
    paths = [np.array([structure.points[node] for node in member.nodes]) for member in members]
    ends, is_body = np.array([path[[0, -1]] for path in paths]), np.array([m.type != "cable" for m in members])
    faces = [view for view in views(ends, np.array([m.section.A for m in members]), is_body) if view.level is None]
    inner = np.setdiff1d(np.arange(len(members)), np.concatenate([face.members for face in faces]))
    rank = {name: -place for place, name in enumerate(worst)}
    start, up = 0.0, up_axis(ends.reshape(-1, 3))
    for face in faces:
        depths = (ends.mean(axis=1) - ends.mean(axis=(0, 1))) @ np.cross(*face.axes.T)
        behind = inner[depths[inner] >= -0.1 * np.abs(depths).max()]
        drawn = {int(index): paths[index] @ face.axes for index in (*behind, *face.members)}
        low, high = (pick(np.vstack([*drawn.values()]), axis=0) for pick in (np.min, np.max))
        for index in sorted(drawn, key=lambda index: rank.get(members[index].name, -np.inf)):
            loss = worst.get(members[index].name)
            colour = (style_of(loss) if loss else _NOT_SWEPT)[0]
            is_grave = colour not in (_BANDS[-1][1], _STANDS[0], _NOT_SWEPT[0])
            width = (2.2 if is_grave else 0.9) * (1 + (len(paths) < 40))
            line = drawn[index] + (start - low[0], 0)
            ax.plot(*line.T, ":" if index in inner else "-", color=colour, linewidth=width)
        place = (start + (high[0] - low[0]) / 2, low[1])
        words = f"Face toward {bearing(np.cross(*face.axes.T), up)}"
        ax.annotate(words, place, (0, -16), textcoords="offset points", ha="center", fontsize=9)
        start += high[0] - low[0] + 0.06 * (high - low).max()
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()


def _draw_ranking(ax: Axes, result: LossResult) -> None:
    worst = result.losses[:MOST_LINES]
    bars = ax.barh(range(len(worst)), [each.capacity or 0.0 for each in worst], color=[_style(e)[0] for e in worst])
    labels = ["not known" if each.capacity is None else figure(each.capacity) for each in worst]
    ax.bar_label(bars, labels, padding=3, fontsize=8, bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.5})
    ax.set_yticks(range(len(worst)), [str(each.member)[:32] for each in worst], fontsize=8, parse_math=False)
    if (whole := result.intact.capacity) is not None:
        ax.axvline(whole, color="#1f2933", linewidth=0.8, linestyle=":")
        ax.annotate(f"whole: {figure(whole)}", (whole, 1), xycoords=ax.get_xaxis_transform(), ha="center", va="bottom")
    ax.margins(x=0.18)
    ax.set(ylim=(max(len(worst), 12) - 0.4, -0.6), xlabel="Capacity without the member (load factor)")
    ax.set_xlim(left=0)
    ax.spines[["top", "right"]].set_visible(False)


def _draw_forces(ax: Axes, result: LossResult) -> None:
    """Of the worst losses that it stands, the force that rises most."""
    worst = [each for each in result.losses if each.forces][:MOST_LINES]
    forces, places = [each.forces[0] for each in worst], range(len(worst))
    bars = ax.barh(places, [abs(force.peak) for force in forces], color=[_sudden_style(each)[0] for each in worst])
    ax.bar_label(bars, [f"× {f.amplification:.2f}" if f.amplification else "" for f in forces], padding=3, fontsize=8)
    ax.plot([abs(f.static) if f.static and f.amplification else np.nan for f in forces], places, "k|", markersize=12)
    labels = [f"{each.forces[0].member:.24} without {each.member!s:.24}" for each in worst]
    ax.set_yticks(places, labels, fontsize=8, parse_math=False)
    ax.set_title("Where it stands: the force that rises most", fontsize=9)
    ax.margins(x=0.18)
    ax.set(ylim=(max(len(worst), 12) - 0.4, -0.6), xlabel=f"Peak force ({result.force_unit}); | marks the static one")
    ax.set_xlim(left=0)
    ax.spines[["top", "right"]].set_visible(False)
