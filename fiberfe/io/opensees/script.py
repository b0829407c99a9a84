"""OpenSees commands, and their text in Python or Tcl."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fiberfe.structure.geometry import SHORTEST_SPAN, any_y_axis


class Bowed(NamedTuple):
    """A coordinate, and what the script's variable `bow` adds to it."""

    straight: float
    offset: float


Value = int | float | str | Bowed | list[float]


@dataclass
class Command:
    name: str
    values: list[Value]
    body: list["Command"] | None = None
    """What Tcl wants in braces after it."""
    remark: str = ""


@dataclass
class Script:
    """Gives out tags, and defines each material once."""

    is_tcl: bool
    transform: str
    commands: list[Command] = field(default_factory=list)
    positions: dict[int, np.ndarray] = field(default_factory=dict)
    _counts: Counter[str] = field(default_factory=Counter)
    _materials: dict[tuple[Value, ...], int] = field(default_factory=dict)

    def add(self, name: str, *values: Value, body: list[Command] | None = None, remark: str = "") -> None:
        self.commands.append(Command(name, list(values), body, remark))

    def tag(self, kind: str) -> int:
        self._counts[kind] += 1
        return self._counts[kind]

    def node(self, point: np.ndarray, bow: np.ndarray | None = None, remark: str = "") -> int:
        tag = self.tag("node")
        self.positions[tag] = point
        offsets = np.zeros(3) if bow is None else bow
        self.add("node", tag, *map(Bowed, point.tolist(), offsets.tolist()), remark=remark)
        return tag

    def material(self, kind: str, *values: Value) -> int:
        if (kind, *values) not in self._materials:
            self._materials[kind, *values] = self.tag("material")
            self.add("uniaxialMaterial", kind, self._materials[kind, *values], *values)
        return self._materials[kind, *values]

    def axes(self, z_axis: np.ndarray) -> int:
        tag = self.tag("axes")
        self.add("geomTransf", self.transform, tag, *z_axis.tolist())
        return tag

    def element(self, kind: str, first: int, second: int, *values: Value, remark: str = "") -> None:
        self.add("element", kind, self.tag("element"), first, second, *values, remark=remark)

    def fibers(self, torsion: float, fibers: list[list[Value]], remark: str) -> int:
        """Each fiber is its y, z, area and material."""
        tag = self.tag("section")
        self.add(
            "section", "Fiber", tag, "-GJ", torsion, body=[Command("fiber", each) for each in fibers], remark=remark
        )
        if not self.is_tcl:
            self.add("beamIntegration", "Legendre", tag, tag, 3)
        return tag

    def fiber_beam(self, first: int, second: int, section: int, axes: int, remark: str = "") -> None:
        self.element(
            "dispBeamColumn", first, second, *((3, section, axes) if self.is_tcl else (axes, section)), remark=remark
        )

    def stiff_beam(self, first: int, second: int, area: float, inertia: float, modulus: float) -> None:
        """Rigid links do not follow large rotations in OpenSees, and corotational beams do."""
        axes = self.axes(any_y_axis(self.positions[second] - self.positions[first]))
        self.element("elasticBeamColumn", first, second, area, modulus, modulus / 2.6, *[inertia] * 3, axes)

    def arm(self, node: int, point: np.ndarray, area: float, inertia: float, modulus: float) -> int:
        """A node at a point that moves as one with another node."""
        if np.linalg.norm(point - self.positions[node]) < 100 * SHORTEST_SPAN:
            return node
        end = self.node(point)
        self.stiff_beam(node, end, area, inertia, modulus)
        return end

    def springs(self, first: int, second: int, materials: dict[int, int], x: np.ndarray, y: np.ndarray) -> None:
        """`materials` are by direction, from 1."""
        orientation = [*x.tolist(), *y.tolist()]
        self.element(
            "zeroLength", first, second, "-mat", *materials.values(), "-dir", *materials, "-orient", *orientation
        )

    def analysis(self, kind: str, *integrator: Value) -> None:
        self.add("constraints", "Transformation")
        self.add("numberer", "RCM")
        self.add("system", "UmfPack")
        self.add("test", "NormDispIncr", 1e-5, 30)
        self.add("algorithm", "Newton")
        self.add("integrator", *integrator)
        self.add("analysis", kind)

    def lines(self) -> Iterator[str]:
        for command in self.commands:
            remark = f"{' ;' if self.is_tcl else '  '}# {plain_text(command.remark)}" if command.remark else ""
            if self.is_tcl and command.body is not None:
                yield from [f"# {plain_text(command.remark)}"] * bool(remark)
                yield from (f"{self._text(command)} {{", *(f"    {self._text(each)}" for each in command.body), "}")
            else:
                yield from (self._text(command) + remark, *map(self._text, command.body or ()))

    def _text(self, command: Command) -> str:
        words = [self._word(value) for value in command.values]
        return " ".join([command.name, *words]) if self.is_tcl else f"ops.{command.name}({', '.join(words)})"

    def _word(self, value: Value) -> str:
        if isinstance(value, Bowed):
            straight, offset = self._word(value.straight), self._word(round(value.offset, 9))
            if not float(offset):
                return straight
            return f"[expr {{{straight} + $bow * {offset}}}]" if self.is_tcl else f"{straight} + bow * {offset}"
        if isinstance(value, list):
            words = map(self._word, value)
            return f"{{{' '.join(words)}}}" if self.is_tcl else f"*[{', '.join(words)}]"
        if isinstance(value, str):
            return value if self.is_tcl else f'"{value}"'
        return str(value) if isinstance(value, int) else repr(float(f"{value:.12g}") + 0.0)


def plain_text(text: str) -> str:
    """A user's name, without whatever could end a comment or a string in either language."""
    return re.sub(r"[^A-Za-z0-9 _.,:/+()'=-]", "?", text).replace("coding", "c?ding")
