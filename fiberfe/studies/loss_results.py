"""What a sweep of losses found. Capacities are load factors, each the lowest over the cases."""

from dataclasses import dataclass, field
from typing import Any

from fiberfe.checked_model import Model
from fiberfe.report.table import some
from fiberfe.studies.results import Sample, sample_of

SUMMARY_FORMAT = 1


@dataclass(frozen=True)
class Loss:
    """The structure without one `member`; or with all, where that is None."""

    member: str | None
    status: str
    capacity: float | None
    """None where a case did not end in a failure, so that it is not known."""
    share: float | None
    """Of the whole structure's capacity."""
    case: str
    critical_member: str | None
    failure_mode: str | None
    capacities: dict[str, float | None]
    """By case."""
    messages: tuple[str, ...]
    """The warnings of `case`, or why it could not be analysed."""


@dataclass(frozen=True)
class LossResult:
    """`losses` are ranked: first those that are not known, and then from the least capacity up."""

    title: str
    basis: str
    intact: Loss
    losses: list[Loss]
    warnings: list[str]
    analysed: int = field(default=0, compare=False)
    """The analyses that were run this time, and not taken from the journal."""

    def summary(self) -> dict[str, Any]:
        """What `fiberfe loss --json` prints."""
        intact, *losses = (vars(each) | {"messages": list(each.messages)} for each in (self.intact, *self.losses))
        found = {"intact": intact, "losses": losses, "warnings": self.warnings}
        return {"format": SUMMARY_FORMAT, "title": self.title, "basis": self.basis} | found


def ranked(model: Model, intact: Sample, samples: dict[str, Sample], warnings: list[str], analysed: int) -> LossResult:
    def loss(member: str | None, sample: Sample) -> Loss:
        share = sample.capacity / intact.capacity if intact.capacity and sample.capacity is not None else None
        by_case = {case: sample_of(0, {}, {case: each}, True).capacity for case, each in sample.outcomes.items()}
        how = sample.case, sample.critical_member, sample.failure_mode
        return Loss(member, sample.status, sample.capacity, share, *how, by_case, sample.outcomes[sample.case].messages)

    losses = [loss(member, sample) for member, sample in samples.items()]
    losses.sort(key=lambda each: -1.0 if each.capacity is None else each.capacity)
    if intact.capacity is None:
        warnings = [
            *warnings,
            f"the whole structure has no known capacity in case {intact.case}, so there are no shares",
        ]
    if unknown := [str(each.member) for each in losses if each.capacity is None]:
        warnings = [*warnings, f"what is left is not known, and may be the least, without {some(unknown)}"]
    return LossResult(model.title, model.basis, loss(None, intact), losses, warnings, analysed)
