"""Morissette's X-brace tests: Table 7 of the paper again, the curves, and how far the assumed inputs move them."""

from collections.abc import Callable, Sequence
from functools import partial
from math import sqrt

from scipy.optimize import brentq

from fiberfe.design import asce10, en1993
from fiberfe.materials.local_buckling import stress_a
from fiberfe.sections.rolled import angle
from validation.common import new_figure, ratios, save_figure, splice, table, write_csv
from validation.morissette_frames import (
    ASSUMED,
    HALF_LENGTH,
    SPECIMENS,
    THICKNESS,
    TO_THE_HEEL,
    TO_THE_TOES,
    E,
    Outcome,
    Specimen,
    Variant,
    analyse,
)

PAGE = "background/validation-frames.md"
LAWS = {"published": "published law", "off": "no local buckling", "auto": "`auto`"}
ROOT_RADIUS = 4.8
"""Assumed, and used for ASCE's flat width alone."""
TESTS = [f"Test {specimen.number}" for specimen in SPECIMENS]
Outcomes = dict[str, list[Outcome]]

UNCERTAIN = {
    "Half-brace 600 mm": Variant(half_length=600),
    "Half-brace 800 mm": Variant(half_length=800),
    "Half-brace 900 mm": Variant(half_length=900),
    "Braces at 30° to the horizontal": Variant(slope=30),
    "Braces at 55°": Variant(slope=55),
    "No clearance": Variant(joint={"clearance": 0}),
    "Clearance 3 mm": Variant(joint={"clearance": 3}),
    "Preload 5 kN a bolt": Variant(joint={"preload": 5_000}),
    "Preload 60 kN a bolt": Variant(joint={"preload": 60_000}),
    "End distance and pitch 40 and 80 mm": Variant(joint={"end_distance": 40, "pitch": 80}),
    "Joints rigid out of plane": Variant(joint={"prying_stiffness": "rigid"}),
    "Joints hinged out of plane (prying_stiffness = 0)": Variant(joint={"prying_stiffness": 0}),
    "Rigid end joints": Variant(keys={"bolts": "rigid"}),
    "Pinned end joints": Variant(keys={"bolts": "pin"}),
    "Bolt line 23 mm from the heel": Variant(keys={"gauge": 23}),
    "Plates held 100 mm beyond the tips": Variant(joint={"plate_gap": 100}),
    "No residual stress": Variant(keys={"residual_stress": 0}),
    "Bow towards the heel": Variant(keys={"bow_direction": TO_THE_HEEL}),
}
MODELLING = {
    "Thin-walled element": ("published", Variant(keys={"torsion": "thin_walled"})),
    "Elements of 100 mm, as in the paper": ("published", Variant(keys={"elements": 7})),
    "32 elements a half-brace": ("published", Variant(keys={"elements": 32})),
    "Bow on the side that fiberfe chooses": ("published", Variant(keys={"bow_direction": None})),
    "Half-brace 1100 mm": ("published", Variant(half_length=1100)),
    "The paper's bilinear form of the law": ("bilinear", ASSUMED),
}


def asce_stress(specimen: Specimen, length: float, eccentric_ends: int) -> float:
    effective = asce10.effective_slenderness(length / _radius(specimen), eccentric_ends=eccentric_ends).slenderness
    flat = (specimen.leg - THICKNESS - ROOT_RADIUS) / THICKNESS
    return asce10.compression(effective, area=specimen.area, fy=specimen.fy, E=E, w_over_t=flat).Fa


def ec3_stress(specimen: Specimen, length: float) -> float:
    area, fy = specimen.area, specimen.fy
    effective = en1993.effective_area(area=area, b=specimen.leg, t=THICKNESS, fy=fy).area
    slenderness = length / _radius(specimen)
    return (
        en1993.compression(slenderness, area=area, fy=fy, E=E, effective_area=effective, bracing_axis="v").capacity
        / area
    )


def _radius(specimen: Specimen) -> float:
    section = angle(specimen.leg, specimen.leg, THICKNESS)
    return sqrt(section.I_weak / section.A)


def implied_lengths() -> dict[str, list[float]]:
    """By rule, the half-brace lengths at which it gives the paper's own figure for each specimen."""

    def length(stress: Callable[[float], float], printed: float) -> float:
        return float(brentq(lambda trial: stress(trial) - printed, 100, 2000))

    ends = ("concentric ends", "one eccentric end", "two eccentric ends")
    return {
        f"ASCE 10, {words}": [length(partial(asce_stress, s, eccentric_ends=count), s.asce) for s in SPECIMENS]
        for count, words in enumerate(ends)
    } | {"EC3, angle bracing about v-v": [length(partial(ec3_stress, s), s.ec3) for s in SPECIMENS]}


def _stresses(law: str, variant: Variant = ASSUMED) -> list[float | None]:
    return [analyse(specimen, law, variant).failure_stress for specimen in SPECIMENS]


def _against(stresses: Sequence[float | None], references: Sequence[float]) -> list[str]:
    return [
        "no peak" if stress is None else f"{stress:.0f} ({stress / reference - 1:+.0%})".replace("%", " %")
        for stress, reference in zip(stresses, references, strict=True)
    ]


def _peaks(outcomes: list[Outcome]) -> list[float]:
    peaks = [outcome.failure_stress for outcome in outcomes]
    if None in peaks:
        raise RuntimeError(f"a compression brace did not pass its peak: {peaks}")
    return [peak for peak in peaks if peak is not None]


def _write_geometry() -> None:
    lengths = [[rule, *(f"{length:.0f}" for length in found)] for rule, found in implied_lengths().items()]
    sides = {"Towards the toes": TO_THE_TOES, "Towards the heel": TO_THE_HEEL, "As fiberfe chooses": None}
    printed = [specimen.without_law for specimen in SPECIMENS]
    bows = [
        [name, *_against(_stresses("off", Variant(keys={"bow_direction": side})), printed)]
        for name, side in sides.items()
    ]
    write_csv("morissette-lengths", ["Half-brace in mm that gives the paper's figure", *TESTS], lengths)
    first = f"Bow, at {HALF_LENGTH:.0f} mm: MPa without local buckling (against the paper)"
    write_csv("morissette-bows", [first, *TESTS], bows)


def _table_7(outcomes: Outcomes) -> str:
    measured = [specimen.test for specimen in SPECIMENS]
    models = {
        "Paper, published law": [specimen.with_law for specimen in SPECIMENS],
        "Paper, no local buckling": [specimen.without_law for specimen in SPECIMENS],
    } | {f"fiberfe, {LAWS[law]}": _peaks(found) for law, found in outcomes.items()}
    rows = [["Measured", *(f"{stress:.0f}" for stress in measured), "", "", ""]]
    for name, stresses in models.items():
        fit = ratios(stress / test for stress, test in zip(stresses, measured, strict=True))
        cells = [f"{fit.mean:.2f}", f"{100 * fit.cov:.0f} %", f"{fit.highest:.2f}"]
        rows.append([name, *(f"{stress:.0f}" for stress in stresses), *cells])
    return table(["Failure stress, MPa", *TESTS, "Mean over measured", "COV", "Highest"], rows)


def _write_diagnosis(outcomes: Outcomes) -> None:
    """With the law, fiberfe's braces all fail at about the same share of its peak, but the paper's L38 at much less.

    A length that suits the L38 leaves the L44 far too weak, and contradicts the paper's code strengths. So the
    difference seems to lie in how the paper applied its law to tests 1 and 2, which its text does not settle.
    """

    def shares(name: str, stresses: Sequence[float], peaks: Sequence[float]) -> list[str]:
        return [name, *(f"{stress / peak:.2f}" for stress, peak in zip(stresses, peaks, strict=True))]

    law_peaks, yields = [stress_a(s.lambda_p) for s in SPECIMENS], [s.fy for s in SPECIMENS]
    printed = [specimen.with_law for specimen in SPECIMENS]
    efficiency = [
        ["σA, the law's own peak, MPa", *(f"{peak:.0f}" for peak in law_peaks)],
        shares("Paper, published law, over σA", printed, law_peaks),
        shares("fiberfe, published law, over σA", _peaks(outcomes["published"]), law_peaks),
        shares("Paper, no local buckling, over fy", [s.without_law for s in SPECIMENS], yields),
        shares("fiberfe, no local buckling, over fy", _peaks(outcomes["off"]), yields),
    ]
    tried = [[name, *_against(_stresses(law, variant), printed)] for name, (law, variant) in MODELLING.items()]
    write_csv("morissette-shares", ["Failure stress", *TESTS], efficiency)
    write_csv("morissette-modelling", ["MPa (against the paper's model)", *TESTS], tried)


def _write_sensitivity(outcomes: Outcomes) -> None:
    """The imperfections are those of the weakest frame. Where the tie decides that, as in test 1 with long braces,
    the strut's bow may be on its stronger side, which adds a tenth to its stress."""
    columns = [(law, index) for law in ("published", "auto") for index in (0, 2)]
    base = [_peaks(outcomes[law])[index] for law, index in columns]
    rows = [["As assumed", *(f"{stress:.0f}" for stress in base)]]
    for name, variant in UNCERTAIN.items():
        rows.append([name, *_against([analyse(SPECIMENS[i], law, variant).failure_stress for law, i in columns], base)])
    header = [f"{TESTS[index]}, {LAWS[law].strip('`')}" for law, index in columns]
    write_csv("morissette-sensitivity", ["Failure stress, MPa", *header], rows)


def _draw(outcomes: Outcomes) -> None:
    figure = new_figure(10, 5.6)
    loads, braces = figure.subplots(2, len(SPECIMENS), sharex=True, sharey="row")
    for index, (specimen, load, brace) in enumerate(zip(SPECIMENS, loads, braces, strict=True)):
        for (law, found), colour in zip(outcomes.items(), ("#d55e00", "#888888", "#0072b2"), strict=True):
            case = found[index].case
            sway, factor = case.curve()
            load.plot(sway, factor, color=colour)
            brace.plot(sway, found[index].stress, color=colour, label=LAWS[law].strip("`"))
        brace.axhline(specimen.test, color="black", linestyle="--", linewidth=1, label="measured failure stress")
        load.set_title(f"{TESTS[index]}: L{specimen.leg:g}x{THICKNESS:g}, fy {specimen.fy:g}", fontsize=10)
        brace.set_xlabel("Sway, mm")
    for axes in figure.axes:
        axes.grid(color="#e6e6e6")
        axes.set_xlim(left=0)
    loads[0].set(ylabel="Load on the frame, kN", ylim=(0, None))
    braces[0].set(ylabel="Compression brace, MPa", ylim=(0, None))
    figure.legend(*braces[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    save_figure(figure, "morissette")


def main() -> None:
    outcomes = {law: [analyse(specimen, law) for specimen in SPECIMENS] for law in LAWS}
    splice(PAGE, "morissette-results", _table_7(outcomes))
    _draw(outcomes)
    _write_geometry()
    _write_diagnosis(outcomes)
    _write_sensitivity(outcomes)
