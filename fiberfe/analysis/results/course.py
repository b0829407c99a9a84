"""The course of one case: its runs, and what gave way between them."""

from dataclasses import dataclass, field

from fiberfe.analysis.results.result import Failure
from fiberfe.analysis.stages.plan import Kind
from fiberfe.analysis.stages.stage import StageRun
from fiberfe.analysis.system.breaks import Break
from fiberfe.analysis.system.mechanisms import Mechanism


@dataclass
class Course:
    runs: list[StageRun] = field(default_factory=list)
    """Those of the latest stage, which share one record."""
    failed_earlier: StageRun | None = None
    """The first, in a stage before that, in which something gave way."""
    failures: list[tuple[StageRun, Break, Failure]] = field(default_factory=list)
    turns: list[int] = field(default_factory=list)
    has_fallen: bool = False
    """Whether the last break left nothing that could carry the loads."""
    mechanism: Mechanism | None = None
    """What that break left."""
    trouble: str = ""

    def begin(self) -> None:
        """Another stage."""
        self.failed_earlier, self.runs = self.first_failed, []

    def note(self, run: StageRun, parts: list[tuple[Break, float]]) -> None:
        for part, factor in parts:
            factor *= run.kind is Kind.GROWING
            failure = Failure(run.last_step, factor, part.cause, part.member, part.node, part.words)
            self.failures.append((run, part, failure))

    @property
    def first_failed(self) -> StageRun | None:
        return self.failed_earlier or next((run for run in self.runs if run.has_failed), None)

    @property
    def stands(self) -> bool:
        """Whether it came to its end, and nothing failed on the way but the parts that gave way."""
        unharmed = all(run.breaking is not None or not run.has_failed for run in self.runs)
        return unharmed and self.mechanism is None and self.runs[-1].status == "reached"

    @property
    def carried_after_failure(self) -> float | None:
        """None where nothing gave way, where the path was lost, or where the load factor is no load."""
        last, first = self.runs[-1], self.failures[0][0] if self.failures else None
        if first is None or last.plan.is_driven or last.status == "stalled" or self.trouble:
            return None
        carried = 0.0
        for run in self.runs[self.runs.index(first) + 1 if first in self.runs else 0 :]:
            if run.kind is Kind.GROWING and not run.stage.origin:
                carried = max(carried, run.strength)
            if run.has_failed and run.breaking is None:
                break
        return carried
