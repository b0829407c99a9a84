"""A job, and its structure on one mesh."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from fiberfe.analysis.imperfections.shape import Imperfections, Shape
from fiberfe.analysis.linear.first_order import FirstOrder
from fiberfe.analysis.mesh.mesh import Mesh
from fiberfe.analysis.progress import Progress
from fiberfe.analysis.system.assembly import Assembly
from fiberfe.analysis.system.breaks import Breaks, JointStrengths
from fiberfe.analysis.system.condition import Condition, spans_of_members
from fiberfe.analysis.system.loads import Loads, case_loads
from fiberfe.analysis.system.mechanisms import check_stability
from fiberfe.analysis.system.remains import Remains
from fiberfe.model.cases import NONLINEAR
from fiberfe.structure.resolved import Structure
from fiberfe.structure.sequence import changes_of


@dataclass(frozen=True)
class Job:
    """`names` are a case and those that follow from it."""

    structure: Structure
    names: list[str]
    is_design: bool
    threads: int
    progress: Progress | None
    should_stop: Callable[[], bool]
    joint_strengths: Callable[[tuple[tuple[str, str], ...]], JointStrengths | None]
    """Of these joints, each a member and a node; None where they are unbreakable."""

    @property
    def searches(self) -> bool:
        first = self.structure.cases[self.names[0]]
        return first.analysis in NONLINEAR and first.imperfections == "search"


class DiscretisedModel:
    """`remains` may come from another mesh of the same structure, which has then been found stable."""

    def __init__(
        self, job: Job, fineness: np.ndarray, remains: Remains | None = None, pieces: Mapping[int, int] | None = None
    ) -> None:
        self.fineness, self._job, self._cases = fineness, job, job.structure.cases
        self.assembly = Assembly(Mesh(job.structure, fineness, pieces), job.threads)
        self.remains = remains or Remains(job.structure, check_stability(self.assembly))
        self.idle = self.remains.idle(Condition())
        is_nonlinear = self._cases[job.names[0]].analysis in NONLINEAR
        self.imperfections = Imperfections(self.assembly.mesh, defaults=is_nonlinear, leans=job.searches)
        mesh = self.assembly.mesh
        lengths = self.imperfections.lengths.length[mesh.spans.span]
        self.euler_loads = mesh.euler_loads(lengths)[: mesh.beam_count]
        """By element of a beam, over its free length."""
        self._loads: dict[str, tuple[Loads, Loads]] = {}
        self._breaks: dict[bool, Breaks] = {}

    def breaks(self, name: str) -> Breaks:
        return self.breaks_of(self._cases[name].joint_failure)

    def breaks_of(self, joints_fail: bool) -> Breaks:
        if joints_fail not in self._breaks:
            bolted = self.assembly.mesh.connectors if joints_fail else ()
            joints = tuple((str(each.member), each.bolted_at) for each in bolted if each.bolted_at)
            self._breaks[joints_fail] = Breaks(self.assembly, self._job.joint_strengths(joints) if joints else None)
        return self._breaks[joints_fail]

    def first_condition(self, name: str) -> Condition:
        """Of a case that follows no other."""
        absent = changes_of(self._job.structure)[name].absent
        return self.remains.completed(Condition(spans_of_members(self.assembly.mesh, absent)))

    def loads(self, name: str) -> tuple[Loads, Loads]:
        """The constant and the growing ones."""
        if name not in self._loads:
            found = case_loads(self.assembly, self._cases[name])
            for loads in found:
                self.idle.refuse_moments(self.assembly, loads)
            self._loads[name] = found
        return self._loads[name]

    def guess(self, name: str) -> Shape:
        """From a case's growing loads. Call it while the structure is still straight."""
        growing = self.loads(name)[1]
        return self.imperfections.guess(self.assembly, FirstOrder(self.assembly, self.idle).with_plain_bars(growing))

    def build(self, shape: Shape) -> None:
        self.imperfections.apply(shape, self.assembly)
        if self.assembly.mesh.structure.links:  # their loads move with their tips
            self._loads.clear()
