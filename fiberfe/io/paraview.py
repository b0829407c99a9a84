"""A case as a series of VTU files with a .pvd index, for ParaView."""

import os
import re
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

import numpy as np

from fiberfe.analysis.results.result import CaseResult
from fiberfe.errors import OutputError
from fiberfe.io.output import write_output
from fiberfe.io.path_points import motion_of
from fiberfe.io.result_tables import lost_from, mode_shapes


def write_paraview(case: CaseResult, path: str | os.PathLike[str]) -> list[Path]:
    """Write the .pvd at `path`, and one .vtu a step in a folder beside it. Returns the .pvd first.

    ParaView's time is the step, since it sorts by time and the load factor falls after the peak.
    That of a transient case is its own, in seconds.
    """
    import meshio

    if not len(case.mesh.lines):
        raise OutputError(f"{path}: case '{case.name}' has no members, so there is nothing for ParaView to draw")
    path, steps, forces, lost = Path(path), [], case.history.member_force, lost_from(case)
    times = motion.times.tolist() if (motion := motion_of(case)) else range(case.steps + 1)
    index = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(index, "Collection")
    with TemporaryDirectory() as scratch:  # meshio writes only to a named file
        draft = Path(scratch, "step.vtu")
        for step in range(case.steps + 1):
            cells = _cell_data(case, step, forces[step], lost > step)
            mesh = meshio.Mesh(case.mesh.points, [("line", case.mesh.lines)], _point_data(case, step), cells)
            meshio.vtu.write(draft, mesh, binary=True)
            steps.append(write_output(_folder(path) / f"step-{step:04}.vtu", draft.read_bytes()))
            relative = steps[-1].relative_to(path.parent).as_posix()
            ElementTree.SubElement(collection, "DataSet", timestep=str(times[step]), file=relative)
    ElementTree.indent(index)
    return [write_output(path, ElementTree.tostring(index, encoding="utf-8", xml_declaration=True)), *steps]


def series_paths(path: Path) -> list[Path]:
    """What a series at `path` could replace. How many steps there will be is not known beforehand."""
    folder = _folder(path)
    present = [file for file in folder.glob("*") if re.fullmatch(r"step-\d{4,}\.vtu", file.name)]
    return [path, folder / "step-0000.vtu", *sorted(present)]


def _folder(path: Path) -> Path:
    return path.with_name(f"{path.stem}-steps")


def _point_data(case: CaseResult, step: int) -> dict[str, np.ndarray]:
    modes = {f"mode_{i}": np.ascontiguousarray(mode[:, :3]) for i, mode in enumerate(mode_shapes(case), start=1)}
    return {"displacement": case.history.shapes[step], **modes}


def _cell_data(case: CaseResult, step: int, forces: np.ndarray, in_place: np.ndarray) -> dict[str, list[np.ndarray]]:
    member = case.mesh.member
    critical = np.array([name == case.critical_member for name in case.members], dtype=np.int32)
    return {
        "member": [member.astype(np.int32)],
        "axial_force": [forces[member]],
        "state": [case.history.member_state[step, member].astype(np.int32)],
        "in_place": [in_place.astype(np.int32)],
        "critical": [critical[member]],
        "load_factor": [np.full(len(member), case.history.load_factor[step])],
    }
