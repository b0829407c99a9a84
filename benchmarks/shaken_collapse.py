"""A tower is shaken ever harder until it falls: `python -m benchmarks.shaken_collapse` rewrites the comparison with
OpenSees in docs/background/validation-dynamics.md. OpenSees is slow, so its runs are kept in shaken_collapse.json.

A finer run has twice the elements of OpenSees's usual one, and half its own program's step. The last column is fiberfe
with its default loss of spans: the time of the collapse, and the member that the result names.
"""

import argparse
import json
from pathlib import Path

import numpy as np

from benchmarks import shaken_in_fiberfe, shaken_in_opensees
from benchmarks.harness import Figures, apart
from benchmarks.shaken_towers import FALLEN, graded, heavy_tower
from benchmarks.towers import Tables
from validation.common import new_figure, replace_file, save_figure, write_csv

_KEPT = Path(__file__).with_suffix(".json")
_SCALES = (0.1, 0.16, 0.2, 0.21, 0.3, 0.5)
_DRAWN, _REFINED, _EDGE = (0.16, 0.2, 0.21, 0.3), (0.2, 0.21, 0.3), 0.21
_USUAL, _FINER = (16, 0.01), (32, 0.005)
"""In OpenSees: the elements in a lowest leg, and the step."""
_DRAWN_EVERY, _SETTLED = 0.02, 2.0
_NOTHING_LOST = {"until": {"plastic_strain": 1}}
_SPANS_LOST = {"damping": 0.001}
"""With no damping at all, members ring after each loss, and the steps become very short."""


def digest(run: Figures) -> Figures:
    """The residual sway is the middle of the last swing."""
    times, sways = np.array(run["times"]), np.array(run["sways"])
    furthest, last = np.maximum.accumulate(abs(sways)), sways[times > times[-1] - _SETTLED]
    return {key: run.get(key) for key in ("elements", "buckled", "collapse")} | {
        "seconds": round(run["seconds"], 1),
        "peak": round(sways[np.argmax(abs(sways))], 1),
        "residual": round((last.max() + last.min()) / 2, 1),
        "fallen": round(np.interp(FALLEN, furthest, times), 3) if furthest[-1] >= FALLEN else None,
        "history": np.interp(np.arange(0, times[-1], _DRAWN_EVERY), times, sways).round(1).tolist(),
    }


def by_opensees(scale: float, finest: int, step: float) -> Figures:
    kept, key = json.loads(_KEPT.read_text("utf-8")) if _KEPT.exists() else {}, f"{scale} {finest} {step}"
    if key not in kept:
        tables = graded(heavy_tower(scale), finest)
        kept[key] = digest(apart(shaken_in_opensees.shake, tables=tables, step=step, watch=True))
        lines = ",\n".join(f'"{name}": {json.dumps(run, separators=(",", ":"))}' for name, run in kept.items())
        replace_file(_KEPT, f"{{\n{lines}\n}}\n".encode())
    return kept[key]


def by_fiberfe(tables: Tables, **case: object) -> Figures:
    cases = {"shake": tables["cases"]["shake"] | case}
    return digest(apart(shaken_in_fiberfe.shake, tables=tables | {"cases": cases}))


def _buckled(run: Figures) -> str:
    """The lowest leg at corner C is "0-C0/0-C1"."""
    return "none" if run["buckled"] is None else "{} at {:.2f}".format(*run["buckled"]).replace("0-", "")


def _cells(run: Figures) -> list[str]:
    sways = ["", ""] if run["fallen"] else [f"{abs(run['peak']):.1f}", f"{run['residual']:z.1f}"]
    return [f"{run['seconds']:.0f}", *sways, _buckled(run), f"{run['fallen']:.2f}" if run["fallen"] else "stands"]


def _with_losses(run: Figures) -> str:
    if (collapse := run["collapse"]) is None:
        return "stands"
    return f"{collapse['time']:.2f}, from {collapse['member'].replace('0-', '')}"


def _draw(ours: dict[float, Figures], theirs: dict[float, Figures], lossy: dict[float, Figures]) -> None:
    figure = new_figure(8, 5.2)
    styles = (
        (theirs, "OpenSees, its finest run", {"color": "0.7", "linewidth": 4}),
        (ours, "fiberfe", {"color": "tab:blue", "linewidth": 1.3}),
        (lossy, "fiberfe, with spans lost at 5 %", {"color": "tab:red", "linewidth": 1, "linestyle": "--"}),
    )
    for axes, scale in zip(figure.subplots(2, 2, sharex=True).flat, _DRAWN, strict=True):
        for runs, label, style in styles:
            sways = np.array(runs[scale]["history"])
            shown = np.maximum.accumulate(abs(sways)) < FALLEN
            axes.plot(_DRAWN_EVERY * np.flatnonzero(shown), sways[shown], label=label, **style)
        axes.set_title(f"{scale:g} m/s²", fontsize=10)
        axes.grid(alpha=0.3)
    figure.supxlabel("Time, s", fontsize=10)
    figure.supylabel("Sway of the top, mm", fontsize=10)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    save_figure(figure, "shaken-tower")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.shaken_collapse", description=__doc__)
    parser.add_argument("--opensees", action="store_true", help="run OpenSees too, as after a change of the model")
    if parser.parse_args().opensees:
        _KEPT.unlink(missing_ok=True)
    ours = {scale: by_fiberfe(heavy_tower(scale), **_NOTHING_LOST) for scale in _SCALES}
    lossy = {scale: by_fiberfe(heavy_tower(scale), **_SPANS_LOST) for scale in _SCALES}
    rows, theirs = [], {}
    for scale in _SCALES:
        rows.append([f"{scale:g}", "fiberfe", *_cells(ours[scale]), _with_losses(lossy[scale])])
        if scale == _EDGE:
            finer = by_fiberfe(graded(heavy_tower(scale), _FINER[0]), step=0.5, **_NOTHING_LOST)
            rows.append(["", "fiberfe, finer", *_cells(finer), ""])
        for name, settings in [("OpenSees", _USUAL), ("OpenSees, finer", _FINER)][: 1 + (scale in _REFINED)]:
            theirs[scale] = by_opensees(scale, *settings)
            rows.append(["", name, *_cells(theirs[scale]), ""])
    header = ["Amplitude, m/s²", "Run", "Processor, s", "Peak sway, mm", "Residual, mm", "First to buckle, s"]
    write_csv("shaken-collapse", [*header, "Fallen, s", "Collapse with spans lost, s"], rows)
    _draw(ours, theirs, lossy)


if __name__ == "__main__":
    main()
