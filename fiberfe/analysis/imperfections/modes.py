"""Shapes that lean and bow in the ways in which a structure fails, or nearly does, at its highest load.

They are Koiter's imperfections in the shape of the modes. A lean has the slope at the end of a bow. So a strut whose
inner nodes are held in one plane is bowed in the other by the same share of its whole length.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg, sparse

from fiberfe.analysis.imperfections.shape import DEFAULT_TWIST, SHARE, Imperfections, Shape
from fiberfe.analysis.stages.peak import Peak
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.condition import Condition
from fiberfe.analysis.system.mechanisms import IdleSpins

_BOW_SLOPE = np.pi / 2 - 1
"""What the bow within each half of a half sine adds to the slope of that half's chord."""
_LEAST_LEAN = 0.7
"""Of the mode's full size, however much of its work the bows do already."""
_NEARLY = 1.0
"""A mode matters if it would buckle under compressions that were greater by this share."""
_COVERED = 0.6
"""A shape serves a mode if it does this share of the work that the mode's own shape would."""
_PROBES = 16
"""Random leans, which tell what a lean can add to each member's force within a fifth."""
_BLOCK, _SWEEPS = 6, 3
"""Twice the modes that are tried, found only as well as a shape needs."""


@dataclass(frozen=True)
class Mode:
    """A movement of the structure as each free length sees it. Only the rows of leaders are filled."""

    shifts: np.ndarray
    """(nodes, 3)"""
    tilts: np.ndarray
    """(spans, 3) the slope of the chord."""
    bows: np.ndarray
    """(spans, 3) the half sine in the deflection from the chord."""
    twists: np.ndarray

    def __neg__(self) -> "Mode":
        return Mode(-self.shifts, -self.tilts, -self.bows, -self.twists)


class Modes:
    """Of one run at its highest load. It changes the assembly's tangents, so the run must be over."""

    def __init__(
        self, imperfections: Imperfections, assembly: Assembly, condition: Condition, idle: IdleSpins, peak: Peak
    ) -> None:
        self._open, self._assembly, self._idle, self._peak = imperfections, assembly, idle, peak
        self._condition = condition
        mesh, spans, lengths = assembly.mesh, assembly.mesh.spans, imperfections.lengths
        self._length, self._along, self._ends = lengths.length, spans.axes[:, :, 0], lengths.nodes
        self._is_leader = lengths.leader == np.arange(len(lengths.leader))
        self._points = np.arange(len(mesh.points.positions))
        axial = peak.responses["resultants"][: mesh.bar_count, 0]
        force = np.bincount(lengths.leader[spans.span], axial * mesh.bar_lengths, len(self._length)) / self._length
        elastic = mesh.profile_records["elastic"][spans.profile[spans.starts[:-1]]]
        self._thrust = np.maximum(-force, 0)
        # Where nothing is pushed or pulled, as in a beam that topples sideways, all lengths count alike.
        self._weight = (np.abs(force) + 1e-6 * elastic[:, 0, 0]) * self._is_leader
        self._stress = self._weight / elastic[:, 0, 0]
        euler = np.pi**2 * np.linalg.eigvalsh(elastic[:, 1:3, 1:3])[:, 0] / self._length**2
        self._strength = np.minimum(euler, 0.002 * elastic[:, 0, 0])  # or about yield
        self._is_strut = self._thrust > SHARE / 2 * self._strength
        self._axial_stiffness = elastic[:, 0, 0] / self._length
        self._sine = self._half_sine_operator()

    def _half_sine_operator(self) -> sparse.csr_array:
        """From values at the mesh's points to the amplitude of their half sine over each free length of a beam."""
        mesh, lengths = self._assembly.mesh, self._open.lengths
        span, points = mesh.spans.span[: mesh.beam_count], mesh.element_points[: mesh.beam_count]
        phases = lengths.phases[span, :1] + np.diff(lengths.phases)[span] * mesh.spans.stations[: mesh.beam_count]
        weights = np.abs(np.diff(phases)) * np.sin(np.pi * phases)
        rows = np.repeat(lengths.leader[span], 2)
        shape = (len(self._length), len(self._points))
        operator = sparse.csr_array((weights.ravel(), (rows, points.ravel())), shape)
        to_end = np.bincount(rows, (weights * phases).ravel(), shape[0])
        chord = np.column_stack([operator.sum(axis=1) - to_end, to_end])
        every = np.repeat(np.arange(shape[0]), 2)
        # The chord runs between the member's own points, which slipping bolts carry away from the nodes.
        ends = np.zeros((shape[0], 2), int)
        for side, at in enumerate((phases < 1e-9, phases > 1 - 1e-9)):
            ends[rows[at.ravel()], side] = points[at]
        return operator - sparse.csr_array((chord.ravel(), (every, ends.ravel())), shape)

    def _square_to_axis(self, vectors: np.ndarray) -> np.ndarray:
        across = vectors - self._along * np.sum(vectors * self._along, axis=1, keepdims=True)
        return across * self._is_leader[:, None]

    def _tilts(self, shifts: np.ndarray) -> np.ndarray:
        return self._square_to_axis(shifts[self._ends[:, 1]] - shifts[self._ends[:, 0]]) / self._length[:, None]

    def _mode(self, change: np.ndarray) -> Mode:
        moved = self._assembly.small_movements(change, self._points)
        shifts, waves = moved[: len(self._assembly.mesh.structure.points), :3], self._sine @ moved
        # What a node inside a free length does beyond its chord is that length's bow, and no lean.
        lengths, (start, end) = self._open.lengths, shifts[self._ends.T]
        shifts[lengths.span_nodes] = start[:, None] + lengths.phases[:, :, None] * (end - start)[:, None]
        twists = np.sum(waves[:, 3:] * self._along, axis=1)
        return Mode(shifts, self._tilts(shifts), self._square_to_axis(waves[:, :3]), twists)

    def _work(self, mode: Mode, tilts: np.ndarray, bows: np.ndarray) -> np.ndarray:
        """By length, what its axial force does on a mode through these slopes and bows."""
        leaning, bowing = np.sum(mode.tilts * tilts, axis=1), np.sum(mode.bows * bows, axis=1)
        return self._weight * (self._length * leaning + np.pi**2 / 2 * bowing / self._length)

    def _work_of(self, shape: Shape, mode: Mode) -> float:
        return float(self._work(mode, self._tilts(shape.shifts), self._global_bows(shape)).sum())

    def _global_bows(self, shape: Shape) -> np.ndarray:
        bows = np.zeros_like(self._along)
        bows[self._open.beams] = np.einsum("sij,sj->si", self._open.across, shape.bows)
        return bows

    def as_it_failed(self, shape: Shape) -> Shape:
        """The shape that the run had, with all that is open turned to the way in which the structure gave way."""
        mode, twisted = self._mode(self._peak.mechanism), self._mode(self._peak.displacements).twists
        beams, lengths = self._open.beams, self._open.lengths
        leader = lengths.leader[beams]
        turns = self._open.open_twist & (np.abs(twisted[leader]) > SHARE * DEFAULT_TWIST)
        twists = np.where(turns, DEFAULT_TWIST * np.sign(twisted[leader]) * lengths.sense[beams], shape.twists)
        return self._following(replace(shape, twists=twists, shifts=0 * shape.shifts), mode)

    def _following(self, shape: Shape, mode: Mode) -> Shape:
        """With the struts that take part in a mode bowed its way, and its lean added."""
        leader = self._open.lengths.leader[self._open.beams]
        size = np.linalg.norm(mode.bows, axis=1)
        slope = np.pi * size / self._length
        stretch = np.linalg.norm(mode.shifts[self._ends[:, 1]] - mode.shifts[self._ends[:, 0]], axis=1) / self._length
        bends = self._is_strut & (slope > SHARE * max((slope * self._is_strut).max(), SHARE * stretch.max()))
        toward = np.einsum("sij,si->sj", self._open.across, mode.bows[leader]) / (size[leader, None] + 1e-300)
        turned = (self._open.open_bow & bends[leader])[:, None]
        shape = replace(shape, bows=np.where(turned, np.abs(self._open.sizes)[:, None] * toward, shape.bows))
        return replace(shape, shifts=shape.shifts + self._lean(mode, self._global_bows(shape)))

    def _lean(self, mode: Mode, bows: np.ndarray) -> np.ndarray:
        """The mode's movement of the nodes, as steep as a half sine of the members' own bow at its ends."""
        tilt, crookedness = np.linalg.norm(mode.tilts, axis=1), self._open.crookedness
        drift = mode.shifts[self._ends[:, 1]] - mode.shifts[self._ends[:, 0]]
        stretch = np.abs(np.sum(drift * self._along, axis=1)) / self._length
        loaded = self._stress >= SHARE * self._stress.max()
        work = self._work(mode, mode.tilts, 0 * mode.bows)
        if not tilt[loaded].max() > max(0.25 * stretch[loaded].max(), 1e-6 * (mode.bows.T / self._length).max()):
            return 0 * mode.shifts
        bow = np.linalg.norm(mode.bows, axis=1)
        within = np.minimum(np.pi * bow / self._length, _BOW_SLOPE * tilt)
        steepest = np.pi * (crookedness[np.argmax(work)] or crookedness.max())
        scale = steepest / (tilt + within)[work >= SHARE * work.max()].max()
        scale = min(scale, steepest / (stretch.max() + 1e-300), steepest / (SHARE * tilt.max()))
        # The members' bows are part of the same crookedness: half of what they add beyond the mode's own is taken off.
        own = mode.bows * (scale * within * self._length / (np.pi * bow + 1e-300))[:, None]
        extra = self._work(mode, 0 * mode.tilts, bows - own).sum() / 2
        shifts = mode.shifts * scale * np.clip(1 - extra / (scale * work.sum() + 1e-300), _LEAST_LEAN, 1)
        return self._with_links_limited(shifts, steepest)

    def _with_links_limited(self, shifts: np.ndarray, steepest: float) -> np.ndarray:
        """A link turns with the end of its member, which may be far more than any chord tilts."""
        points = self._assembly.mesh.topology.points
        roots, reach = points.moves_with[: len(shifts)], np.linalg.norm(points.levers[: len(shifts)], axis=1)
        swing = shifts - shifts[roots]
        share = np.minimum(1, steepest * reach / (np.linalg.norm(swing, axis=1) + 1e-300))
        return shifts[roots] + swing * share[:, None]

    def other_shapes(self, shape: Shape) -> list[Shape]:
        """Shapes for the modes that are near and that `shape` does not serve. Modes in different places share one."""
        swayed, plain = self._mode(self._peak.displacements), replace(shape, shifts=0 * shape.shifts)
        found: list[tuple[Shape, np.ndarray]] = []
        for mode in self._near_modes(shape):
            mode = mode if self._work(mode, swayed.tilts, swayed.bows).sum() >= 0 else -mode
            wanted = self._work_of(self._following(plain, mode), mode)
            if any(abs(self._work_of(each, mode)) >= _COVERED * wanted for each in (shape, *(s for s, _ in found))):
                continue
            work = self._work(mode, mode.tilts, mode.bows)
            place = work >= SHARE * work.max()
            free = next((k for k, (_, taken) in enumerate(found) if not (place & taken).any()), None)
            if free is None:
                found.append((self._following(plain, mode), place))
            else:
                found[free] = self._following(found[free][0], mode), found[free][1] | place
        return [each for each, _ in found]

    def against_the_bracing(self, shape: Shape) -> list[Shape]:
        """The lean that most compresses a brace which is light for the legs that it holds, if it may buckle it.

        No mode at the highest load need show it: a straight mast asks nothing of its lacing."""
        assembly, plain = self._assembly, replace(shape, shifts=0 * shape.shifts)
        assembly.change(self._condition)
        assembly.evaluate(assembly.rest, elastic=True)
        assembly.solver.factor(self._idle.points, self._idle.blocks)
        slopes = np.random.default_rng(0).normal(size=(_PROBES, *self._along.shape)) * self._open.crookedness[:, None]
        pushes = [self._square_to_axis(np.pi * each) * self._thrust[:, None] for each in slopes]
        moved = assembly.solver.solve(np.array([self._loads_on_ends(push) for push in pushes]))
        ends = np.array([assembly.small_movements(each, self._points)[self._ends, :3] for each in moved])
        added = self._axial_stiffness * np.sum((ends[:, :, 1] - ends[:, :, 0]) * self._along, axis=2).std(axis=0)
        is_there = ~np.isin(np.arange(len(added)), list(self._condition.lost_spans))
        can_buckle = is_there & self._is_leader & (self._open.crookedness > 0) & (self._strength > 0)
        share, used = (np.where(can_buckle, force / self._strength, 0.0) for force in (added, self._thrust))
        brace = int(np.argmax(share * np.minimum(used + share, 1)))
        if share[brace] < SHARE or used[brace] + 2 * share[brace] < 1:
            return []
        squeeze = -self._along * (np.arange(len(share)) == brace)[:, None]
        return [self._following(plain, self._mode(assembly.solver.solve(self._loads_on_ends(squeeze)[None])[0]))]

    def _loads_on_ends(self, push: np.ndarray, forces: np.ndarray | None = None) -> np.ndarray:
        """Each length's `push` on its second end and the opposite on its first, beside `forces` on the points."""
        mesh = self._assembly.mesh
        forces = np.zeros((len(self._points), 3)) if forces is None else forces
        np.add.at(forces, self._ends, np.stack([-push, push], axis=1))
        loads = np.hstack([forces, np.cross(mesh.points.levers, forces)])
        return np.bincount(mesh.points.dofs(self._points).ravel(), loads.ravel(), mesh.dof_count)

    def _near_modes(self, shape: Shape) -> list[Mode]:
        """By subspace iteration on K φ = μ G φ, where K is the tangent at the highest load, yield and slip included.

        G is the softening by compression in what the bows do not cover: the tilt of chords, and bending square to
        the bow. So the many struts that are about to buckle along their bows do not crowd out the other modes."""
        assembly = self._assembly
        if not self._is_strut.any():
            return []
        assembly.responses["stiffness"] = self._peak.tangents
        assembly.solver.factor(self._idle.points, self._idle.blocks)
        side = np.cross(self._along, self._global_bows(shape))
        side[self._open.beams] *= self._open.open_bow[:, None]
        side /= np.linalg.norm(side, axis=1, keepdims=True) + 1e-300
        leaning, bowing = np.sqrt(self._thrust * self._length), np.pi * np.sqrt(self._thrust / (2 * self._length))

        def read(change: np.ndarray) -> np.ndarray:
            mode = self._mode(change)
            return np.column_stack([leaning[:, None] * mode.tilts, bowing * np.sum(mode.bows * side, axis=1)]).ravel()

        def load(readings: np.ndarray) -> np.ndarray:
            readings = readings.reshape(-1, 4)
            forces = self._sine.T @ ((bowing * readings[:, 3])[:, None] * side)
            push = self._square_to_axis(readings[:, :3]) * (leaning / self._length)[:, None]
            return self._loads_on_ends(push, forces)

        readings = np.random.default_rng(0).normal(size=(_BLOCK, 4 * len(side)))
        for _ in range(_SWEEPS):
            basis = linalg.qr(readings.T, mode="economic", check_finite=False)[0].T
            changes = assembly.solver.solve(np.array([load(row) for row in basis]), definite=True)
            readings = np.array([read(change) for change in changes])
        if not np.isfinite(readings).all():
            return []
        reciprocals, mixes = linalg.eigh((basis @ readings.T + readings @ basis.T) / 2)
        return [self._mode(mix @ changes) for mix in mixes.T[reciprocals > 1 / _NEARLY][::-1]]
