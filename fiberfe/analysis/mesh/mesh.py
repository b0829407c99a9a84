"""A model as flat arrays in N and mm. Elements are in the order beams, trusses, cables, connectors."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from fiberfe.analysis.mesh import turning
from fiberfe.analysis.mesh.connectors import Connectors
from fiberfe.analysis.mesh.profile_arrays import ProfileArrays
from fiberfe.analysis.mesh.profiles import Profiles
from fiberfe.analysis.mesh.spans import Cutter, Spans, whole_spans
from fiberfe.analysis.mesh.topology import Topology
from fiberfe.elements.layout import BAR, END, ENDS, STATIONS
from fiberfe.errors import ModelError
from fiberfe.materials.strut_law import STRUT_LAW
from fiberfe.structure.resolved import Structure
from fiberfe.structure.variants import by_drawing, by_structure

_UNIT_ELASTIC_STRAIN = 0.002
_UNIT_TWIST = 0.03
_UNIT_SWAY = 0.1


@dataclass(frozen=True)
class HalfSines:
    """By span of a beam: an amplitude, and the (spans, 2) phases from 0 to 1 at which the span starts and ends."""

    amplitudes: np.ndarray
    phases: np.ndarray

    def by_element(self, spans: Spans) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The amplitude, and the sine and its slope at both ends. Trusses stay straight."""
        amplitudes, phases = (
            np.concatenate([values, np.zeros((len(spans.member) - spans.beams, *values.shape[1:]))])[spans.span]
            for values in (self.amplitudes, self.phases)
        )
        rate = np.pi * np.diff(phases)
        angles = np.pi * phases[:, :1] + rate * spans.stations
        return amplitudes, np.sin(angles), np.cos(angles) * rate / spans.lengths[spans.span, None]


@by_drawing
def _framework(structure: Structure, footings: frozenset[str]) -> tuple[Topology, Spans]:
    topology = Topology(structure, footings)
    return topology, whole_spans(structure, topology)


class _Parts:
    """What all meshes of one structure share, however fine."""

    def __init__(self, structure: Structure) -> None:
        self.topology, self.whole = _framework(structure, frozenset(structure.footings))
        on_line = np.flatnonzero([node in structure.line for node in structure.points])
        own = np.delete(self.topology.points.positions, on_line, axis=0)
        self.size = max(1.0, float(np.linalg.norm(np.ptp(own, axis=0))))
        self.profiles = Profiles()
        self.cutter = Cutter(structure, self.whole, self.profiles, {})
        self.arrays = ProfileArrays(self.profiles.all)
        stiffness = np.diagonal(self.arrays.records["elastic"], axis1=1, axis2=2)[self.cutter.first_profiles, :3]
        self.connectors = Connectors(structure, self.topology, self.whole, stiffness, self.size)


@by_structure
def _parts_of(structure: Structure) -> _Parts:
    return _Parts(structure)


@contextmanager
def within_memory() -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise ModelError(
            "the mesh does not fit in memory; give the members fewer `elements`, or split the model"
        ) from None


class Mesh:
    """Geometry, connectivity and laws. It holds no state."""

    @within_memory()
    def __init__(
        self, structure: Structure, fineness: np.ndarray | None = None, pieces: Mapping[int, int] | None = None
    ) -> None:
        if not structure.members and not structure.springs:
            raise ModelError("the model has no members and no springs")
        self.structure = structure
        parts = _parts_of(structure)
        self.topology, self.size, self.profiles = parts.topology, parts.size, parts.profiles.all
        cutter = Cutter(structure, parts.whole, parts.profiles, pieces) if pieces else parts.cutter
        self.spans, self.by_profile, connectors = cutter.cut(fineness), parts.arrays, parts.connectors
        self.connectors, self.curves, self.connector_records = connectors.all, connectors.curves, connectors.records
        self.profile_records = parts.arrays.records
        self.fiber_records, self.fiber_shapes = parts.arrays.fibers, parts.arrays.fiber_shapes
        self.beam_count, self.bar_count = int(self.spans.starts[self.spans.beams]), len(self.spans.span)
        self.cables = slice(int(self.spans.starts[self.spans.first_cable]), self.bar_count)
        self.cable_count = self.cables.stop - self.cables.start
        self.chain_starts = np.concatenate([self.spans.starts, self.bar_count + 1 + np.arange(len(self.connectors))])
        self.bar_member = self.spans.member[self.spans.span]
        self.bar_lengths = self.spans.lengths[self.spans.span] * np.diff(self.spans.stations)[:, 0]
        self._connect_points(connectors.points)
        self._number_unknowns()
        self._fill_bars()
        for field in ("deformation_scales", "triads", "levers"):
            self.ends[field][self.bar_count :] = connectors.ends[field]
        self._connector_levers = connectors.ends["levers"]
        self._bends = self._measured_bends()
        self._straighten()

    def _connect_points(self, connected: np.ndarray) -> None:
        spans, fixed = self.spans, self.topology.points
        self._inner = np.flatnonzero(np.diff(spans.span) == 0) + 1
        """The elements that start at a point inside their span."""
        ends = spans.points[spans.span]
        ends[self._inner, 0] = ends[self._inner - 1, 1] = len(fixed.positions) + np.arange(len(self._inner))
        self.element_points = np.concatenate([ends, connected])
        span = spans.span[self._inner]
        reach = spans.lengths[span] * spans.stations[self._inner, 0]
        self._straight = fixed.positions[spans.points[span, 0]] + reach[:, None] * spans.axes[span, :, 0]
        self.points = fixed.extended(self._straight)
        self.ends = np.zeros(len(self.element_points), ENDS)
        self.ends["turns"] = self.points.turns_with[self.element_points]

    def _number_unknowns(self) -> None:
        """Warping belongs to a member, not to a node, so those unknowns at the ends of spans come after the points'."""
        spans, point_count = self.spans, len(self.points.positions)
        dofs = np.concatenate([self.points.dofs(self.element_points), END * self.element_points[..., None] + 6], axis=2)
        first_rate = END * point_count + np.arange(len(spans.member)) + np.cumsum(spans.position == 0) - 1
        dofs[spans.starts[:-1], 0, 6], dofs[spans.starts[1:] - 1, 1, 6] = first_rate, first_rate + 1
        self.dof_count = END * point_count + len(spans.member) + len(self.structure.members)
        self.dofs = np.ascontiguousarray(dofs.reshape(-1, 2 * END), np.int32)
        self.ends["dofs"] = self.dofs

        self.held = np.zeros(self.dof_count, bool)
        for name, point in self.topology.support_points.items():
            own = point == self.topology.node_index[name]
            self.held[END * point + np.array(self.structure.supports[name] if own else range(6), int)] = True
        self.free = np.zeros(self.dof_count, bool)
        self.free[dofs[..., :6]] = True
        self.free[END * np.flatnonzero(~self.topology.turning)[:, None] + np.arange(3, 6)] = False
        self.free[dofs[self._inner[self._inner >= self.cables.start], 0, 3:6]] = False
        self.free[dofs[: self.bar_count][self.profile_records["warps"][spans.profile], :, 6]] = True
        clamped = np.array([member.warping == "fixed" for member in self.structure.members.values()], bool)[
            spans.member
        ]
        self.free[first_rate[clamped & (spans.position == 0)]] = False
        self.free[first_rate[clamped & np.roll(spans.position == 0, -1)] + 1] = False
        self.free &= ~self.held

    def _fill_bars(self) -> None:
        records, profile = self.profile_records, self.spans.profile
        self.axial_stiffness = records["elastic"][profile, 0, 0]
        self.bars = np.zeros(self.bar_count, BAR)
        self.bars["profile"] = profile
        state_sizes = (STATIONS * records["law"]["rows"] * records["fibers"])[profile]
        self.bars["state"], self.state_size = np.cumsum(state_sizes) - state_sizes, int(state_sizes.sum())
        least, buckle = self.by_profile.least_lengths[profile], self.by_profile.buckle_lengths[profile]
        self.bars["softening_scale"] = np.maximum(self.bar_lengths, least) / buckle
        self.struts = np.zeros(self.bar_count, STRUT_LAW)
        """The law that each truss bar follows once it has buckled."""
        for bar in range(self.beam_count, self.cables.start):
            self.struts[bar] = self.profiles[self.spans.profile[bar]].pinned_strut(self.bar_lengths[bar])

        # A scaled deformation is one at about the yield strain.
        strain = np.where(records["fibers"] > 0, records["law"]["yield_strain"], _UNIT_ELASTIC_STRAIN)[profile]
        stiffness = np.diagonal(records["elastic"], axis1=1, axis2=2)
        extreme_fiber = 2 * np.sqrt(stiffness[:, 1:3] / stiffness[:, :1])[profile]
        scales = self.ends["deformation_scales"][: self.bar_count]
        scales[:, 0], scales[:, 1], scales[:, 4:] = 1 / strain, 1 / _UNIT_TWIST, 1 / _UNIT_SWAY
        scales[:, 2:4] = 2 * extreme_fiber / (self.bar_lengths * strain)[:, None]

    def _measured_bends(self) -> np.ndarray | None:
        """(2, bars, 2, 2) the offsets and the slopes, at each end, in y and z."""
        if not any(member.bends for member in self.structure.members.values()):
            return None
        spans, found = self.spans, np.zeros((2, self.bar_count, 2, 2))
        for number, member in enumerate(self.structure.members.values()):
            for bend in member.bends:
                span = int(np.argmax(spans.member == number)) + bend.span
                own = slice(*spans.starts[span : span + 2])
                share, rate = bend.shape(spans.stations[own], spans.stations[own] + (1e-12, -1e-12) < bend.at)
                found[:, own] = np.stack([share, rate / spans.lengths[span]])[..., None] * bend.offset
        return found

    def _off_centre(self, eccentricities: np.ndarray) -> np.ndarray:
        """As `_measured_bends`, for spans that run straight from one offset to the other."""
        spans, beams, found = self.spans, slice(self.beam_count), np.zeros((2, self.bar_count, 2, 2))
        ends = eccentricities[spans.span[beams]]
        rise = np.diff(ends, axis=1)
        found[0, beams] = ends[:, :1] + spans.stations[beams, :, None] * rise
        found[1, beams] = rise / spans.lengths[spans.span[beams], None, None]
        return found

    def _straighten(self) -> None:
        spans, ends = self.spans, self.ends[: self.bar_count]
        if self._bends is not None:
            whole = np.tile((0.0, 1.0), (spans.beams, 1))
            self.bend(HalfSines(0 * whole, whole), HalfSines(np.zeros(len(whole)), whole))
            return
        ends["levers"] = self._levers_to_axes().reshape(-1, 6)
        ends["chord"] = self.bar_lengths[:, None] * spans.axes[spans.span, :, 0]
        ends["triads"] = spans.triads[spans.span, None]

    def _levers_to_axes(self) -> np.ndarray:
        """(bars, 2, 3)"""
        spans = self.spans
        within = self.by_profile.axes[spans.profile] - spans.attach[spans.span]
        within[self.beam_count :] = 0
        to_axis = np.einsum("eij,ej->ei", spans.axes[spans.span, :, 1:], within)
        return self.points.levers.take(self.element_points[: self.bar_count], axis=0) + to_axis[:, None]

    def bend(
        self,
        bows: HalfSines,
        twists: HalfSines,
        shifts: np.ndarray | None = None,
        eccentricities: np.ndarray | None = None,
    ) -> None:
        """Give each span of a beam its stress-free shape: a bow in its y and z (mm), and a twist (radians).

        `shifts` move the model's nodes off their places, and with each node all that is joined to it.
        `eccentricities` are (beam spans, 2, 2): how far each end of a span lies off its node, in y and z."""
        spans, count = self.spans, len(self.topology.points.positions)
        moved = np.zeros((count, 3)) if shifts is None else shifts[self.topology.node_of_point]
        self._tilt_links(moved)
        start = moved[spans.points[:, 0]]
        drift = moved[spans.points[:, 1]] - start
        lean = (np.einsum("sij,si->sj", spans.axes, drift) / spans.lengths[:, None]).take(spans.span, axis=0)
        start, drift, frames = (values.take(spans.span, axis=0) for values in (start, drift, spans.axes))
        bow, sines, slopes = bows.by_element(spans)
        twist, twist_sines, twist_slopes = twists.by_element(spans)
        offsets, slopes = sines[..., None] * bow[:, None], slopes[..., None] * bow[:, None] + lean[:, None, 1:]
        for aside in (self._bends, None if eccentricities is None else self._off_centre(eccentricities)):
            if aside is not None:
                offsets, slopes = offsets + aside[0], slopes + aside[1]
        offsets = offsets[..., :1] * frames[:, None, :, 1] + offsets[..., 1:] * frames[:, None, :, 2]
        self.points.positions[:count] = self.topology.points.positions + moved
        leaning = start + spans.stations[:, :1] * drift
        self.points.positions[count:] = self._straight + (offsets[:, 0] + leaning)[self._inner]
        # A bow does not move the nodes that it runs through; they reach it by the lever.
        at_nodes, ends = offsets * (spans.stations == (0, 1))[..., None], self.ends[: self.bar_count]
        ends["levers"] = (self._levers_to_axes() + at_nodes).reshape(-1, 6)
        straight = self.bar_lengths[:, None] * frames[:, :, 0]
        ends["chord"] = straight + offsets[:, 1] - offsets[:, 0] + np.diff(spans.stations) * drift

        bending, twisting = np.zeros((self.bar_count, 2, 3)), np.zeros((self.bar_count, 2, 4))
        bending[..., 1], bending[..., 2] = -slopes[..., 1], slopes[..., 0]
        half = twist_sines * twist[:, None] / 2
        twisting[..., 0], twisting[..., 1] = np.cos(half), np.sin(half)
        tilt = turning.compose(turning.from_vectors(bending), twisting)
        ends["triads"] = turning.compose(spans.triads.take(spans.span, axis=0)[:, None], tilt)
        self.bars["rest_twist_rates"] = twist_slopes * twist[:, None]

    def _tilt_links(self, moved: np.ndarray) -> None:
        """A point on a rigid lever is off its place by more, or less, than the lever's root."""
        fixed, connected = self.topology.points, self.element_points[self.bar_count :]
        swing = moved - moved[fixed.moves_with]
        self.points.levers[: len(moved)] = fixed.levers + swing
        self.ends["levers"][self.bar_count :] = self._connector_levers + swing[connected].reshape(-1, 6)

    def can_move(self, point: int, component: int, support_movement: np.ndarray) -> bool:
        dofs = self.points.dofs(np.array(point))
        moving = self.free[dofs] | (support_movement[dofs] != 0)
        return bool(moving[component] or (component < 3 and self.points.levers[point].any() and moving[3:].any()))

    def member_name(self, element: int) -> str | None:
        """The member that an element, or a joint, belongs to."""
        if element < self.bar_count:
            return list(self.structure.members)[self.bar_member[element]]
        return self.connectors[element - self.bar_count].member

    def euler_loads(self, lengths: np.ndarray | None = None) -> np.ndarray:
        """By bar, of its span or of the given length between pins; infinite for a section with no second moment."""
        stiffness = np.where(self.by_profile.weak_rigidities, self.by_profile.weak_rigidities, np.inf)
        lengths = self.spans.lengths[self.spans.span] if lengths is None else lengths
        return np.pi**2 * stiffness[self.spans.profile] / lengths**2

    def dof_units(self) -> np.ndarray:
        """Lengths by which moments and bimoments can be compared with forces."""
        lever = float(np.median(self.bar_lengths)) / 10 if self.bar_count else self.size
        units = np.full(self.dof_count, lever**2)
        units[: END * len(self.points.positions)].reshape(-1, END)[:, :6] = np.repeat([1.0, lever], 3)
        return units
