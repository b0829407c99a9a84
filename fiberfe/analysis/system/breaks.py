"""The parts that change the structure when they give way: bolted joints, cables, hardening steel and truss bars."""

from copy import copy
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.results.result import Cause
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.condition import Condition
from fiberfe.elements.cable import FIRST_TENSION, LAST_TENSION

JOINT_MODES = ("bolt shear", "bearing", "net section", "block shear")
BREAKS: tuple[Cause, ...] = ("rupture", "truss buckling", "connection")
AT_ITS_STRENGTH = 1e-4
"""A part gives way once it is so near."""


def gives_way(usage: np.ndarray) -> bool:
    return bool(usage.max(initial=0) >= 1 - AT_ITS_STRENGTH)


@dataclass(frozen=True)
class JointStrengths:
    """By bolted joint, in N and mm. The three of a hole are as its bolt moves to the member's tip, away, and across."""

    at_end: np.ndarray
    bolts: np.ndarray
    moment_arm: np.ndarray
    shear: np.ndarray
    pulling: np.ndarray
    pushing: np.ndarray
    sideways: np.ndarray
    net_section: np.ndarray
    block: np.ndarray

    def usage(self, forces: np.ndarray, passing: np.ndarray) -> np.ndarray:
        """(..., joints, modes) from the forces along and across and the moment, and the members' greatest tension."""
        along, across, moment = forces[..., 0], forces[..., 1], forces[..., 2]
        outer_bolt = np.hypot(along / self.bolts, np.abs(across) / self.bolts + np.abs(moment) / self.moment_arm)
        # Bearing is ductile, so the holes share the force and shed the moment.
        bearing = np.hypot(along / np.where(along > 0, self.pulling, self.pushing), across / self.sideways) / self.bolts
        net = np.where(self.at_end, along, passing) / self.net_section
        return np.stack([outer_bolt / self.shear, bearing, net, along / self.block], axis=-1)


@dataclass(frozen=True)
class Break:
    """`mode` is in an engineer's words, and for a joint one of JOINT_MODES."""

    cause: Cause
    element: int
    member: str
    node: str | None
    mode: str

    @property
    def words(self) -> str:
        return self.mode if self.node is None else f"{self.mode} in the joint at node '{self.node}'"


class Breaks:
    """Of one mesh. With no `strengths` the joints are unbreakable."""

    def __init__(self, assembly: Assembly, strengths: JointStrengths | None) -> None:
        mesh, members = assembly.mesh, list(assembly.mesh.structure.members.values())
        self._assembly, self._strengths = assembly, strengths
        self.plastic_strains = PlasticStrains(mesh)
        self._rupture = mesh.by_profile.rupture_strains[mesh.spans.profile]
        self._cable_strengths = np.array([members[m].breaking_strength or inf for m in mesh.bar_member[mesh.cables]])
        self._tearing = np.isfinite(self._rupture)
        self._tearing[mesh.cables] |= np.isfinite(self._cable_strengths)
        self._struts = np.flatnonzero(mesh.struts["buckling_stress"])
        self._strut_loads = (mesh.by_profile.areas[mesh.spans.profile] * mesh.struts["buckling_stress"])[self._struts]
        self._joints = np.array([k for k, each in enumerate(mesh.connectors) if each.bolted_at and strengths], int)
        self._starts = np.flatnonzero(np.diff(mesh.bar_member, prepend=-1))
        order = {members[member].name: k for k, member in enumerate(mesh.bar_member[self._starts])}
        self._owners = np.array([order[str(mesh.connectors[k].member)] for k in self._joints], int)
        joints = np.repeat(mesh.bar_count + self._joints, len(JOINT_MODES))
        self._elements = np.concatenate([np.flatnonzero(self._tearing), self._struts, joints])
        self._first_strut, self._first_joint = int(self._tearing.sum()), len(self._elements) - len(joints)
        self.causes = np.repeat(np.array(BREAKS), [self._first_strut, len(self._struts), len(joints)])
        """Of each entry of `usage`."""

    def usage(self) -> np.ndarray:
        """By part and mode, at the last evaluation; one is at its strength."""
        assembly, found = self._assembly, np.zeros(len(self._elements))
        mesh, forces = assembly.mesh, assembly.responses["resultants"]
        if self._first_strut:
            torn = self.plastic_strains.of(assembly.responses["greatest_strain"]) / self._rupture
            tension = forces[mesh.cables, FIRST_TENSION : LAST_TENSION + 1].max(axis=1)
            torn[mesh.cables] = np.maximum(torn[mesh.cables], tension / self._cable_strengths)
            found[: self._first_strut] = torn[self._tearing]
        if len(self._struts):
            is_straight = assembly.bars["strut"]["buckling_stress"][self._struts] == 0
            found[self._first_strut : self._first_joint] = -forces[self._struts, 0] / self._strut_loads * is_straight
        if self._strengths is not None:
            passing = np.maximum.reduceat(forces[: mesh.bar_count, 0], self._starts)[self._owners]
            in_plane = forces[mesh.bar_count + self._joints[:, None], [0, 1, 5]]
            found[self._first_joint :] = self._strengths.usage(in_plane, passing).ravel()
            if lost := assembly.condition.lost_connectors:
                found[self._first_joint :][np.repeat(np.isin(self._joints, list(lost)), len(JOINT_MODES))] = 0.0
        return found

    def with_bolts_left(self, joint: int, left: int, whole: int) -> "Breaks":
        """Those of the assembly once a connector has only some of its bolts, which this gives it."""
        record, found = self._assembly.connectors["joint"][joint], copy(self)
        record["share"] *= left / whole
        record["places"] *= (left - 1) / (whole - 1)
        if (strengths := self._strengths) is not None:
            kept = np.where(self._joints == joint, left / whole, 1.0)
            fewer = {key: kept * getattr(strengths, key) for key in ("bolts", "moment_arm", "block")}
            found._strengths = replace(strengths, **fewer)
        return found

    def part(self, index: int) -> Break:
        """That of an entry of `usage`."""
        mesh, element = self._assembly.mesh, int(self._elements[index])
        member = str(mesh.member_name(element))
        if index >= self._first_joint:
            mode = JOINT_MODES[(index - self._first_joint) % len(JOINT_MODES)]
            return Break("connection", element, member, mesh.connectors[element - mesh.bar_count].bolted_at, mode)
        if index >= self._first_strut:
            return Break("truss buckling", element, member, None, "buckling of a truss bar between its pins")
        is_cable = element >= mesh.cables.start and self._cable_strengths[element - mesh.cables.start] < inf
        mode = "rupture of the cable" if is_cable else "rupture, as the steel reaches fu"
        return Break("rupture", element, member, None, mode)

    def after(self, part: Break) -> Condition:
        """The assembly's condition once the part has given way, which it does in the last evaluation."""
        mesh, condition = self._assembly.mesh, self._assembly.condition
        if part.node is None:
            span = int(mesh.spans.span[part.element])
            if part.cause == "truss buckling":
                return replace(condition, buckled=condition.buckled | {span})
            return replace(condition, taken=condition.taken | {span})
        joint = part.element - mesh.bar_count
        beside = np.flatnonzero((mesh.spans.points == mesh.connectors[joint].points[0]).any(axis=1))
        if part.mode == "net section" and len(beside) > 1:  # the member tears beside a bolt that still holds the rest
            pulled = beside[np.argmax(self._assembly.responses["resultants"][mesh.spans.starts[beside], 0])]
            if pulled not in condition.lost_spans:
                return replace(condition, taken=condition.taken | {int(pulled)})
        return replace(condition, unbolted=condition.unbolted | {joint})


class PlasticStrains:
    """Averaged over a section's depth within each member, so that a hinge counts the same in short elements."""

    def __init__(self, mesh: Mesh) -> None:
        self._lengths, self._yield = mesh.bar_lengths, mesh.profile_records["law"]["yield_strain"][mesh.spans.profile]
        self._edges = edges = np.append(0, np.cumsum(mesh.bar_lengths))
        opens = np.diff(mesh.bar_member, prepend=-1) != 0
        bounds, member = np.append(edges[:-1][opens], edges[-1]), np.cumsum(opens) - 1
        start, end = bounds[member], bounds[member + 1]
        self._over = np.minimum(mesh.by_profile.depths[mesh.spans.profile], end - start)
        self._low = np.clip((edges[:-1] + edges[1:] - self._over) / 2, start, end - self._over)
        self._continues = ~opens
        self._folds_at = mesh.by_profile.folding_strains[mesh.spans.profile]

    def with_folds(self, squeezes: np.ndarray) -> np.ndarray:
        """As `of`, in compression. A fold gathers in one element, and a long one would thin its strain out.

        So what a folding element has beyond both its neighbours counts as if it lay within one depth."""
        own = squeezes[: len(self._yield)]
        if not (own > self._folds_at).any():
            return self.of(own)
        before, after = np.roll(own, 1) * self._continues, np.roll(own * self._continues, -1)
        gathered = np.maximum(own - np.max([before, after, self._folds_at], axis=0), 0)
        return self.of(own) + gathered * np.maximum(self._lengths / self._over - 1, 0)

    def of(self, strains: np.ndarray) -> np.ndarray:
        """By bar, from the furthest strain of each element."""
        total = np.append(0, np.cumsum(np.maximum(strains[: len(self._yield)] - self._yield, 0) * self._lengths))
        low, high = (np.interp(edge, self._edges, total) for edge in (self._low, self._low + self._over))
        return (high - low) / self._over
