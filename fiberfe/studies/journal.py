"""The outcomes of a study's analyses, saved as they arrive.

The journal is only ever added to, one line of JSON an analysis. A record is found by the hash of its whole input,
so it is never used for a changed model, and is still there if the change is undone.
"""

import json
import os
from pathlib import Path
from typing import Any, Literal

from fiberfe.errors import ModelError, OutputError
from fiberfe.io.output import write_output
from fiberfe.model.base import Entity, Number

HEADER = b'{"fiberfe_study_journal": 1}'


class PeakForce(Entity):
    """A member's axial force, tension positive: before a loss, at rest after a slow one, and at its peak."""

    member: str
    before: Number
    static: Number | None = None
    peak: Number
    amplification: Number | None = None
    """The peak over the static force."""


class Outcome(Entity):
    """What a study keeps of one analysis. Only `evidence` and the `joint_` fields know of the joints."""

    status: Literal["collapsed", "reached", "stalled", "failed"]
    peak_load_factor: Number | None = None
    critical_member: str | None = None
    failure_mode: str | None = None
    joint_load_factor: Number | None = None
    """At which a bolt or net section fails, if nothing else has failed before it."""
    joint_member: str | None = None
    joint_mode: str | None = None
    failure_load: Number | None = None
    """Where a member fails without a peak, or before it, as in `CaseResult`."""
    evidence: str | None = None
    collapse_time: Number | None = None
    """Of a transient case, in seconds."""
    runs: tuple[tuple[Number, Literal["collapsed", "reached", "stalled"]], ...] = ()
    """Of one that was scaled to collapse: each intensity that was tried, from the least up, and how it ended."""
    forces: tuple[PeakForce, ...] = ()
    """After a sudden loss, of the members in which they rise most."""
    messages: tuple[str, ...] = ()
    """The warnings, or why the analysis failed."""
    lasting: bool = True
    """False for an accident such as a killed process, which a resumed study tries again."""


class Journal:
    """Outcomes by their job's key. Without a path they are kept in memory alone.

    Another `kind` of outcome must say too whether it is `lasting`."""

    def __init__(self, path: Path | None, kind: type[Entity] = Outcome) -> None:
        self.path, self._kind = path, kind
        self.outcomes: dict[str, Any] = {}
        if path is not None and os.path.lexists(path):
            self._read(path)
        elif path is not None:
            write_output(path, HEADER)

    def add(self, key: str, outcome: Any) -> None:
        self.outcomes[key] = outcome
        if self.path is None or not outcome.lasting:
            return
        record = json.dumps({"key": key} | outcome.model_dump(exclude_defaults=True))
        try:
            with self.path.open("ab") as file:
                file.write(b"\n" + record.encode())  # the line end closes a record that a kill cut short
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise OutputError(f"{self.path}: cannot be written: {error.strerror or error}") from None

    def _read(self, path: Path) -> None:
        try:
            lines = path.read_bytes().splitlines() if path.is_file() and not path.is_symlink() else []
        except OSError as error:
            raise OutputError(f"{path}: cannot be read: {error.strerror or error}") from None
        if lines[:1] != [HEADER]:
            raise OutputError(f"{path}: already exists and is not a study's journal; move it or choose another folder")
        for line in lines[1:]:
            try:
                record = json.loads(line)
                key = record.pop("key")
                self.outcomes[key] = self._kind(**record)
            except (ValueError, KeyError, TypeError, AttributeError, ModelError):
                continue  # a torn record: its analysis is run again
