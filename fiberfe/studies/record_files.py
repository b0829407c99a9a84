"""Parameters whose values are earthquake records, or the seeds of storms."""

import hashlib
import json
from pathlib import Path
from typing import Any, cast

from fiberfe.io.ground.expand import ground_points, with_ground_read
from fiberfe.model.study import Study
from fiberfe.model.time_history import AXES, Axis
from fiberfe.structure.doubts import DOUBT
from fiberfe.studies.paths import Changes, Key

_GROUNDS = (("ground",), *(("ground", axis) for axis in AXES))


def is_a_record(key: Key) -> bool:
    """Whether a list of its values is a sample of what may come, and not a sweep."""
    return key[0] == "cases" and key[2:] in (*_GROUNDS, ("gusts", "seed"))


class RecordFiles:
    """Each is read once and here, as a cluster cannot read it. Samples keep the file's name."""

    def __init__(self, spec: Study, keys: dict[str, list[Key]], folder: Path) -> None:
        self._points: dict[tuple[Key, str], Any] = {}
        notes: list[str] = []
        for name, parameter in spec.parameters.items():
            for key in (key for key in keys[name] if key[0] == "cases" and key[2:] in ((), *_GROUNDS)):
                for index, value in enumerate(parameter.values or ()):
                    if len(key) == 2:
                        points = with_ground_read({"cases": {key[1]: value}}, folder)["cases"][key[1]]
                    else:
                        axis = cast(Axis, key[3]) if len(key) > 3 else None
                        points = ground_points(value, folder, f"study.parameters.{name}.values[{index}]", notes, axis)
                    self._points[key, json.dumps(value)] = points
        self._digests = {at: hashlib.sha256(json.dumps(each).encode()).hexdigest() for at, each in self._points.items()}
        self.doubts = [note for note in dict.fromkeys(notes) if note.startswith(DOUBT)]

    def spelt_out(self, changes: Changes) -> Changes:
        return _replaced(changes, self._points)

    def digested(self, changes: Changes) -> Changes:
        """Quick to hash, and different once a file is."""
        return _replaced(changes, self._digests)


def _replaced(changes: Changes, others: dict[tuple[Key, str], Any]) -> Changes:
    return tuple((key, others.get((key, json.dumps(value)), value)) for key, value in changes) if others else changes
