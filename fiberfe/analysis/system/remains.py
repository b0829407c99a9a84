"""What is left of a structure that lacks some of its parts, and whether that is a mechanism."""

from collections import Counter
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.mesh.spans import SINGLE
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.condition import Condition, unreached
from fiberfe.analysis.system.loads import Loads
from fiberfe.analysis.system.mechanisms import IdleSpins, Mechanism, mechanism_along, stability
from fiberfe.structure.resolved import Structure

_ROUNDING = 1e-9
"""Of the largest load. No more is left on a node when its members' loads are taken off it."""


class Remains:
    """It serves every mesh of one structure. `idle` are the spins of the whole, which has been found stable."""

    def __init__(self, structure: Structure, idle: IdleSpins) -> None:
        self._structure, self._whole = structure, idle
        self._stabilities: dict[tuple, tuple[IdleSpins, Mechanism | None]] = {(frozenset(), frozenset()): (idle, None)}

    @cached_property
    def _plain(self) -> Assembly:
        """Straight, since an imperfection would hide a mechanism."""
        spans = sum(len(member.lengths) for member in self._structure.members.values())
        return Assembly(Mesh(self._structure, np.full(spans, SINGLE)))

    def completed(self, condition: Condition) -> Condition:
        """With what dangles from the rest, or has fallen off, lost too."""
        if not (condition.taken or condition.unbolted):
            return replace(condition, lost_spans=frozenset(), lost_connectors=frozenset())
        mesh = self._plain.mesh
        spans = self._with_dangling(set(condition.taken), condition.unbolted)
        held = {point for span, ends in enumerate(mesh.spans.points.tolist()) if span not in spans for point in ends}
        joints = {k for k, each in enumerate(mesh.connectors) if each.member and each.points[0] not in held}
        found = replace(condition, lost_spans=frozenset(spans), lost_connectors=condition.unbolted | joints)
        fallen = np.flatnonzero(_has_fallen_off(mesh, found.lost_elements(mesh)))
        return replace(
            found,
            lost_spans=found.lost_spans.union(mesh.spans.span[fallen[fallen < mesh.bar_count]].tolist()),
            lost_connectors=found.lost_connectors.union((fallen[fallen >= mesh.bar_count] - mesh.bar_count).tolist()),
        )

    def idle(self, condition: Condition) -> IdleSpins:
        return self._stability(condition)[0]

    def mechanism(self, assembly: Assembly, *loads: Loads) -> Mechanism | None:
        """Of the assembly in its present condition. A loaded node that nothing resists is one too."""
        (idle, found), mesh = self._stability(assembly.condition), assembly.mesh
        for each in loads if idle is not self._whole else ():
            forces = each.vector(assembly.rest) * mesh.free
            resisted = forces * ~unreached(mesh, assembly.condition.lost_elements(mesh))
            idle.absorb(resisted)
            if np.abs(rest := (forces - resisted) / assembly.dof_units).max() > _ROUNDING * np.abs(forces).max():
                return mechanism_along(assembly, rest / assembly.dof_units)
        return found

    def _stability(self, condition: Condition) -> tuple[IdleSpins, Mechanism | None]:
        if (key := (condition.lost_spans, condition.lost_connectors)) not in self._stabilities:
            self._plain.change(condition, holds_mechanisms=False)
            self._stabilities[key] = stability(self._plain)
        return self._stabilities[key]

    def _with_dangling(self, lost: set[int], unbolted: frozenset[int]) -> set[int]:
        """A span dangles when one end has come free, and the other is a joint about which it could swing."""
        mesh, members = self._plain.mesh, list(self._structure.members.values())
        places = [(members[m], at) for m, at in zip(mesh.spans.member, mesh.spans.position.tolist(), strict=True)]
        ends = [member.nodes[at : at + 2] for member, at in places]
        broken = {(mesh.connectors[k].member, mesh.connectors[k].bolted_at) for k in unbolted}
        whole = Counter(node for pair in ends for node in pair)

        def is_clamped(span: int, end: int) -> bool:
            member, at = places[span]
            goes_on = 0 < at + end < len(member.lengths) and span + 2 * end - 1 not in lost
            is_rigid = member.joints[at + end] == "rigid" and any(
                other is not member and ends[span][end] in ends[k] and k not in lost
                for k, (other, _) in enumerate(places)
            )
            return member.type == "beam" and (goes_on or is_rigid)

        def is_free(span: int, end: int, uses: Counter) -> bool:
            (member, at), node = places[span], ends[span][end]
            if (member.name, node) in broken:
                return not 0 < at + end < len(member.lengths) or span + 2 * end - 1 in lost
            return uses[node] == 1 < whole[node] and node not in self._anchored

        while True:
            left = [(span, end) for span in range(len(ends)) if span not in lost for end in (0, 1)]
            uses = Counter(
                ends[span][end] for span, end in left if (places[span][0].name, ends[span][end]) not in broken
            )
            if not (more := {span for span, end in left if is_free(span, end, uses) and not is_clamped(span, 1 - end)}):
                return lost
            lost |= more

    @cached_property
    def _anchored(self) -> set[str]:
        """The nodes that a support, link, spring or load may need a member for."""
        structure, sets = self._structure, self._structure.load_sets.values()
        tied = (*structure.links.values(), *(spring.nodes for spring in structure.springs.values()))
        strung = (wire.nodes for each in sets for wire in each.wires.values())
        loaded = [each.loads for each in sets] + [case.loads for case in structure.cases.values()]
        pulled = [rope.node for rope in structure.ropes.values()]
        exposed = (each.wind.areas for each in sets if each.wind)
        return {node for nodes in (structure.supports, *tied, *strung, *loaded, pulled, *exposed) for node in nodes}


def _has_fallen_off(mesh: Mesh, lost: np.ndarray) -> np.ndarray:
    """By element, whether no way leads from it to a support."""
    count, ends = len(mesh.points.positions), mesh.points.moves_with[mesh.element_points]
    graph = coo_array((np.ones(np.count_nonzero(~lost)), tuple(ends[~lost].T)), (count, count))
    bodies = connected_components(graph, directed=False)[1]
    return ~np.isin(bodies[ends[:, 0]], bodies[list(mesh.topology.support_points.values())])
