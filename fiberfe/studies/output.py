"""A study's files, its figure and its words."""

from __future__ import annotations

import json
from collections import Counter
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fiberfe.io.notation import folded
from fiberfe.io.output import csv_text, write_output
from fiberfe.io.sources import counted
from fiberfe.studies.results import CONFIDENCE, FRACTILES, Group, Sample, StudyResult, as_text, counts_of, is_in_time

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FILES = ("samples.csv", "fragility.csv", "study.json", "study.png")
MOST_LABELS = 10
MOST_LINES = 40


def write_study(result: StudyResult, folder: Path) -> list[Path]:
    """Write the tables, the summary and the figure."""
    from fiberfe.report.figures import png_bytes

    contents: tuple[str | bytes, ...] = (
        _samples_csv(result),
        _fragility_csv(result),
        json.dumps(result.summary(), allow_nan=False),
        png_bytes(plot_study(result)),
    )
    return [write_output(folder / name, content) for name, content in zip(FILES, contents, strict=True)]


def study_text(result: StudyResult) -> str:
    """The result for a terminal."""
    kind = "design values of the load factor" if result.basis == "design" else "load factors"
    if result.is_in_time:
        kind = f"the highest {result.intensity} at which it stood, just below a collapse"
    lines = [f"{counted(len(result.samples), 'sample')}: {_counted(result.samples)}. Capacities are {kind}."]
    for group in result.groups[:MOST_LINES]:
        if group.label:
            lines += ["", f"{group.label} ({_counted(group.samples)})"]
        lines += _sweep_lines(group) if result.is_in_time or not group.random else []
        lines += _distribution_lines(group) if group.random else []
    if len(result.groups) > MOST_LINES:
        lines.append(f"... and {len(result.groups) - MOST_LINES} more combinations")
    said = Counter(_evidence(sample) for sample in result.samples)
    lines += [f"\n{count} of the samples: {text}" for text, count in said.most_common() if text]
    return "\n".join(lines)


def _evidence(sample: Sample) -> str | None:
    """None too where it speaks of a joint that the study was told to ignore."""
    outcome = sample.outcomes[sample.case]
    applies = sample.capacity is not None and outcome.joint_load_factor in (None, sample.capacity)
    return outcome.evidence if applies else None


def plot_study(result: StudyResult) -> Figure:
    """The capacities, as a histogram or against the first swept parameter, beside the fragility curve."""
    from matplotlib.figure import Figure

    drawing = Figure(figsize=(11, 4.6), layout="constrained")
    left, right = drawing.subplots(1, 2)
    (_draw_sweep if result.samples[0].values and not result.groups[0].random else _draw_histogram)(left, result)
    _draw_fragility(right, result)
    for ax in (left, right):
        ax.spines[["top", "right"]].set_visible(False)
        ax.grid(color="#eceff2")
        ax.set_axisbelow(True)
        if 0 < len(ax.get_legend_handles_labels()[1]) <= MOST_LABELS + 3:
            for text in ax.legend(fontsize=8, edgecolor="none").get_texts():
                text.set_parse_math(False)
    title = f"{result.title[:70] or 'Study'}: {counted(len(result.samples), 'sample')}, {_counted(result.samples)}"
    drawing.suptitle(title, fontsize=10, x=0.01, ha="left", parse_math=False)
    return drawing


def _counted(samples: list[Sample]) -> str:
    stood = "stood to the highest intensity" if is_in_time(samples) else "reached their target"
    words = {"reached": stood, "failed": "could not be analysed"}
    return ", ".join(f"{count} {words.get(status, status)}" for status, count in counts_of(samples).items() if count)


def _between(at_least: float, at_most: float) -> str:
    if at_least == at_most:
        return f"{at_least:.4g}"
    if at_most == inf:
        return f"at least {at_least:.4g}" if at_least else "unknown"
    return f"{at_least:.4g} to {at_most:.4g}"


def _distribution_lines(group: Group) -> list[str]:
    lines, capacities = [], group.capacities
    if len(capacities) > 1:
        spread = (
            f"standard deviation {capacities.std(ddof=1):.3g}, from {capacities.min():.4g} to {capacities.max():.4g}"
        )
        lines.append(f"  Those that collapsed: mean {capacities.mean():.4g}, {spread}")
    fractiles = "; ".join(f"{100 * share:g} %: {_between(*group.fractile(share))}" for share in FRACTILES)
    lines.append(f"  Fractiles of all samples: {fractiles}")
    if fit := group.lognormal():
        lines.append(f"  Lognormal fit: median {fit[0]:.4g}, beta {fit[1]:.3g}")
    return lines


def _sweep_lines(group: Group) -> list[str]:
    lines = []
    for sample in group.samples[:MOST_LINES]:
        values = ", ".join(f"{name} = {as_text(value):.60}" for name, value in sample.values.items()) or sample.case
        where = f", in {sample.critical_member}" if sample.capacity is not None and sample.critical_member else ""
        if sample.collapse_time is not None:
            where = f" at {sample.collapse_time:.4g} s{where}: {sample.failure_mode}"
        lines.append(f"  {values}: {_between(sample.at_least, sample.at_most)} ({sample.status}{where})")
    more = len(group.samples) - MOST_LINES
    return lines + [f"  ... and {more} more"] * (more > 0)


def _cell(value: Any) -> Any:
    return as_text(value) if isinstance(value, list | dict | bool) else value


def _samples_csv(result: StudyResult) -> str:
    in_time = result.is_in_time
    header = ["sample", *result.samples[0].values, "status", "capacity", "at_least", "at_most"]
    header += ["case", "critical_member", "failure_mode", *["collapse_time"] * in_time, "messages"]
    rows = (
        [s.number, *map(_cell, s.values.values()), s.status, s.capacity, s.at_least]
        + [s.at_most if s.at_most < inf else None, s.case, s.critical_member, s.failure_mode]
        + [s.collapse_time] * in_time
        + [" | ".join(s.outcomes[s.case].messages)]
        for s in result.samples
    )
    return csv_text(header, rows)


def _fragility_csv(result: StudyResult) -> str:
    header = [*result.groups[0].values, folded(result.intensity), "probability_lower", "probability_upper"]
    header += ["confidence_lower", "confidence_upper"] * result.groups[0].random
    rows = []
    for group in result.groups:
        curve = group.fragility()
        columns = zip(curve.load_factor, curve.lower, curve.upper, *(curve.confidence or ()), strict=True)
        rows += [[*map(_cell, group.values.values()), *numbers] for numbers in columns]
    return csv_text(header, rows)


def _capacity_label(result: StudyResult) -> str:
    return f"Capacity: {result.intensity}" if result.is_in_time else "Capacity (load factor)"


def _draw_histogram(ax: Axes, result: StudyResult) -> None:
    capacities = np.concatenate([group.capacities for group in result.groups])
    bins = np.histogram_bin_edges(capacities, int(np.clip(np.sqrt(len(capacities)) * 1.5, 5, 40))).tolist()
    for index, group in enumerate(result.groups):
        ax.hist(group.capacities, bins, color=f"C{index}", alpha=0.55, edgecolor="white", label=group.label[:60])
    if unfinished := [sample.at_least for sample in result.samples if sample.status == "reached"]:
        ax.plot(unfinished, np.zeros(len(unfinished)), "k>", clip_on=False, label="did not collapse: at least this")
    ax.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.set(xlabel=_capacity_label(result), ylabel="Samples that collapsed")


def _draw_sweep(ax: Axes, result: StudyResult) -> None:
    first, *others = result.samples[0].values
    values = [sample.values[first] for sample in result.samples]
    numeric = all(isinstance(value, int | float) and not isinstance(value, bool) for value in values)
    labels = list(dict.fromkeys(map(as_text, values)))
    x = np.array(values if numeric else [labels.index(as_text(value)) for value in values])
    series = np.array([", ".join(f"{name} = {as_text(s.values[name])}" for name in others) for s in result.samples])
    capacities = np.array([sample.capacity for sample in result.samples], dtype=float)
    for label in dict.fromkeys(series):
        chosen = np.flatnonzero(series == label)
        chosen = chosen[np.argsort(x[chosen])]
        ax.plot(x[chosen], capacities[chosen], "o-" if numeric else "o", markersize=4, label=label[:60])
    if unfinished := [i for i, sample in enumerate(result.samples) if sample.status == "reached"]:
        bounds = [result.samples[i].at_least for i in unfinished]
        ax.plot(x[unfinished], bounds, "k^", label="did not collapse: at least this")
    if not numeric:
        ax.set_xticks(range(len(labels)), [label[:20] for label in labels], parse_math=False)
    ax.set_xlabel(first, parse_math=False)
    ax.set_ylabel(_capacity_label(result))


def _draw_fragility(ax: Axes, result: StudyResult) -> None:
    curves = [group.fragility() for group in result.groups]
    known = [factor for curve in curves for factor in curve.load_factor[1:]] or [1.0]
    margin = 0.1 * (max(known) - min(known)) or 0.05 * max(known)
    for index, (group, curve) in enumerate(zip(result.groups, curves, strict=True)):
        x, colour = np.append(curve.load_factor, max(known) + margin), f"C{index}"
        lower, upper, *limits = (np.append(y, y[-1]) for y in (curve.lower, curve.upper, *(curve.confidence or ())))
        ax.step(x, lower, where="post", color=colour, label=group.label[:60] or "known to have failed")
        if (upper > lower).any():
            label = f"{group.label[:60]}: may have failed" if group.label else "may have failed"
            ax.step(x, upper, "--", where="post", color=colour, label=label)
        if limits:
            label = f"{100 * CONFIDENCE:g} % confidence" if index == len(curves) - 1 else ""
            ax.fill_between(x, limits[0], limits[1], step="post", color=colour, alpha=0.13, linewidth=0, label=label)
    ax.set(
        xlim=(max(0.0, min(known) - margin), max(known) + margin),
        ylim=(-0.02, 1.02),
        xlabel=result.intensity.capitalize(),
    )
    ax.set_ylabel("Probability of failure" if result.groups[0].random else "Share of the sweep that fails")
