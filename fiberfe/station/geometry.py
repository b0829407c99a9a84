"""The shape of a structure as built: bows, twists, eccentricities, and nodes off their places."""

from collections import defaultdict
from collections.abc import Iterator
from math import pi, sqrt

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fiberfe.analysis.imperfections.shape import Shape, weaker_side
from fiberfe.model.station import Unknown
from fiberfe.station.measured import Measured
from fiberfe.station.priors import Prior
from fiberfe.station.quantity import Entry, Form, Part, Quantity, Values
from fiberfe.structure.free_lengths import free_lengths
from fiberfe.structure.resolved import ResolvedMember, Structure

AXES = ("weak", "strong")
"""A bow or an eccentricity is named for the axis about which it bends the member."""


class Geometry:
    """As in a run, only beams that can yield are crooked. Spans are those of beams, in the order of the mesh."""

    def __init__(self, structure: Structure, priors: dict[Unknown, Prior], measured: Measured) -> None:
        self._structure, self._priors, self._measured = structure, priors, measured
        beams = [member for member in structure.members.values() if member.type == "beam"]
        self._spans = [(member, position) for member in beams for position in range(len(member.lengths))]
        self._lengths, count = free_lengths(structure, False), len(self._spans)
        self.leaders = self._lengths.leader[:count]
        """By span, the first of its free length."""
        self.parts: list[Part] = [("span", member.name, position) for member, position in self._spans]
        self._reach: dict[int, list[Part]] = defaultdict(list)
        for part, leader in zip(self.parts, self.leaders.tolist(), strict=True):
            self._reach[leader].append(part)
        across = np.array([member.axes[position][:, 1:] for member, position in self._spans]).reshape(-1, 3, 2)
        weak = np.array([weaker_side(member.section) for member, _ in self._spans]).reshape(-1, 2)
        principal = across @ np.stack([weak, weak[:, ::-1] * (-1, 1)], axis=2)
        self._directions = np.einsum("sij,sik->skj", across, principal[self.leaders])
        """(spans, 2, 2) those of the leader's weak and strong bow, in each span's y and z."""
        directed = np.array([_directed_bow(member) for member, _ in self._spans]).reshape(-1, 2)
        self._given_bows = directed * self._lengths.length[:count, None]
        self._given_twists = np.array([member.twist or 0.0 for member, _ in self._spans])
        self._at_node = _spans_by_node(structure)
        self._moving: dict[str, sparse.csr_array] = {}
        """By quantity that moves nodes, from its values to their (nodes × 3) shifts."""
        found = (*self._bows(), *self._twists(), *self._eccentricities(), *self._shifts())
        self.quantities = {name: each for name, each in found if each.entries and each.scatter}

    def shape(self, values: Values) -> Shape:
        lengths, count = self._lengths, len(self._spans)

        def by_span(name: str, *shape: int) -> np.ndarray:
            found = np.zeros((count, *shape))
            if name in self.quantities:
                found[tuple(np.array(self.quantities[name].places).reshape(len(values[name]), -1).T)] = values[name]
            return found[self.leaders]

        bows = self._given_bows + by_span("sense of a given bow")[:, None] * self._directions[:, 0]
        twists = self._given_twists + by_span("twist") * lengths.sense[:count]
        eccentricities, phases = np.zeros((count, 2, 2)), lengths.phases[:count]
        for axis, direction in zip(AXES, self._directions.transpose(1, 0, 2), strict=True):
            bows += by_span(f"{axis} bow")[:, None] * direction
            ends = by_span(f"{axis} eccentricity", 2)
            eccentricities += (ends[:, :1] + np.diff(ends) * phases)[:, :, None] * direction[:, None]
        shifts = np.zeros(3 * len(self._structure.points))
        for name in (name for name in self.quantities if name in self._moving):
            shifts = shifts + self._moving[name] @ values[name]
        return Shape(bows, twists, shifts.reshape(-1, 3), eccentricities)

    def _quantity(self, kind: Unknown, entries: list[Entry], form: Form = Form.OFFSET) -> Quantity:
        prior = self._priors[kind]
        return Quantity(kind, form, prior.scatter if form is Form.OFFSET else 1.0, prior.shared, entries, is_shape=True)

    def _is_measured(self, member: ResolvedMember, key: str) -> bool:
        return self._measured("members", self._structure.whole_member(member.name).name, key)

    def _open(self, key: str) -> Iterator[tuple[int, ResolvedMember]]:
        """The leaders whose members leave this key open."""
        for leader in self._reach:
            member = self._spans[leader][0]
            is_given = key != "attach" and getattr(member, key) is not None
            if member.steel.fy is not None and not (is_given or self._is_measured(member, key)):
                yield leader, member

    def _bows(self) -> Iterator[tuple[str, Quantity]]:
        length = self._lengths.length
        entries = [Entry(k, self._reach[k], batch_of(member), length[k]) for k, member in self._open("bow")]
        yield from ((f"{axis} bow", self._quantity("crookedness", entries)) for axis in AXES)
        given = [(k, member) for k in self._reach if (member := self._spans[k][0]).bow and not member.bow_direction]
        entries = [Entry(k, self._reach[k], k, abs(member.bow or 0) * length[k]) for k, member in given]
        yield "sense of a given bow", self._quantity("crookedness", entries, Form.SIGN)

    def _twists(self) -> Iterator[tuple[str, Quantity]]:
        warping = [(k, member) for k, member in self._open("twist") if _warps(member)]
        yield "twist", self._quantity("twist", [Entry(k, self._reach[k], batch_of(member)) for k, member in warping])

    def _eccentricities(self) -> Iterator[tuple[str, Quantity]]:
        """Where a member ends, and not where it runs on through a node."""
        lengths, ends = self._lengths, set()
        for span, (member, position) in enumerate(self._spans):
            for phase, is_last in zip(
                lengths.phases[span], (not position, position + 1 == len(member.lengths)), strict=True
            ):
                if is_last and abs(phase - round(phase)) < 1e-9:
                    ends.add((int(self.leaders[span]), round(phase)))
        places = [(k, end) for k, _ in self._open("attach") for end in (0, 1) if (k, end) in ends]
        entries = [Entry((k, end), self._reach[k], k, lengths.length[k]) for k, end in places]
        yield from ((f"{axis} eccentricity", self._quantity("eccentricity", entries)) for axis in AXES)

    def _shifts(self) -> Iterator[tuple[str, Quantity]]:
        """A rigid body moves as one, and a node that merely divides a member keeps to the member's line."""
        structure, lengths = self._structure, self._lengths
        number, bodies = {name: k for k, name in enumerate(structure.points)}, _bodies(structure)
        following = sparse.lil_array((bodies.max(initial=-1) + 1,) * 2)
        for span, side in np.argwhere((lengths.phases > 1e-9) & (lengths.phases < 1 - 1e-9)):
            phase = lengths.phases[span, side]
            following[bodies[lengths.span_nodes[span, side]], bodies[lengths.nodes[span]]] = 1 - phase, phase
        bows: dict[str, list[tuple[Entry, np.ndarray]]] = {axis: [] for axis in "yz"}
        for pair, position, nodes, places in _plates(structure):
            plates, ends = bodies[[number[n] for n in nodes]], bodies[[number[n] for n in pair.nodes[position:][:2]]]
            for plate, place in zip(plates, places, strict=True):
                following[plate, ends] = 1 - place, place
            sine = np.zeros(following.shape[0])
            sine[plates] = np.sin(pi * places)
            size = abs(pair.bow) / (self._priors["crookedness"].scatter or 1) if pair.bow is not None else 1.0
            is_known = pair.bow_direction if pair.bow is not None else self._is_measured(pair, "bow")
            for axis, direction in zip("yz", pair.axes[position][:, 1:].T, strict=True):
                if size and pair.steel.fy is not None and not is_known:
                    entry = Entry(
                        (pair.name, position), self._moved_by(sine[bodies]), None, size * pair.lengths[position]
                    )
                    bows[axis].append((entry, np.outer(sine[bodies], direction).ravel()))
        for axis, found in bows.items():
            self._moving[name := f"pair's bow along {axis}"] = sparse.csr_array(
                np.array([each for _, each in found]).T if found else (0, 0)
            )
            yield name, self._quantity("crookedness", [entry for entry, _ in found])
        yield from self._lean(bodies, following.tocsr())

    def _lean(self, bodies: np.ndarray, following: sparse.csr_array) -> Iterator[tuple[str, Quantity]]:
        structure, names = self._structure, list(self._structure.points)
        written, shortest = structure.as_written, np.full(following.shape[0], np.inf)
        number, lengths = {name: k for k, name in enumerate(names)}, free_lengths(written, False)
        ends = bodies[np.array([number[name] for name in written.points], int)[lengths.nodes]]
        is_imperfect = any(member.steel.fy is not None for member in structure.members.values())
        np.minimum.at(shortest, ends.ravel(), np.repeat(lengths.length, 2))
        is_held = [
            min(structure.supports.get(name, ()), default=3) < 3 or self._measured("nodes", name) for name in names
        ]
        is_free = np.isfinite(shortest) & (np.diff(following.indptr) == 0) & is_imperfect
        is_free[bodies[np.array(is_held, bool)]] = False
        free = np.flatnonzero(is_free)
        moved = sparse.csc_array((following + sparse.eye_array(len(is_free))).tocsr()[bodies][:, free])
        entries = [
            Entry(body, self._moved_by(moved[:, [k]].toarray()[:, 0]), None, shortest[body] / sqrt(2))
            for k, body in enumerate(free.tolist())
        ]
        for axis, direction in zip("xyz", np.eye(3), strict=True):
            self._moving[name := f"lean along {axis}"] = sparse.csr_array(sparse.kron(moved, direction[:, None]))
            yield name, self._quantity("lean", entries)

    def _moved_by(self, shares: np.ndarray) -> list[Part]:
        """The spans at the nodes that have a share of a shift."""
        return list(dict.fromkeys(part for node in np.flatnonzero(shares).tolist() for part in self._at_node[node]))


def batch_of(member: ResolvedMember) -> tuple[str, str]:
    """All the steel of one size and grade is taken to come from one batch."""
    return member.section_name, member.steel_name


def _warps(member: ResolvedMember) -> bool:
    fibers = member.section.fibers
    return member.torsion == "thin_walled" and fibers is not None and bool(fibers.warping.any())


def _directed_bow(member: ResolvedMember) -> np.ndarray:
    if not (member.bow and member.bow_direction):
        return np.zeros(2)
    return member.bow * np.array(member.bow_direction) / np.linalg.norm(member.bow_direction)


def _spans_by_node(structure: Structure) -> list[list[Part]]:
    found: dict[str, list[Part]] = {name: [] for name in structure.points}
    for member in structure.members.values():
        for position in range(len(member.lengths)):
            for node in member.nodes[position:][:2]:
                found[node].append(("span", member.name, position))
    return list(found.values())


def _bodies(structure: Structure) -> np.ndarray:
    """By node, the number of the set that links and springs keep together."""
    number = {name: k for k, name in enumerate(structure.points)}
    tied = (*structure.links.values(), *(spring.nodes for spring in structure.springs.values()))
    first, second = np.array([(number[own[0]], number[node]) for own in tied for node in own], int).reshape(-1, 2).T
    return connected_components(sparse.coo_array((np.ones(len(first)), (first, second)), (len(number),) * 2), False)[1]


def _plates(structure: Structure) -> Iterator[tuple[ResolvedMember, int, list[str], np.ndarray]]:
    """Each span of a built-up member, with a node of each of its plates and their fractions of the span."""
    for pair in (member for member in structure.as_written.members.values() if member.pair):
        chord, position, nodes = structure.members[pair.parts[0]], 0, list[str]()
        for node in chord.nodes[1:]:
            if node.startswith(f"{chord.name}/plate "):
                nodes.append(node)
                continue
            from_start = np.array([structure.points[each] for each in nodes]) - pair.points[position]
            yield pair, position, nodes, from_start @ pair.axes[position][:, 0] / pair.lengths[position]
            position, nodes = position + 1, []
