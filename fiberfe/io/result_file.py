"""The result file: a zip of JSON and .npy arrays from which the report is drawn again with no analysis."""

import datetime
import hashlib
import io
import json
import os
import zipfile
import zlib
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from fiberfe._version import __version__
from fiberfe.analysis.results.result import CaseResult, Result
from fiberfe.analysis.results.transient import ENERGIES
from fiberfe.checked_model import Model
from fiberfe.errors import ModelError, suggestion
from fiberfe.io.archive import add_file, decode, encode
from fiberfe.io.code_check import CodeCheck
from fiberfe.io.measured import MeasuredCurve
from fiberfe.io.output import write_output
from fiberfe.io.packing import can_pack, pack
from fiberfe.io.text import blaming

FORMAT = 2
"""Format 1 is the same without packed arrays."""
INDEX = "fiberfe-result.json"
MAX_UNPACKED_BYTES = 20 * 10**9
LARGEST_EXACT_HISTORY = 100_000
"""In bytes, of one array. A larger one is rounded, but for its rows around the capacity, at the peak and at the end."""
HISTORY_BITS = 20
SHAPE_BITS = 16
"""Shapes are for drawing, and are most of a tower's history. All their rows are rounded."""


@dataclass(frozen=True)
class Record:
    """A result and all else that its report shows."""

    result: Result
    version: str
    input_hash: str
    measured: dict[str, MeasuredCurve] = field(default_factory=dict)
    check: CodeCheck | None = None
    date: str = ""
    """The day of the analysis, as year-month-day."""

    @classmethod
    def of(cls, result: Result, measured: dict[str, MeasuredCurve] | None = None) -> Self:
        return cls(
            result, __version__, input_hash(result.model), measured or {}, date=datetime.date.today().isoformat()
        )


def input_hash(model: Model) -> str:
    """SHA-256 of the model's tables: it covers imported files, and ignores comments and layout."""
    return hashlib.sha256(json.dumps(model.to_dict(), separators=(",", ":")).encode()).hexdigest()


def write_result(result: Result, path: str | os.PathLike[str]) -> Path:
    """Save a result with its model."""
    return write_record(Record.of(result), path)


def read_result(path: str | os.PathLike[str]) -> Result:
    """Load a result that this or an earlier release saved."""
    return read_record(path).result


def write_record(record: Record, path: str | os.PathLike[str]) -> Path:
    cases = {name: _with_history_packed(case) for name, case in record.result.cases.items()}
    record, buffer = replace(record, result=replace(record.result, cases=cases)), io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        index = {"format": FORMAT} | encode(record, archive)
        add_file(archive, INDEX, json.dumps(index).encode())
    return write_output(path, buffer.getvalue())


def _with_history_packed(case: CaseResult) -> CaseResult:
    """Fit only to be encoded."""
    around_capacity = {case.capacity_step - 1, case.capacity_step} if case.capacity_step else set()
    exact_rows = sorted({case.peak_step, case.steps} | around_capacity)
    packed: dict[str, Any] = {}
    for name in (each.name for each in fields(case.history)):
        array = getattr(case.history, name)
        is_long = isinstance(array, np.ndarray) and array.nbytes > LARGEST_EXACT_HISTORY
        if is_long and len(array) == case.steps + 1 and can_pack(array):
            packed[name] = pack(array, SHAPE_BITS, []) if name == "shapes" else pack(array, HISTORY_BITS, exact_rows)
    return replace(case, history=replace(case.history, **packed))


def read_record(path: str | os.PathLike[str]) -> Record:
    path = Path(path)
    with blaming(path):
        try:
            _check_start(path)
            with zipfile.ZipFile(path) as archive:
                return _unpacked(archive)
        except MemoryError:
            raise ModelError("is damaged, or too large for this computer's memory") from None
        except (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            RuntimeError,
            OSError,
            LookupError,
            ValueError,
            TypeError,
        ) as error:
            raise ModelError(f"is damaged ({error!s:.120}); run the analysis again") from None


def _check_start(path: Path) -> None:
    if path.is_dir():
        raise ModelError("is a folder; name the .fiberfe file that `fiberfe run` wrote")
    try:
        with path.open("rb") as file:
            start = file.read(2)
    except FileNotFoundError:
        neighbours = [entry.name for entry in path.parent.glob("*.fiberfe")]
        raise ModelError(f"there is no such file{suggestion(path.name, neighbours)}") from None
    except OSError as error:
        raise ModelError(f"cannot be read: {error.strerror or error}") from None
    if start != b"PK":
        raise ModelError("is not a result file; `fiberfe run` writes one, named result.fiberfe")


def _unpacked(archive: zipfile.ZipFile) -> Record:
    if INDEX not in archive.namelist():
        raise ModelError("is a zip file, but not a fiberfe result file")
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise ModelError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**9} GB")
    index = json.loads(archive.read(INDEX))
    if index["format"] > FORMAT:
        raise ModelError(
            f"is in result format {index['format']}, and this fiberfe reads formats up to {FORMAT}; upgrade fiberfe"
        )
    record = decode(index, Record, archive)
    for case in record.result.cases.values():
        _check_sizes(case)
    return record


def _check_sizes(case: CaseResult) -> None:
    history, rows = case.history, len(case.history.load_factor)
    expected = [
        (history.displacements, (rows, len(case.nodes), 6)),
        (history.reactions, (rows, len(case.supports), 6)),
        (history.shapes, (rows, len(case.mesh.points), 3)),
        (history.member_tension, (rows, len(case.members))),
        (history.member_state, (rows, len(case.members))),
        (history.joint_forces, (rows, len(case.joints), 3)),
    ]
    expected += [(history.gauges, (rows, len(case.gauges)))] * bool(case.gauges)
    if (motion := case.transient) is not None:
        trace, readings = motion.trace, len(motion.trace.times)
        expected += [
            (motion.times, (rows,)),
            (motion.member_forces, (2, len(case.members))),
            (motion.translations, (2, len(case.nodes), 3)),
            (motion.reactions, (2, len(case.supports), 6)),
            (trace.monitored, (readings,)),
            (trace.gauges, (readings, len(case.gauges))),
            (trace.energies, (readings, len(ENERGIES))),
        ]
    if not rows or len(case.gauge_units) != len(case.gauges) or any(array.shape != shape for array, shape in expected):
        raise ValueError(f"the arrays of case '{case.name}' do not match its names")
