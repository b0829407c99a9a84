"""What is kept of each step, and its conversion to the model's units."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from fiberfe.analysis.mesh import turning
from fiberfe.analysis.results.gauges import Gauges
from fiberfe.analysis.results.joints import BoltedJoints
from fiberfe.analysis.results.result import History, LostSpan, MemberState, MeshLines
from fiberfe.analysis.results.sags import Sags
from fiberfe.analysis.system.assembly import Assembly, Configuration
from fiberfe.analysis.system.element_kernels import fill_strains_at_corners
from fiberfe.analysis.system.loads import Loads
from fiberfe.elements.cable import FIRST_TENSION, LAST_TENSION
from fiberfe.elements.layout import END


@dataclass(frozen=True)
class Usage:
    """How near each member was to yield and to local buckling, and each bolted joint to slip; one is at the limit."""

    yielding: np.ndarray
    buckling: np.ndarray
    slipping: np.ndarray


class Frame(NamedTuple):
    """All that is kept of one step. `row` has the fields of a History."""

    row: tuple[np.ndarray, ...]
    usage: Usage
    lost_spans: frozenset[int]
    sags: np.ndarray


class Recorder:
    """Reads the structure's last evaluation, so it must be called right after it."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        mesh = self.mesh = assembly.mesh
        units, spans = mesh.structure.units, mesh.spans
        self.length_unit, self.force_unit = units.length_in_mm, units.force_in_n
        self._movement_units = np.repeat([self.length_unit, 1.0], 3)
        self._force_units = self.force_unit * np.repeat([1.0, self.length_unit], 3)
        self.lines = np.argsort(mesh.bar_member, kind="stable")
        """The elements in the order of the model's members."""
        self._member_starts = np.searchsorted(mesh.bar_member[self.lines], np.arange(len(mesh.structure.members)))
        self._nodes, self._points = np.arange(len(mesh.structure.points)), np.arange(len(mesh.points.positions))
        self._supports = END * np.array(list(mesh.topology.support_points.values()), int)[:, None] + np.arange(6)
        self._supported_nodes = np.array([mesh.topology.node_index[name] for name in mesh.structure.supports], int)
        self.joints, self.sags, self.gauges = BoltedJoints(mesh), Sags(mesh), Gauges(mesh, self.lines)
        self._chords = np.diff(mesh.points.positions[spans.points], axis=1)[:, 0]
        laws = mesh.profile_records["law"]
        self._yield_strain = laws["yield_strain"][spans.profile]
        self._buckling_strain = np.where(mesh.by_profile.softens, laws["buckling_strain"], np.inf)[spans.profile]
        self.states = np.zeros(len(mesh.structure.members), np.int8)
        self._rows: list[tuple[np.ndarray, ...]] = []
        self._work, self._lost = 0.0, list[frozenset[int]]()
        self.usage: list[Usage] = []

    def record(
        self,
        factor: float,
        at: Configuration,
        reactions: np.ndarray,
        loads: Loads,
        work: float = 0.0,
        linear: bool = False,
    ) -> None:
        """`work` is what the growing loads did in the step, in N mm."""
        self.note_work(work)
        self.keep(self.frame(factor, at, reactions, loads, linear))

    def note_work(self, work: float) -> None:
        self._work += work / (self.force_unit * self.length_unit)

    def note_strains(self) -> Usage:
        """Members remember the worst that has happened to them."""
        usage = self._usage()
        self.states = np.maximum(self.states, (usage.yielding > 1) * np.int8(MemberState.YIELDED))
        self.states[usage.buckling > 1] = MemberState.LOCALLY_BUCKLED
        return usage

    def frame(
        self, factor: float, at: Configuration, reactions: np.ndarray, loads: Loads, linear: bool = False
    ) -> Frame:
        assembly, spans = self._assembly, self.mesh.spans
        if linear:
            moved = assembly.small_movements(at.displacements, self._points)
            nodes, shape = moved[self._nodes] / self._movement_units, moved[:, :3]
        else:
            nodes, shape = self.nodes(at), assembly.translations(at, self._points)
        apart = shape[spans.points[:, 1]] - shape[spans.points[:, 0]]
        if linear:
            stretch = np.sum(apart * spans.axes[:, :, 0], axis=1)
        else:
            stretch = np.linalg.norm(self._chords + apart, axis=1) - np.linalg.norm(self._chords, axis=1)
        usage, held = self.note_strains(), self.reactions(reactions, 0 * shape if linear else shape)
        least, most = forces = self.member_forces(loads)
        row = (
            np.array(factor),
            nodes,
            held,
            (shape / self.length_unit).astype(np.float32),
            most,
            least,
            np.bincount(spans.member, stretch, len(self.states)) / self.length_unit,
            self.states,
            self.joints.forces(assembly.responses),
            self.joints.slips(assembly.responses),
            self.readings(nodes, held, forces, assembly.rest if linear else at, loads),
            np.array(self._work),
        )
        return Frame(row, usage, assembly.condition.lost_spans, self.sags.offsets(assembly.responses, loads.line))

    def keep(self, frame: Frame) -> None:
        for kept, part in zip((self._rows, self.usage, self._lost, self.sags.rows), frame, strict=True):
            kept.append(part)  # type: ignore[attr-defined]

    def readings(
        self, nodes: np.ndarray, held: np.ndarray, forces: np.ndarray, at: Configuration, loads: Loads
    ) -> np.ndarray:
        """Of the gauges, from the `nodes`, the `reactions` and the `member_forces`."""
        values = {
            "displacement": lambda: nodes,
            "reaction": lambda: held,
            "axial force": lambda: np.where(forces[1] > -forces[0], forces[1], forces[0]),
            "section force": lambda: self.section_forces(at, loads),
            "strain": lambda: self._assembly.responses["strains"],
        }
        return self.gauges.read(values) + 0.0

    def member_forces(self, loads: Loads) -> np.ndarray:
        """(2, members) the least and the greatest axial force along each."""
        axial = self._axial_forces(loads) / self.force_unit
        return np.stack([self._by_member(each, each(*axial)) for each in (np.minimum, np.maximum)])

    def _axial_forces(self, loads: Loads) -> np.ndarray:
        """(2, bars) at their ends."""
        mesh, resultants = self.mesh, self._assembly.responses["resultants"]
        along = np.sum(loads.line * mesh.spans.axes[:, :, 0], axis=1)[mesh.spans.span]
        axial = resultants[: mesh.bar_count, 0] + np.array([[0.5], [-0.5]]) * along * mesh.bar_lengths
        axial[:, mesh.cables] = resultants[mesh.cables, FIRST_TENSION : LAST_TENSION + 1].T
        return axial

    def reactions(self, reactions: np.ndarray, shape: np.ndarray) -> np.ndarray:
        """A rigid body's further support acts through a point that stays put, so its moments are moved to the node."""
        held = reactions[self._supports]
        slides = shape[self._supported_nodes] - shape[self._supports[:, 0] // END]
        held[:, 3:] -= turning.cross(slides, held[:, :3])
        return held / self._force_units + 0.0

    def nodes(self, at: Configuration) -> np.ndarray:
        """(nodes, 6) displacements."""
        return self._assembly.movements(at, self._nodes) / self._movement_units

    def _by_member(self, reduction: np.ufunc, values: np.ndarray) -> np.ndarray:
        return reduction.reduceat(values[self.lines], self._member_starts) if len(values) else values

    def _usage(self) -> Usage:
        out, bars = self._assembly.responses, slice(self.mesh.bar_count)
        squeeze, stretch = -out["least_strain"][bars], out["greatest_strain"][bars]
        furthest = np.maximum(squeeze, stretch)
        if not self.states.any():  # only the first yield is reported
            furthest = np.maximum(furthest, self._strain_at_faces())
        return Usage(
            self._by_member(np.maximum, furthest / self._yield_strain).astype(np.float32),
            self._by_member(np.maximum, squeeze / self._buckling_strain).astype(np.float32),
            self.joints.slipping(out),
        )

    def _strain_at_faces(self) -> np.ndarray:
        """The largest at the ends of each beam, where the outline lies beyond the outermost fibers."""
        mesh, found = self.mesh, np.zeros(self.mesh.bar_count)
        beams = slice(mesh.beam_count)
        fill_strains_at_corners(self._assembly.responses[beams], mesh.bars[beams], mesh.by_profile.corners, found)
        return found

    def history(self, last_step: int | None = None) -> History:
        columns = zip(*self._rows[: None if last_step is None else last_step + 1], strict=True)
        return History(**{field.name: np.stack(column) for field, column in zip(fields(History), columns, strict=True)})

    def lost_spans(self) -> list[LostSpan]:
        spans, names = self.mesh.spans, list(self.mesh.structure.members)
        steps = {span: next(k for k, lost in enumerate(self._lost) if span in lost) for span in sorted(self._lost[-1])}
        return [LostSpan(names[spans.member[span]], int(spans.position[span]), step) for span, step in steps.items()]

    def mesh_lines(self) -> MeshLines:
        mesh, lines = self.mesh, self.lines
        span = mesh.spans.position[mesh.spans.span[lines]]
        return MeshLines(
            mesh.points.positions / self.length_unit, mesh.element_points[lines], mesh.bar_member[lines], span
        )

    def section_forces(self, at: Configuration, loads: Loads) -> np.ndarray:
        """Of the last evaluation, which was at `at`; see CaseResult.section_forces."""
        mesh, out = self.mesh, self._assembly.responses[: self.mesh.bar_count]
        ends = self._assembly.ends[: mesh.bar_count]
        signs, lengths = np.array([-1.0, 1.0])[:, None], mesh.bar_lengths[:, None]
        actions = out["force"][:, 0, : 2 * END].reshape(-1, 2, END) * signs
        line = loads.line[mesh.spans.span]
        actions[..., :3] -= signs * (line * lengths / 2)[:, None]
        actions[..., 3:6] += (np.cross(mesh.spans.axes[mesh.spans.span, :, 0], line) * lengths**2 / 12)[:, None]
        actions[..., 3:6] -= signs * (loads.couples[mesh.spans.span] * lengths / 2)[:, None]
        turned = at.rotations[ends["turns"]]
        to_section = turning.inverse(turning.compose(turned, ends["triads"]))
        arms = turning.rotate(turned, ends["levers"].reshape(-1, 2, 3))
        forces = turning.rotate(to_section, actions[..., :3])
        moments = turning.rotate(to_section, actions[..., 3:6] - np.cross(arms, actions[..., :3]))
        centroids = np.pad(mesh.profile_records["centroid"][mesh.spans.profile], ((0, 0), (1, 0)))
        result = np.concatenate([forces, moments - np.cross(centroids[:, None], forces)], axis=2)
        result[mesh.beam_count :] = 0
        result[mesh.beam_count :, :, 0] = self._axial_forces(loads).T[mesh.beam_count :]
        return result[self.lines] / self._force_units
