"""The one way that fiberfe writes files: atomically, and never over somebody else's.

Each folder written to holds a hidden list of the names and hashes of what was written. A file may be
replaced only while its content is on that list. An entry is added before its file appears, so a kill
at any moment leaves the old file or the new one, and either is still known as ours.
"""

import csv
import hashlib
import io
import math
import os
import re
import threading
import unicodedata
import uuid
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from operator import methodcaller
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fiberfe.errors import OutputError

if TYPE_CHECKING:
    import numpy as np

MANIFEST = ".fiberfe-files"
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_LONGEST_MANIFEST = 1_000_000
_LONGEST_NAME = 80
_RESERVED = re.compile(r"(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³])", re.IGNORECASE)
_lock = threading.Lock()

Row = Sequence[Any]


def write_output(path: str | os.PathLike[str], data: bytes | str) -> Path:
    """Write a file, and the folders above it. Text is written as UTF-8, with its line ends as they are."""
    path = Path(path)
    content = data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data
    digest = hashlib.sha256(content).hexdigest()
    try:
        with _lock:
            _remove_partial_files(path.absolute().parent)
            if path.is_file() and _digest_of(path) == digest:
                return path
            _refuse_foreign(path)
            path.parent.mkdir(parents=True, exist_ok=True)
            _record(path, digest)
            _replace(path, content)
    except (OSError, ValueError) as error:
        raise _cannot_write(path, error) from None
    return path


def check_writable(paths: Iterable[str | os.PathLike[str]]) -> None:
    """Raise now, and without writing anything, the OutputError that writing these files would raise later."""
    for path in map(Path, paths):
        try:
            _refuse_foreign(path)
            folder = next(parent for parent in path.absolute().parents if parent.exists())
            if not os.access(folder, os.W_OK | os.X_OK):
                raise OutputError(f"{path}: cannot be written: no permission to write in {folder}")
        except (OSError, ValueError) as error:
            raise _cannot_write(path, error) from None


def is_ours(path: Path) -> bool:
    """Whether it is a file that fiberfe wrote, and that has not been changed since."""
    try:
        return not path.is_symlink() and path.is_file() and _entry(path.name, _digest_of(path)) in _entries(path.parent)
    except OSError:
        return False


def move_output(path: Path, target: Path) -> Path:
    """Move a file of ours. A kill leaves it in one place or in both."""
    try:
        write_output(target, path.read_bytes())
        path.unlink()
    except OSError as error:
        raise _cannot_write(path, error) from None
    return target


def _cannot_write(path: Path, error: Exception) -> OutputError:
    hint = "; is it open in another program?" if isinstance(error, PermissionError) and os.name == "nt" else ""
    return OutputError(f"{path}: cannot be written: {getattr(error, 'strerror', None) or error}{hint}")


def _refuse_foreign(path: Path) -> None:
    for parent in path.parents:
        if parent.exists() and not parent.is_dir():
            raise OutputError(f"{path}: cannot be written: {parent} is a file, not a folder")
    if path.is_dir():
        raise OutputError(f"{path}: cannot be written: it is a folder")
    if os.path.lexists(path) and not is_ours(path):
        raise OutputError(
            f"{path}: already exists, and either fiberfe did not write it or it has been changed since; "
            "move it away or choose another place"
        )


def _digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _entry(name: str, digest: str) -> bytes:
    """Names are folded, since Windows and macOS take 'A.csv' and 'a.csv' for one file."""
    return f"{digest} {unicodedata.normalize('NFC', name).casefold()!a}".encode()


def _entries(folder: Path) -> list[bytes]:
    manifest = folder / MANIFEST
    return manifest.read_bytes().splitlines() if manifest.is_file() else []


def _record(path: Path, digest: str) -> None:
    manifest = path.with_name(MANIFEST)
    if manifest.is_symlink():
        raise OutputError(f"{manifest}: is a link, so fiberfe will not write to it; remove it")
    if manifest.exists() and manifest.stat().st_size > _LONGEST_MANIFEST:
        _forget_old_versions(manifest)
    # Appending needs no lock between processes; the leading line end closes a line that a kill cut short.
    with manifest.open("ab") as file:
        file.write(b"\n" + _entry(path.name, digest))


def _forget_old_versions(manifest: Path) -> None:
    """Keep two entries for a name, since a kill may have come between the last entry and its file."""
    entries = _entries(manifest.parent)
    latest: dict[bytes, list[bytes]] = {}
    for entry in entries:
        name = entry.partition(b" ")[2]
        latest[name] = [*latest.get(name, [])[-1:], entry]
    _replace(manifest, b"\n".join(entry for pair in latest.values() for entry in pair))


def _replace(path: Path, content: bytes) -> None:
    """Another run may remove the partial file, as one that was left. It does so only once, so this begins again."""
    while True:
        partial = path.with_name(f".fiberfe-{uuid.uuid4().hex}.part")
        try:
            with partial.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            with suppress(FileNotFoundError):
                partial.replace(path)
                return
        finally:
            with suppress(OSError):
                partial.unlink()


@cache
def _remove_partial_files(folder: Path) -> None:
    """Those that a killed run left."""
    for partial in folder.glob(f".fiberfe-{'[0-9a-f]' * 32}.part"):
        with suppress(OSError):
            partial.unlink()


def safe_filename(text: str) -> str:
    """A user's name as part of a file name, valid on every system.

    A name that had to be changed gets a short hash of the original. Names that differ only in letter
    case stay as they are: `safe_filenames` keeps a whole set apart.
    """
    safe = re.sub(r"[^\w.+-]+", "_", unicodedata.normalize("NFC", text))
    safe = safe.encode()[:_LONGEST_NAME].decode(errors="ignore").strip(".").lstrip("-")
    if _RESERVED.fullmatch(safe.partition(".")[0]):
        safe = f"_{safe}"
    return safe if safe and safe == text else f"{safe or '_'}-{_short_hash(text)}"


def safe_filenames(texts: Iterable[str]) -> dict[str, str]:
    """`safe_filename` of each, distinct even on a file system that ignores letter case."""
    names: dict[str, str] = {}
    taken: set[str] = set()
    for text in dict.fromkeys(texts):
        name = safe_filename(text)
        while name.casefold() in taken:
            name += f"-{_short_hash(text)}"
        names[text] = name
        taken.add(name.casefold())
    return names


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "backslashreplace")).hexdigest()[:6]


def csv_text(header: Row, rows: Iterable[Row]) -> str:
    """A CSV table in which no text can be taken for a formula. None and NaN are empty cells."""
    return _marked(_csv_lines((header, *rows)))


def numbers_csv(header: Row, labels: Iterable[tuple[Any, ...]], numbers: "np.ndarray") -> str:
    """As `csv_text`, but quick for many rows: each is its labels and then its numbers, to ten digits."""
    rows = zip(labels, map(methodcaller("tolist"), numbers), strict=True)  # all at once, they would fill the memory
    quoted = cache(lambda cell: _csv_lines([[cell]])[:-2])
    if not math.isfinite(numbers.sum()):
        return csv_text(header, ([*label, *row] for label, row in rows))
    pattern = ",%.10g" * numbers.shape[1] + "\r\n"
    start = cache(lambda label: ",".join(map(quoted, label)))
    return _marked("".join([_csv_lines([header]), *(start(label) + pattern % tuple(row) for label, row in rows)]))


def _csv_lines(rows: Iterable[Row]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer).writerows([*map(_csv_cell, row)] for row in rows)
    return buffer.getvalue()


def _csv_cell(cell: Any) -> Any:
    return cell if type(cell) is float and math.isfinite(cell) else _defused(_plain(cell))


def _marked(text: str) -> str:
    return text if text.isascii() else "\ufeff" + text  # without the mark, Excel assumes a Windows code page


def _plain(cell: Any) -> Any:
    cell = cell.item() if hasattr(cell, "item") else cell
    if isinstance(cell, float) and not math.isfinite(cell):
        return None if math.isnan(cell) else "inf" if cell > 0 else "minus inf"
    return cell if cell is None or isinstance(cell, int | float) else str(cell)


def _defused(cell: Any) -> Any:
    is_formula = isinstance(cell, str) and cell.lstrip(" ").startswith(FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell


def workbook_bytes(sheets: Mapping[str, tuple[Row, Iterable[Row]]], *, filters: bool = False) -> bytes:
    """An .xlsx workbook from {sheet name: (header, rows)}, in which text is stored as text, never as a formula."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    workbook = Workbook()
    if sheets:
        workbook.remove(workbook.active)
    for title, (header, rows) in sheets.items():
        # 31 characters at most, and openpyxl numbers a title that repeats.
        sheet = workbook.create_sheet(re.sub(r"[][\\/*?:\x00-\x1f]", "_", title)[:28].strip("'") or "_")
        for row_number, row in enumerate((header, *rows), start=1):
            for column, value in enumerate(map(_plain, row), start=1):
                if isinstance(value, str):
                    sheet.cell(row_number, column, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value)).data_type = "s"
                else:
                    sheet.cell(row_number, column, value)
        for cells in sheet.columns:
            cells[0].font = Font(bold=True)
            width = max(len(cell.value) if isinstance(cell.value, str) else 8 for cell in cells)
            sheet.column_dimensions[cells[0].column_letter].width = min(width + 3, 60)
        sheet.freeze_panes = "A2"
        if filters:
            sheet.auto_filter.ref = sheet.dimensions
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()
