"""The ropes that apply pulls: their names, and where they are anchored."""

import numpy as np

from fiberfe.checked_model import Model
from fiberfe.model.ropes import Rope
from fiberfe.report.framing import size_of
from fiberfe.report.numbers import short
from fiberfe.station.programme.body import Body
from fiberfe.station.programme.loads import unused
from fiberfe.station.programme.lumping import Pull

TOWER_DISTANCE, JACK_DISTANCE = 2.0, 100.0
"""Assumed, in sizes of the structure. The second stands for a jack that keeps its direction."""
_HEADROOM = 0.1
"""Of a tower's height. A lower node is too near the floor for a rope to be anchored there."""


class Anchors:
    """A node that two cases pull the same way has one rope for both. `distance` is in the model's unit."""

    def __init__(self, model: Model, body: Body | None, distance: float | None) -> None:
        self._model, self._is_given, unit = model, distance is not None, model.units.length_in_mm
        self._floor = None if body is None else body.floor / unit
        self._size = size_of(np.array(list(model.nodes.values())))
        assumed = (JACK_DISTANCE if body is None else TOWER_DISTANCE) * self._size
        self.distance = float(f"{assumed:.2g}") if distance is None else distance
        self.ropes: dict[str, Rope] = dict(model.ropes)
        self._names: dict[tuple, str] = {}

    def rope_for(self, pull: Pull) -> str:
        if (key := (pull.node, *pull.direction.round(9).tolist())) not in self._names:
            point, length = np.array(self._model.nodes[pull.node]), self.distance
            if self._floor is not None and pull.direction[2] == -1 and point[2] - self._floor > _HEADROOM * self._size:
                length = point[2] - self._floor
            self._names[key] = name = unused(f"{pull.node}/{_heading(pull.direction)}", self.ropes)
            self.ropes[name] = Rope(node=pull.node, anchor=((point + length * pull.direction).round(9) + 0.0).tolist())
        return self._names[key]

    def described(self) -> str:
        far = f"{short(self.distance)} {self._model.units.length} from its node"
        far += "" if self._is_given else ", which is assumed (--distance sets it)"
        if self._floor is None:
            return f"Each rope is anchored {far}." + " So long a rope stands for a jack." * (not self._is_given)
        floor = f"z = {short(self._floor)} {self._model.units.length}"
        return (
            f"A level rope is anchored {far}. One that pulls down is assumed to be anchored on the floor, at {floor}."
        )


def _heading(direction: np.ndarray) -> str:
    x, y, z = direction
    if np.count_nonzero(direction) == 1:
        return ("up" if z > 0 else "down") if z else f"{'+' if x + y > 0 else '-'}{'x' if x else 'y'}"
    return "pull" if z else f"{np.degrees(np.arctan2(y, x)) % 360:.0f}deg"
