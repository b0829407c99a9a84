"""One wire at one node as spans and strings, in the places where they hang at rest. In N and mm."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import asinh, hypot, sqrt

import numpy as np

from fiberfe.loads.catenary import Catenary
from fiberfe.loads.weather import DOWN
from fiberfe.loads.wires import Hung
from fiberfe.materials.steel import UNIT_WEIGHT
from fiberfe.model.weather import MOST_SPANS, SIDES, Side
from fiberfe.structure.lattice import unit

USUAL_COUNTS = range(5, 21)
"""Of the spans up to a dead end, where that is not given. Sections of such lengths have about the highest peaks."""
GRAVITY = 1e9 * UNIT_WEIGHT
"""In N/kg."""
_NEAR_ENDLESS = 0.99
_SWINGING = 1 / 3
"""Of a string's mass, which moves with its clamp as it swings about its top. A cable has half at each end."""


@dataclass(frozen=True, eq=False)
class Piece:
    """A span of the whole bundle, or a string."""

    nodes: tuple[str, str]
    length: float
    """Unstressed."""
    weight: float
    """Of what counts as its mass. It is per that length, like `load`."""
    load: np.ndarray
    mean_tension: float | None = None
    side: Side | None = None
    """None for a string."""
    order: int = 0
    """How many spans lie between it and the tower."""


@dataclass
class Run:
    """`factor` is that of the wire's load set. It multiplies the bundle, and so the forces but not the movements."""

    hung: Hung
    node: str
    broken: Side | None
    factor: float
    label: str
    """What the names of its nodes and members begin with."""
    is_blown: bool
    """Whether a wind will swing it from where it hangs at rest."""
    points: dict[str, np.ndarray] = field(default_factory=dict)
    anchors: list[str] = field(default_factory=list)
    pieces: dict[str, Piece] = field(default_factory=dict)
    clamps: dict[str, str] = field(default_factory=dict)
    """By the node that holds the wire at each tower, the node that holds its insulator."""

    @property
    def wires(self) -> float:
        return self.factor * self.hung.wire.bundle

    @property
    def stiffness(self) -> float:
        """EA of the bundle, which its strings are taken to have too."""
        return self.wires * self.hung.stiffness

    @property
    def weight_on_node(self) -> float:
        """Of the insulator's mass that no string has."""
        return self.factor * self.hung.insulator_weight * (1 - 2 * _SWINGING * bool(self.hung.string))

    @property
    def side_left(self) -> Side:
        """By its break."""
        return "back" if self.broken == "ahead" else "ahead"

    @property
    def time_of_fall(self) -> float:
        """For a kink to cross the span that a break leaves. By then that has fallen, and has been caught."""
        hung, side = self.hung, self.side_left
        return hung.spans[side] * sqrt(hung.weight / (1000 * GRAVITY * hung.tension_left(side, self.count(side))))

    def count(self, side: Side) -> int:
        """Of its spans. Beyond a whole wire's first, and beyond the span that breaks, nothing moves much.

        But a wind swings the next strings too. Held fast there, the wire would hand those towers some of its load."""
        hung = self.hung
        if self.broken is None and hung.string and self.is_blown:
            return 2
        if self.broken in (None, side) or not hung.string:
            return 1
        if hung.wire.spans_to_dead_end:
            return hung.wire.spans_to_dead_end
        enough = _NEAR_ENDLESS * hung.tension_left(side, MOST_SPANS)
        return next((count for count in USUAL_COUNTS if hung.tension_left(side, count) >= enough), USUAL_COUNTS[-1])

    def hang(self, place: np.ndarray) -> None:
        """From the forces that the static loads put on the node, which is at `place`."""
        hung, clamp = self.hung, self.node
        pulls = {side: hung.pull(side, hung.tension(side)) for side in SIDES}
        if hung.string:
            clamp = f"{self.label}: clamp"
            place = self.points[clamp] = place + self._string(
                f"{self.label}: string", self.node, clamp, pulls["ahead"] + pulls["back"]
            )
        self.clamps[clamp] = self.node
        for side, pull in pulls.items():
            self._go_on(side, clamp, place, pull)

    def first_span(self, side: Side) -> str:
        return next(name for name, piece in self.pieces.items() if piece.side == side)

    def insulator_loads(self) -> Iterator[tuple[str, np.ndarray]]:
        half = self.factor * self.hung.insulator_weight / 2 * DOWN
        for clamp, top in self.clamps.items():
            yield top, half
            yield clamp, half + self.factor * self.hung.insulator_wind()

    def _go_on(self, side: Side, clamp: str, place: np.ndarray, pull: np.ndarray) -> None:
        hung, count = self.hung, self.count(side)
        load, span, tension = hung.weight * DOWN + hung.wind(side), hung.spans[side], hung.tension(side)
        level = Catenary(hung.stiffness, float(np.linalg.norm(load))).length(hung.ruling_span(side), tension)
        onward = tension * hung.along(side) + load * level / 2
        for order in range(count):
            name = f"{self.label}: {side} {order + 1}"
            length, chord, mean = _catenary(pull, load, hung.stiffness, span * hung.along(side))
            far = f"{name}, clamp"
            place = self.points[far] = place + chord
            weight, loads, mean = self.wires * hung.weight, self.wires * load, self.wires * mean
            self.pieces[name] = Piece((clamp, far), length, weight, loads, mean, side, order)
            if order + 1 == count:
                self.anchors.append(far)
                return
            top, hanging = f"{name}, tower", onward - (pull - load * length)
            self.points[top] = place - self._string(f"{name}, string", top, far, hanging, order + 1)
            self.anchors.append(top)
            self.clamps[far] = top
            clamp, pull, span = far, onward, hung.ruling_span(side)

    def _string(self, name: str, top: str, clamp: str, pull: np.ndarray, order: int = 0) -> np.ndarray:
        """The way from its top to its clamp, under the `pull` of one wire. Each end has half of its weight."""
        hung, weight = self.hung, self.factor * self.hung.insulator_weight
        force = self.wires * pull + weight / 2 * DOWN + self.factor * hung.insulator_wind()
        self.pieces[name] = Piece(
            (top, clamp), hung.string, 2 * _SWINGING * weight / hung.string, np.zeros(3), order=order
        )
        return hung.string * (unit(force) if force.any() else DOWN)


def _catenary(
    pull: np.ndarray, load: np.ndarray, stiffness: float, span: np.ndarray
) -> tuple[float, np.ndarray, float]:
    """The unstressed length, chord and mean tension of a wire that starts with this pull and ends level with `span`.

    The load is square to the span, so the tension has a constant part that is square to the load."""
    from scipy.optimize import brentq

    size, reach = float(np.linalg.norm(load)), float(np.linalg.norm(span))
    first = float(pull @ load) / size
    across = pull - first * load / size
    constant = float(np.linalg.norm(across))

    def chord(length: float) -> np.ndarray:
        last = first - size * length
        hanging = across * (asinh(first / constant) - asinh(last / constant))
        hanging += load / size * (hypot(constant, first) - hypot(constant, last))
        return hanging / size + (pull - load * length / 2) * length / stiffness

    length = brentq(lambda length: chord(length) @ span - reach**2, reach / 2, 1e3 * reach)
    ends = [v * hypot(constant, v) + constant**2 * asinh(v / constant) for v in (first, first - size * length)]
    return length, chord(length), (ends[0] - ends[1]) / (2 * size * length)
