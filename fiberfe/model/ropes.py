"""The ropes of a test."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from pydantic import AfterValidator

from fiberfe.model.base import Entity, Name, Number, Vector


def _check_tension(force: float) -> float:
    if force < 0:
        raise ValueError("a rope cannot push; to load the node the other way, give it another rope")
    return force


RopeTension = Annotated[Number, AfterValidator(_check_tension)]


class Rope(Entity):
    """Pulls a `node` toward a fixed `anchor`, wherever the node has moved to. Cases and load sets give its force."""

    node: Name
    anchor: Vector

    if TYPE_CHECKING:

        def __init__(self, *, node: str, anchor: Sequence[float]) -> None: ...
