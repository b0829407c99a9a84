"""Shortening the cables that are given a `tension`, until they have it under the constant loads."""

from collections.abc import Collection

import numpy as np

from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.loads import Loads
from fiberfe.elements.cable import TAUTNESS
from fiberfe.elements.layout import END
from fiberfe.errors import ModelError

MOST_ADJUSTMENTS = 10
_NEAR, _NEAR_ENOUGH = 1e-4, 0.02
"""Of a tension. Guys that statics ties together can only be as near as their given tensions are to a balance."""
_FREE = 1e-3
"""A pattern of shortening that changes the tensions so much less than others do only moves the structure."""


def adjustment(assembly: Assembly, cables: Collection[str], is_last: bool) -> Loads | None:
    """A step of Newton's method, from the last evaluation and the factors of its tangent. None when none is left."""
    mesh, members = assembly.mesh, list(assembly.mesh.structure.members.values())
    given = [index for index, member in enumerate(members) if member.name in cables]
    if not given:
        return None
    bars = np.flatnonzero(np.isin(mesh.bar_member, given))
    belongs, out = mesh.bar_member[bars] == np.array(given)[:, None], assembly.responses[bars]
    means = belongs * mesh.bar_lengths[bars] / (belongs @ mesh.bar_lengths[bars])[:, None]
    wanted, found = np.array([members[index].tension for index in given]), means @ out["resultants"][:, 0]
    rows = out["deformation_rows"][:, 0, : 2 * END] / mesh.ends["deformation_scales"][bars, :1]
    stiffness = mesh.axial_stiffness[bars] * np.maximum(out["resultants"][:, TAUTNESS], _FREE**2)
    pulls = -(stiffness * mesh.bar_lengths[bars])[:, None] * rows
    loads = [np.bincount(mesh.dofs[bars].ravel(), (pulls * own[:, None]).ravel(), mesh.dof_count) for own in belongs]
    stretches = np.einsum("bk,mbk->bm", rows, assembly.solver.solve(np.array(loads))[:, mesh.dofs[bars]])
    shortening = np.linalg.lstsq(means @ (stretches + belongs.T), (wanted - found) / (means @ stiffness), _FREE)[0]
    misses = np.abs(found / wanted - 1)
    if not is_last and misses.max() > _NEAR and np.abs(shortening * (means @ stiffness) / wanted).max() > _NEAR:
        change = Loads.none(mesh)
        assert change.imposed is not None
        change.imposed.strains[bars] = -shortening @ belongs
        return change
    if not misses.max() < _NEAR_ENOUGH:
        worst, units = int(np.argmax(misses)), mesh.structure.units
        raise ModelError(
            f"cable '{members[given[worst]].name}' cannot be given its tension: in balance with the constant loads and "
            f"the other cables it has {found[worst] / units.force_in_n:.4g} {units.force}"
        )
    return None
