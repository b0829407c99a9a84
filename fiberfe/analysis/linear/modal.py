"""Natural frequencies and modes of small vibrations about the loaded state."""

from math import pi
from typing import Any

import numpy as np

from fiberfe.analysis.linear.effective_masses import SPARE_MODES, by_axis
from fiberfe.analysis.linear.eigen import OPPOSED_CABLES, Spectrum, shapes_of, spectrum
from fiberfe.analysis.linear.first_order import FirstOrder
from fiberfe.analysis.linear.masses import mass_matrices, masses_of, moving_masses
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.loads import Loads
from fiberfe.errors import ModelError
from fiberfe.model.cases import Case

_CABLE_PIECES = 24
"""In a span. They give a string's first frequency within 0.1 %, and its third within 0.7 %."""
_MOST_ADDED = 48
"""Up to so many modes are searched for the first that is not the cables'."""
_MASSLESS = 1e-13
_OWN_SHARE = 0.3
"""Of a mode's kinetic energy. With this much outside the cables, it is a mode of the structure."""


def with_vibrating_cables(first: FirstOrder, loads: Loads) -> Assembly | None:
    """A mesh in which each taut cable that has mass can move between its ends; None where there is none."""
    assembly, mesh = first.assembly, first.assembly.mesh
    if not mesh.cable_count:
        return None
    first.respond(first.solve(loads), loads)
    has_mass = np.array([profile.steel.density > 0 for profile in mesh.profiles])[mesh.spans.profile[mesh.cables]]
    spans = mesh.spans.span[mesh.cables][(assembly.slackness() < 0) & has_mass]
    return Assembly(Mesh(mesh.structure, pieces=dict.fromkeys(spans.tolist(), _CABLE_PIECES))) if len(spans) else None


def modal_fields(
    first: FirstOrder, state: tuple[np.ndarray, Loads], case: Case, plain: tuple[FirstOrder, Loads]
) -> dict[str, Any]:
    """What a modal analysis adds to a linear one's result. `plain` is the same structure with its cables whole."""
    assembly, mesh = first.assembly, first.assembly.mesh
    masses, lost = masses_of(mesh, case), assembly.condition.lost_elements(mesh)
    mass, of_cables = mass_matrices(mesh, masses, lost)
    moving, in_cables = mass.diagonal() @ mesh.free, of_cables.diagonal() @ mesh.free
    if not moving > 0:
        raise ModelError("nothing that can move has any mass; give the materials a density, or the case `masses`")
    geometric = first.geometric_stiffness(*state)

    def lowest(count: int) -> tuple[Spectrum, np.ndarray, np.ndarray]:
        found = spectrum(first, state, geometric, state[1], mass, count + SPARE_MODES, _MASSLESS)
        if not found.values.all():
            raise ModelError("the structure buckles under these loads, so it has no natural frequency")
        modes, effective = (each[:count] for each in by_axis(found, mesh, mass))
        own = np.flatnonzero(np.sum(modes.T * (of_cables @ modes.T), axis=0) < 1 - _OWN_SHARE)
        return found._replace(values=found.values[:count], modes=modes), effective, own

    found, effective, own = lowest(case.modes)
    lacks_own = moving > (1 + 1e-9) * in_cables and not len(own) and len(found.values) == case.modes
    if lacks_own and case.modes < _MOST_ADDED:
        found, effective, own = lowest(_MOST_ADDED)
    kept = max(case.modes, own[0] + 1) if len(own) else case.modes
    frequencies, notes = np.sqrt(found.values[:kept]) / (2 * pi), [OPPOSED_CABLES] * found.counts_slack_cables
    if len(own) and own[0]:
        notes.append(
            f"The lowest mode of the structure itself is mode {own[0] + 1}, at {frequencies[own[0]]:.4g} Hz. "
            "In those below it, it is the cables that move."
        )
    elif lacks_own and not len(own) and plain[0] is not first:
        whole, total = plain
        hertz = modal_fields(whole, (whole.solve(total), total), case.replace(modes=1), plain)["frequencies"][-1]
        notes.append(
            "The lowest mode of the structure itself lies beyond these, which are the cables'. With the cables kept "
            f"from vibrating between their ends, it is at {hertz:.4g} Hz."
        )
    return {
        "frequencies": frequencies.tolist(),
        "vibration_modes": shapes_of(assembly, found.modes[:kept]),
        "effective_masses": 1000 * effective[:kept],
        "moving_mass": 1000 * moving_masses(mesh, masses, lost),
        "assumptions": notes,
    }
