"""Morissette's four tests in their bands without readings."""

from math import exp

import numpy as np

from fiberfe.analysis.results.result import CaseResult
from validation import as_built, morissette_frames, paper_series
from validation.common import new_figure, save_figure
from validation.coverage import judged

SAMPLES = 60
"""More than the table's, since the edges of a band need them."""
_DRAWN = 3
_SWAYS = np.linspace(0, morissette_frames.SWAY, 151)


def _curve(frame: morissette_frames.Specimen, case: CaseResult) -> np.ndarray:
    """The brace's stress at each of _SWAYS. A frame that is pushed cannot snap back, so its stress drops there."""
    sway, stress = case.curve()[0], morissette_frames.outcome_of(frame, case).stress
    is_onward = sway >= np.maximum.accumulate(sway)
    return np.interp(_SWAYS, sway[is_onward], stress[is_onward], right=np.nan)


def _peak(frame: morissette_frames.Specimen, case: CaseResult) -> tuple[float, float]:
    stress = morissette_frames.outcome_of(frame, case).stress
    return case.curve()[0][stress.argmax()], stress.max()


def draw() -> None:
    series = paper_series.MORISSETTE
    specimens = [each for each in paper_series.specimens() if each.series is series]
    bands = [each for each in judged() if each.test.series == series.name]
    figure = new_figure(10, 4.2)
    panels = figure.subplots(1, len(specimens), sharey=True)
    for frame, specimen, band, axes in zip(morissette_frames.SPECIMENS, specimens, bands, panels, strict=True):
        cases = [each for each in as_built.results(specimen, SAMPLES) if isinstance(each, CaseResult)]
        curves = np.array([_curve(frame, case) for case in cases])
        if short := SAMPLES - sum(case.status == "reached" for case in cases):
            print(f"Morissette {frame.number}: {short} of {SAMPLES} curves end early", flush=True)
        low, high = np.nanpercentile(curves, [5, 95], axis=0)
        failure = frame.test / exp(band.test.error) * np.array(band.band)
        axes.axhspan(*failure, color="#fbe6cf", label="Failure stress, 5 to 95 %, with model error")
        axes.fill_between(
            _SWAYS, low, high, color="#b3d4ea", linewidth=0, label=f"Curves as built, 5 to 95 %, and {_DRAWN} of them"
        )
        # No median curve: the peaks lie at different sways, so it would stay far below them all.
        axes.plot(_SWAYS, curves[:_DRAWN].T, color="#2f7fb3", linewidth=0.7)
        peaks = np.array([_peak(frame, case) for case in cases])
        axes.plot(*peaks.T, "o", color="#003f66", markersize=2.5, label="Each sample's peak")
        axes.axhline(frame.test, color="black", linestyle="--", linewidth=1.2, label="Measured failure stress")
        axes.set_title(
            f"Test {frame.number}: L{frame.leg:g}x{morissette_frames.THICKNESS:g}, fy {frame.fy:g}", fontsize=10
        )
        axes.set(xlabel="Sway, mm", xlim=(0, _SWAYS[-1]))
    panels[0].set(ylabel="Stress in the compression brace, MPa", ylim=(0, None))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    save_figure(figure, "morissette-bands")
