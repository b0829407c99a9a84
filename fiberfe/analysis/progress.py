"""What a caller is told while an analysis runs."""

from collections.abc import Callable
from typing import Self

Progress = Callable[[str, int, float], None]
"""Is told the case, the step and the load factor."""


class Running(str):
    """A case's name. `trial` says in words which of its runs this is, and is empty for the main one."""

    trial: str
    time: float | None = None
    """How far a transient case has come, in seconds."""

    def __new__(cls, name: str, trial: str = "") -> Self:
        running = super().__new__(cls, name)
        running.trial = trial
        return running
