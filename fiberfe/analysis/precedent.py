"""What the search of a case has found, as a start for that of a structure which differs a little."""

from dataclasses import dataclass

import numpy as np

from fiberfe.analysis.attempts import Attempt
from fiberfe.analysis.discretised import DiscretisedModel
from fiberfe.analysis.imperfections.shape import Shape


@dataclass(frozen=True)
class Precedent:
    """It holds nothing of the run itself, so that many can be kept."""

    fineness: np.ndarray
    shape: Shape
    failure: tuple[str | None, str | None]
    """The critical member, and the limit that it reaches if that is no peak."""
    spans: list[tuple[str, ...]]
    crookedness: np.ndarray

    @classmethod
    def of(cls, attempt: Attempt) -> "Precedent":
        model = attempt.model
        return cls(model.fineness, attempt.shape, failure_of(attempt), _spans(model), model.imperfections.crookedness)

    def shape_for(self, model: DiscretisedModel, given: Shape) -> Shape | None:
        """Its senses where the model leaves them open. None unless that has the same spans, and leans as much."""
        own = model.imperfections
        if self.spans != _spans(model) or not np.array_equal(self.crookedness, own.crookedness):
            return None
        sizes = np.linalg.norm(self.shape.bows, axis=1, keepdims=True)
        bows = np.abs(own.sizes)[:, None] * self.shape.bows / np.where(sizes, sizes, 1)
        bows = np.where(own.open_bow[:, None] & (sizes > 0), bows, given.bows)
        return Shape(bows, np.where(own.open_twist, self.shape.twists, given.twists), self.shape.shifts)


def failure_of(attempt: Attempt) -> tuple[str | None, str | None]:
    stage = attempt.run.stage
    element = stage.watch.critical_element() if stage.limit is None else stage.limit.element
    return attempt.model.assembly.mesh.member_name(element), stage.limit.cause if stage.limit else None


def _spans(model: DiscretisedModel) -> list[tuple[str, ...]]:
    structure = model.assembly.mesh.structure
    return [tuple(structure.points), *((name, each.type, *each.nodes) for name, each in structure.members.items())]
