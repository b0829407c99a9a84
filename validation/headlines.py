"""The README's table of solid models, each row with whether those models chose anything."""

from collections.abc import Iterable

from validation import angles, joints, solid_structures, solids, walls
from validation.calculix import hardening
from validation.calculix.joints import BLIND_GUSSETS
from validation.calculix.walls import SPECIMENS as WALLED
from validation.common import ratios, splice, table


def _row(label: str, values: Iterable[float], blind: str) -> list[str]:
    found = ratios(values)
    return [label, str(found.count), f"{found.mean:.2f}", f"{found.lowest:.2f} to {found.highest:.2f}", blind]


def main() -> None:
    slender = [(strut, load) for strut, load in solids.references() if strut.use == "check"]
    rows = [
        _row(
            "[Struts that need the local-buckling law](docs/background/local-buckling.md#against-solid-models)",
            (solids.peak(strut) / load for strut, load in slender),
            "Yes",
        ),
        _row("The same with the law off", (solids.peak(s, local_buckling="off") / load for s, load in slender), "Yes"),
        _row(
            "[Bolted struts on long gussets](docs/background/validation-solids.md#long-gussets)",
            map(solid_structures.over_gusset, BLIND_GUSSETS),
            "Yes",
        ),
        _row(
            "[Stubs of steel that hardens](docs/background/local-buckling.md#against-solid-models)",
            (solids.over_hardening_stub(stub) for stub in hardening.STUBS if stub.use == "check"),
            "Yes",
        ),
        _row(
            "[Tubes, boxes and I sections with thin walls](docs/background/wall-buckling.md#against-solid-models)",
            (walls.compared(one)[0] for one in WALLED if one.use == "check"),
            "No: they decided between two forms of the law",
        ),
        _row(
            "[Angles with a coupon's curve](docs/background/validation-members.md#angles-on-knife-edges)",
            (angles.compute(row, **angles.AS_THE_SOLIDS) / load for row, load in angles.solids()),
            "No, but they chose no constant",
        ),
        _row(
            "[Struts bolted through one leg](docs/reference/joints.md#against-solid-and-shell-models)",
            map(joints.over_solid, joints.struts()),
            "No: they chose two options of the joint",
        ),
    ]
    splice("../README.md", "solids", table(["Solid models", "Count", "Mean", "Range", "Blind"], rows))
