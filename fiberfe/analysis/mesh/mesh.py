"""A model as flat arrays in N and mm. Elements are in the order beams, trusses, cables, connectors."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from fiberfe.analysis.mesh import turning
from fiberfe.analysis.mesh.connectors import Connector, Connectors
from fiberfe.analysis.mesh.profiles import Profiles
from fiberfe.analysis.mesh.spans import Spans, cut_spans
from fiberfe.analysis.mesh.topology import Topology
from fiberfe.elements.layout import BAR, END, ENDS, STATIONS
from fiberfe.errors import ModelError
from fiberfe.materials.strut_law import STRUT_LAW
from fiberfe.structure.resolved import Structure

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


@dataclass(frozen=True)
class _Parts:
    """What all meshes of one structure share, however fine. It must not be changed, or refer to the structure."""

    topology: Topology
    profiles: Profiles
    profile_arrays: tuple[np.ndarray, np.ndarray, np.ndarray]
    connectors: list[Connector]
    curves: np.ndarray
    connector_records: np.ndarray
    connector_ends: np.ndarray


_PARTS: WeakKeyDictionary[Structure, _Parts] = WeakKeyDictionary()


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
        parts = _PARTS.get(structure)
        self.topology, profiles = (parts.topology, parts.profiles) if parts else (Topology(structure), Profiles())
        self.size = max(1.0, float(np.linalg.norm(np.ptp(self.topology.points.positions, axis=0))))
        self.spans = cut_spans(structure, self.topology, profiles, fineness, pieces)
        parts = _PARTS[structure] = parts or self._parts(profiles)
        self.profiles, self.connectors, self.curves = profiles.all, parts.connectors, parts.curves
        self.profile_records, self.fiber_records, self.fiber_shapes = parts.profile_arrays
        self.beam_count, self.bar_count = int(self.spans.starts[self.spans.beams]), len(self.spans.span)
        self.cables = slice(int(self.spans.starts[self.spans.first_cable]), self.bar_count)
        self.cable_count = self.cables.stop - self.cables.start
        self.chain_starts = np.concatenate([self.spans.starts, self.bar_count + 1 + np.arange(len(self.connectors))])
        self.bar_member = self.spans.member[self.spans.span]
        self.bar_lengths = self.spans.lengths[self.spans.span] * np.diff(self.spans.stations)[:, 0]
        self._connect_points()
        self._number_unknowns()
        self._fill_bars()
        self.connector_records = parts.connector_records
        for field in ("deformation_scales", "triads", "levers"):
            self.ends[field][self.bar_count :] = parts.connector_ends[field]
        self._connector_levers = parts.connector_ends["levers"]
        self._bends = self._measured_bends()
        whole = np.tile((0.0, 1.0), (self.spans.beams, 1))
        self.bend(HalfSines(0 * whole, whole), HalfSines(np.zeros(len(whole)), whole))

    def _parts(self, profiles: Profiles) -> _Parts:
        connectors = Connectors(self.structure, self.topology, self.spans, profiles.all, self.size)
        ends = np.zeros(len(connectors.all), ENDS)
        records = connectors.fill(ends)
        return _Parts(self.topology, profiles, profiles.arrays(), connectors.all, connectors.curves, records, ends)

    def _connect_points(self) -> None:
        spans, fixed = self.spans, self.topology.points
        self._inner = np.setdiff1d(np.arange(self.bar_count), spans.starts, assume_unique=True)
        """The elements that start at a point inside their span."""
        ends = spans.points[spans.span]
        ends[self._inner, 0] = ends[self._inner - 1, 1] = len(fixed.positions) + np.arange(len(self._inner))
        self.element_points = np.concatenate([ends, np.array([c.points for c in self.connectors], int).reshape(-1, 2)])
        span = spans.span[self._inner]
        reach = spans.lengths[span] * spans.stations[self._inner, 0]
        self._straight = fixed.positions[spans.points[span, 0]] + reach[:, None] * spans.axes[span, :, 0]
        self.points = fixed.extended(self._straight)
        node = np.arange(len(fixed.positions))
        for name, point in self.topology.support_points.items():
            node[point] = self.topology.node_index[name]
        for name, points in self.topology.member_points.items():
            node[points] = [self.topology.node_index[each] for each in self.structure.members[name].nodes]
        self._node_of_point = node
        """For each point but those inside spans."""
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
        records = self.profile_records[self.spans.profile]
        self.axial_stiffness = records["elastic"][:, 0, 0].copy()
        self.bars = np.zeros(self.bar_count, BAR)
        self.bars["profile"] = self.spans.profile
        state_sizes = STATIONS * records["law"]["rows"] * records["fibers"]
        self.bars["state"], self.state_size = np.cumsum(state_sizes) - state_sizes, int(state_sizes.sum())
        lengths = np.array([(profile.law.least_length, profile.law.buckle_length) for profile in self.profiles])
        least, buckle = lengths.reshape(-1, 2)[self.spans.profile].T
        self.bars["softening_scale"] = np.maximum(self.bar_lengths, least) / buckle
        self.struts = np.zeros(self.bar_count, STRUT_LAW)
        """The law that each truss bar follows once it has buckled."""
        for bar in range(self.beam_count, self.cables.start):
            self.struts[bar] = self.profiles[self.spans.profile[bar]].pinned_strut(self.bar_lengths[bar])

        # A scaled deformation is one at about the yield strain.
        strain = np.where(records["fibers"] > 0, records["law"]["yield_strain"], _UNIT_ELASTIC_STRAIN)
        stiffness = np.diagonal(records["elastic"], axis1=1, axis2=2)
        extreme_fiber = 2 * np.sqrt(stiffness[:, 1:3] / stiffness[:, :1])
        scales = self.ends["deformation_scales"][: self.bar_count]
        scales[:, 0], scales[:, 1], scales[:, 4:] = 1 / strain, 1 / _UNIT_TWIST, 1 / _UNIT_SWAY
        scales[:, 2:4] = 2 * extreme_fiber / (self.bar_lengths * strain)[:, None]

    def _measured_bends(self) -> np.ndarray:
        """(2, bars, 2, 2) the offsets and the slopes, at each end, in y and z."""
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
        spans, beams, found = self.spans, slice(self.beam_count), np.zeros_like(self._bends)
        ends = eccentricities[spans.span[beams]]
        rise = np.diff(ends, axis=1)
        found[0, beams] = ends[:, :1] + spans.stations[beams, :, None] * rise
        found[1, beams] = rise / spans.lengths[spans.span[beams], None, None]
        return found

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
        moved = np.zeros((count, 3)) if shifts is None else shifts[self._node_of_point]
        self._tilt_links(moved)
        start, drift = moved[spans.points[:, 0]][spans.span], np.diff(moved[spans.points], axis=1)[spans.span, 0]
        bow, sines, slopes = bows.by_element(spans)
        twist, twist_sines, twist_slopes = twists.by_element(spans)
        frames = spans.axes[spans.span]
        offsets = sines[..., None] * np.einsum("eij,ej->ei", frames[:, :, 1:], bow)[:, None]
        aside = self._bends if eccentricities is None else self._bends + self._off_centre(eccentricities)
        offsets += np.einsum("eij,ekj->eki", frames[:, :, 1:], aside[0])
        slopes = slopes[..., None] * bow[:, None] + aside[1]
        self.points.positions[:count] = self.topology.points.positions + moved
        leaning = start + spans.stations[:, :1] * drift
        self.points.positions[count:] = self._straight + (offsets[:, 0] + leaning)[self._inner]
        # A bow does not move the nodes that it runs through; they reach it by the lever.
        at_nodes = offsets * (spans.stations == (0, 1))[..., None]

        axis = np.array([profile.axis for profile in self.profiles]).reshape(-1, 2)[spans.profile]
        to_axis = np.einsum("eij,ej->ei", frames[:, :, 1:], axis - spans.attach[spans.span])
        to_axis[self.beam_count :] = 0
        ends, points = self.ends[: self.bar_count], self.element_points[: self.bar_count]
        ends["levers"] = (self.points.levers[points] + to_axis[:, None] + at_nodes).reshape(-1, 6)
        ends["chord"] = self.bar_lengths[:, None] * frames[:, :, 0] + offsets[:, 1] - offsets[:, 0]
        ends["chord"] += np.diff(spans.stations) * drift

        bending = np.stack([0 * sines, -slopes[..., 1], slopes[..., 0]], axis=-1)
        lean = np.einsum("eij,ei->ej", frames, drift) / spans.lengths[spans.span, None]
        bending += np.cross((1, 0, 0), lean)[:, None]
        twisting = (twist_sines * twist[:, None])[..., None] * (1, 0, 0)
        tilt = turning.compose(turning.from_vectors(bending), turning.from_vectors(twisting))
        ends["triads"] = turning.compose(turning.from_axes(spans.axes)[spans.span, None], tilt)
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
        stiffness = np.array([profile.steel.E * profile.section.I_weak or np.inf for profile in self.profiles])
        lengths = self.spans.lengths[self.spans.span] if lengths is None else lengths
        return np.pi**2 * stiffness[self.spans.profile] / lengths**2

    def dof_units(self) -> np.ndarray:
        """Lengths by which moments and bimoments can be compared with forces."""
        lever = float(np.median(self.bar_lengths)) / 10 if self.bar_count else self.size
        units = np.full(self.dof_count, lever**2)
        units[: END * len(self.points.positions)].reshape(-1, END)[:, :6] = np.repeat([1.0, lever], 3)
        return units
