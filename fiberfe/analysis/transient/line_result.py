"""What built wires do to their tower, and a result cut back to the nodes and members that the model has."""

from dataclasses import replace

import numpy as np

from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.results.result import CaseResult, MeshLines
from fiberfe.analysis.results.transient import WirePull
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.transient.line import Line
from fiberfe.analysis.transient.line_spans import Run
from fiberfe.analysis.transient.record import Record
from fiberfe.elements.layout import END

_BY_MEMBER = ("member_tension", "member_compression", "member_elongation", "member_state")


class Pulls:
    """Called right after an evaluation, it gives (wires, 3) their forces on their nodes, in the model's unit.

    A span's is carried on to its end from the middles of its first two pieces, and so has its wind and inertia."""

    def __init__(self, line: Line, assembly: Assembly) -> None:
        self._assembly, mesh, unit = assembly, assembly.mesh, line.own.units.force_in_n
        terms = [(row, *term) for row, run in enumerate(line.runs) for term in _terms(mesh, run)]
        rows, self._elements, shares = (np.array(column) for column in zip(*terms, strict=True))
        self._shares = (rows == np.arange(len(line.runs))[:, None]) * shares / unit
        on_nodes = [sum(load for node, load in run.insulator_loads() if node == run.node) for run in line.runs]
        self._insulators = np.array(on_nodes) / unit

    def __call__(self) -> np.ndarray:
        return self._shares @ self._assembly.responses["force"][self._elements, 0, END : END + 3] + self._insulators


def _terms(mesh: Mesh, run: Run) -> list[tuple[int, float]]:
    terms = []
    for name, piece in run.pieces.items():
        if piece.nodes[0] == run.node:
            first = int(mesh.spans.starts[mesh.spans.first_of[name]])
            terms += [(first, 1.5), (first + 1, -0.5)] if piece.side else [(first, 1.0)]
    return terms


def with_pulls(result: CaseResult, line: Line, record: Record, static: np.ndarray | None) -> CaseResult:
    """Of a result that still has the line. `static` are the pulls after the same break made slowly."""
    assert result.transient is not None
    table, wires = record.pulls.table(), []
    for row, run in enumerate(line.runs):
        pulls, peak = table[:, 1 + 3 * row : 4 + 3 * row], record.peak_pulls[row]
        shown = slice(None if run.broken else 0)
        wires.append(
            WirePull(
                run.hung.name,
                run.node,
                run.broken,
                pulls[0],
                peak[1:],
                float(peak[0]),
                float(pulls[np.argmax(np.abs(pulls[:, 1])), 1]),
                None if static is None else static[row],
                table[shown, 0],
                pulls[shown],
                *_drawn(result, run),
            )
        )
    fall, warnings = line.time_of_fall, result.warnings
    if result.status == "reached" and table[-1, 0] < 0.99 * fall:
        warnings = [
            *warnings,
            f"The broken wire takes about {fall:.2g} s to fall, so its peak pull may be yet to come.",
        ]
    return replace(result, transient=replace(result.transient, wires=wires), warnings=warnings)


def _drawn(result: CaseResult, run: Run) -> tuple[np.ndarray, np.ndarray]:
    near = [name for name, piece in run.pieces.items() if piece.order <= (piece.side is None)]
    members = [result.members.index(name) for name in near if run.broken is None or run.pieces[name].side != run.broken]
    points, lines = np.unique(result.mesh.lines[np.isin(result.mesh.member, members)], return_inverse=True)
    return (result.mesh.points[points] + result.history.shapes[:, points]).astype(np.float32), lines.reshape(-1, 2)


def without_line(result: CaseResult, line: Line) -> CaseResult:
    assert result.transient is not None
    mesh, history, transient = result.mesh, result.history, result.transient
    nodes, supports, members = len(line.own.points), len(line.own.supports), len(line.own.members)
    is_own, is_kept = mesh.member < members, np.ones(len(mesh.points), bool)
    is_kept[mesh.lines[~is_own]] = False
    is_kept[:nodes] = True
    history = replace(
        history,
        displacements=history.displacements[:, :nodes],
        reactions=history.reactions[:, :supports],
        shapes=history.shapes[:, is_kept],
        **{name: getattr(history, name)[:, :members] for name in _BY_MEMBER},
    )
    transient = replace(
        transient,
        member_forces=transient.member_forces[:, :members],
        translations=transient.translations[:, :nodes],
        reactions=transient.reactions[:, :supports],
        static_forces=None if transient.static_forces is None else transient.static_forces[:, :members],
    )
    lines = (np.cumsum(is_kept) - 1)[mesh.lines[is_own]]
    return replace(
        result,
        nodes=result.nodes[:nodes],
        supports=result.supports[:supports],
        members=result.members[:members],
        mesh=MeshLines(mesh.points[is_kept], lines, mesh.member[is_own], mesh.span[is_own]),
        history=history,
        section_forces=result.section_forces[is_own],
        lost_spans=[lost for lost in result.lost_spans if lost.member in line.own.members],
        assumptions=result.assumptions + line.assumptions,
        transient=transient,
    )
