"""Keeps the results of an earlier model from lying beside those of the present one."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from fiberfe._version import __version__
from fiberfe.checked_model import Model
from fiberfe.io.output import is_ours, move_output, write_output
from fiberfe.io.result_file import input_hash

EARLIER = "earlier"
_STAMP = ".fiberfe-model"
_RESULT = re.compile(
    r"result\.fiberfe|summary\.json|report\.html|check-\w+\.(csv|xlsx|html)"
    r"|.+-(curve|members|sections|displacements|reactions|gauges|cycles|modes|trace|peaks|wires)\.csv|.+-curve\.png|.+\.pvd"
)


def set_aside(folder: Path, model: Model, keep: Iterable[Path]) -> list[Path]:
    """Unless the folder's results are this model's, move all but `keep` to its folder `earlier`. Returns them there.

    Only results that fiberfe wrote, and that are unchanged, are moved.
    """
    stamp, moved = f"{input_hash(model)} {__version__}\n".encode(), []
    with suppress(OSError):
        if (folder / _STAMP).read_bytes() == stamp:
            return []
    kept = {path.name.casefold() for path in keep}
    for path in sorted(folder.glob("*")):
        if _RESULT.fullmatch(path.name) and path.name.casefold() not in kept and is_ours(path):
            moved.append(move_output(path, folder / EARLIER / path.name))
            if path.suffix == ".pvd":
                _move_steps(folder / f"{path.stem}-steps", folder / EARLIER)
    write_output(folder / _STAMP, stamp)
    return moved


def _move_steps(steps: Path, target: Path) -> None:
    for path in filter(is_ours, sorted(steps.glob("step-*.vtu"))):
        move_output(path, target / steps.name / path.name)
