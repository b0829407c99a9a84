"""One OpenSees script for each case: the frame, its loads, and an analysis that prints what can be compared."""

from collections.abc import Iterator
from pathlib import Path
from textwrap import wrap

import numpy as np

from fiberfe.checked_model import Model, structure_of
from fiberfe.errors import ModelError
from fiberfe.io.opensees.frame import Frame
from fiberfe.io.opensees.motion import Motion
from fiberfe.io.opensees.script import Script, plain_text
from fiberfe.io.output import check_writable, safe_filenames, write_output
from fiberfe.loads.loading import Loading, as_drawn, combine
from fiberfe.model.cases import DOFS, NONLINEAR, Case
from fiberfe.structure.resolved import Structure
from fiberfe.structure.sequence import changes_of

_STEP = 2.5e-5
"""The first, of the watched displacement, as a share of the structure's size."""
_PATH_IN_PYTHON = """\
peak, step = 0.0, {step!r}
for _ in range(400):
    for halvings in range(8):
        ops.integrator("DisplacementControl", {node}, {dof}, step / 2**halvings)
        if ops.analyze(1) == 0:
            break
    else:
        print("no equilibrium was found beyond this, so the peak may be higher")
        break
    factor, step = ops.getLoadFactor(2), step * 1.02
    peak = max(peak, factor)
    print("load factor", factor, "displacement", ops.nodeDisp({node}, {dof}))
    if factor < {left!r} * peak or factor >= {target!r}:
        break
print("highest load factor", peak)"""
_PATH_IN_TCL = """\
set peak 0.0
set step {step!r}
for {{set count 0}} {{$count < 400}} {{incr count}} {{
    for {{set halvings 0}} {{$halvings < 8}} {{incr halvings}} {{
        integrator DisplacementControl {node} {dof} [expr {{$step / pow(2, $halvings)}}]
        if {{[analyze 1] == 0}} break
    }}
    if {{$halvings == 8}} {{
        puts "no equilibrium was found beyond this, so the peak may be higher"
        break
    }}
    set factor [getLoadFactor 2]
    set step [expr {{$step * 1.02}}]
    if {{$factor > $peak}} {{set peak $factor}}
    puts "load factor $factor displacement [nodeDisp {node} {dof}]"
    if {{$factor < {left!r} * $peak || $factor >= {target!r}}} break
}}
puts "highest load factor $peak\""""


def write_opensees(model: Model, path: Path) -> tuple[list[Path], list[str]]:
    """Python or Tcl, by the path's ending. With several cases, each file's name ends in that of its case.

    Returns the files, and the ways in which their model is not this one.
    """
    structure = structure_of(model)
    cases = structure.cases or {"": Case(analysis="linear")}
    endings = safe_filenames(cases)
    files = {name: path if len(cases) == 1 else path.with_stem(f"{path.stem}-{endings[name]}") for name in cases}
    check_writable(files.values())
    differences: dict[str, None] = {}
    texts = {}
    for name, case in cases.items():
        loadings = _loadings(structure, name, case)
        for node, moves in case.displacements.items():
            for dof, move in moves.items():
                unit = structure.units.length_in_mm if dof.startswith("u") else 1.0
                loadings[1].displacements.setdefault(node, np.zeros(6))[DOFS.index(dof)] += move * unit
        motion = Motion(model, name) if case.analysis == "transient" else None
        own = list(_differences(structure, case, loadings))
        differences |= dict.fromkeys(own)
        heading = [f"{model.title or 'A fiberfe model'}, case '{name}', in N and mm. Here,", *own]
        comments = [f"# {plain_text(line)}" for part in heading for line in wrap(part, 116, subsequent_indent="  ")]
        lines = _lines(structure, case, loadings, motion, path.suffix.lower() == ".tcl")
        texts[name] = "\n".join([*comments, *lines, ""])
    return [write_output(files[name], text) for name, text in texts.items()], list(differences)


def _loadings(structure: Structure, name: str, case: Case) -> tuple[Loading, Loading]:
    """The constant and the growing loads. Only in a linear analysis is a rope the same as a force on its node."""
    constant, growing = combine(structure, case.constant, {}), combine(structure, case.sets, case.loads, case.ropes)
    pulled = [rope for loading in (constant, growing) for rope, tension in loading.ropes.items() if tension]
    if pulled and case.analysis in NONLINEAR:
        raise ModelError(
            f"case '{name}': rope '{pulled[0]}' cannot be exported, since a load in OpenSees does not turn toward an "
            'anchor; give the case loads in place of its ropes, or analysis = "linear"'
        )
    return as_drawn(structure, constant), as_drawn(structure, growing)


def _differences(structure: Structure, case: Case, loadings: tuple[Loading, Loading]) -> Iterator[str]:
    members, yields, moves = structure.members.values(), case.analysis in NONLINEAR, case.analysis == "transient"
    changes = any(changes_of(structure).values())
    beams = [member for member in members if member.type == "beam"]
    present = {
        "beams twist about their centroids and do not warp, as with torsion = 'simple'.": beams,
        "there is no local buckling, no initial twist and no lean, and each span's bow has one sense: "
        "set bow to -1 in the script for the other.": beams and yields,
        "a joint's slip along its member and its turn in the plane do not interact, which errs strong; "
        "bearing is bilinear, a plate is a beam, and no joint breaks.": any(member.is_bolted for member in beams),
        "the bolts of trusses and cables are rigid.": any(m.is_bolted for m in members if m.type != "beam"),
        "cables neither yield nor break.": yields and any(member.type == "cable" for member in members),
        "corrosion is left out.": any(member.corrosion for member in members),
        "changes of temperature are left out.": any(loading.temperature for loading in loadings),
        "bends are left out, which errs strong.": any(member.bends for member in members),
        "trusses do not buckle, which errs strong.": yields and any(m.type == "truss" for m in members),
        "every member is in place throughout, whatever add and remove say.": changes and not moves,
        "a protocol is one push.": case.protocol,
        "a case starts from new steel, whatever its key after says.": case.after,
        f"a {case.analysis} case is a linear analysis.": case.analysis not in (*NONLINEAR, "linear"),
        "a motion has lumped masses and a fixed step: halve the script's step to check it. No member is lost to its "
        "plastic strain, and a collapse is not named.": moves,
        "damping is proportional to the committed stiffness of the members, and joints and springs have none.": (
            moves and case.damping != 0
        ),
    }
    return (difference for difference, applies in present.items() if applies)


def _lines(
    structure: Structure, case: Case, loadings: tuple[Loading, Loading], motion: Motion | None, is_tcl: bool
) -> Iterator[str]:
    yields = case.analysis in NONLINEAR
    script = Script(is_tcl, "Corotational" if yields else "Linear")
    yield from ("set bow 1.0",) if is_tcl else ("import openseespy.opensees as ops", "", "bow = 1.0")
    script.add("wipe")
    script.add("model", "basic", "-ndm", 3, "-ndf", 6)
    moved = {
        (node, int(dof))
        for loading in loadings
        for node, moves in loading.displacements.items()
        for dof in np.flatnonzero(moves)
    }
    frame = Frame(script, structure, yields, moved, is_damped=motion is not None)
    script.analysis("Static", "LoadControl", 0.1)
    if motion:
        yield from motion.lines(script, frame, *loadings)
        return
    if frame.pattern(1, loadings[0]) or any(member.pretension for member in structure.members.values()):
        script.add("analyze", 10)
        script.add("loadConst", "-time", 0.0)
    frame.pattern(2, loadings[1])
    loads = frame.nodal_loads(loadings[1])
    if not (yields and loads):
        script.add("analyze", 10)
        yield from script.lines()
        for name, tag in frame.tags.items():
            label = f"displacements of {plain_text(name)}:"
            yield f'puts "{label} [nodeDisp {tag}]"' if is_tcl else f'print("{label}", *ops.nodeDisp({tag}))'
        return
    yield from script.lines()
    node, dof, sense = _watched(structure, case, frame, loads, script)
    size = float(np.ptp(list(structure.points.values()), axis=0).max())
    until = case.until
    ends = {"left": 1 - (until and until.drop or 0.2), "target": until and until.load_factor or 1e30}
    step = float(f"{sense * _STEP * (size if dof < 3 else 10):.3g}")
    yield (_PATH_IN_TCL if is_tcl else _PATH_IN_PYTHON).format(node=node, dof=dof + 1, step=step, **ends)


def _watched(
    structure: Structure, case: Case, frame: Frame, loads: dict[int, np.ndarray], script: Script
) -> tuple[int, int, float]:
    """The displacement that drives the path: the case's monitor, or that under the load with the greatest lever."""
    total = np.sum(list(loads.values()), axis=0)
    if case.monitor and case.monitor.node in frame.tags:
        node, dof = frame.tags[case.monitor.node], DOFS.index(case.monitor.dof)
        if push := loads.get(node, total)[dof] or total[dof]:
            return node, dof, float(np.sign(push))
    held = {frame.tags[name]: dofs for name, dofs in structure.supports.items() if name in frame.tags}
    feet = np.array([script.positions[node] for node, dofs in held.items() if {0, 1, 2} <= set(dofs)] or [np.zeros(3)])

    def lever(node: int, dof: int) -> float:
        reach = script.positions[node] - feet[np.linalg.norm(feet - script.positions[node], axis=1).argmin()]
        return float(np.linalg.norm(np.delete(reach, dof)) + 0.1 * abs(reach[dof])) if dof < 3 else 1.0

    free = [(node, dof) for node in loads for dof in range(6) if dof not in held.get(node, ())] or [
        (next(iter(loads)), 0)
    ]
    node, dof = max(free, key=lambda place: abs(loads[place[0]][place[1]]) * lever(*place))
    return node, dof, float(np.sign(loads[node][dof]) or 1.0)
