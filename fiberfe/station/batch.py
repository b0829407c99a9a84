"""Rounds of analyses on one set of workers, of which only those that the journal lacks are run."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Protocol, Self

from fiberfe._blas import one_blas_thread
from fiberfe._version import __version__
from fiberfe.errors import FiberfeError
from fiberfe.model.base import Entity
from fiberfe.studies.batch import check_workers, process_count
from fiberfe.studies.journal import Journal
from fiberfe.studies.workers import cluster_client, one_at_a_time, process_pool

Found = dict[str, Any]
Progress = Callable[[str, int, int], None]


class Task(Protocol):
    @property
    def key(self) -> str | None:
        """A hash of all that it depends on; None where what it finds is too large to keep."""

    def run(self) -> Found: ...


class _Record(Entity):
    found: Found
    lasting: bool = True


class Batch:
    """A context, within which the workers last from round to round. `analysed` counts the tasks that were run."""

    def __init__(
        self,
        journal: Path | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
    ) -> None:
        check_workers(workers, scheduler)
        self._path, self._processes, self._scheduler = journal, process_count(workers), scheduler
        self._progress, self._stack = progress or (lambda *_: None), ExitStack()
        self._executor: Any = None
        self.analysed = 0

    def __enter__(self) -> Self:
        self._journal = Journal(self._path, _Record)
        self._stack.enter_context(one_blas_thread())  # or the samples would depend on the machine's cores
        return self

    def __exit__(self, *error: Any) -> None:
        self._stack.__exit__(*error)

    def run(self, stage: str, tasks: Sequence[Task]) -> list[Found]:
        """What each task finds, in their order."""
        keys, kept = [task.key for task in tasks], self._journal.outcomes
        found = {k: kept[key].found for k, key in enumerate(keys) if key is not None and key in kept}
        self._progress(stage, len(found), len(tasks))
        for index, outcome in self._finished({k: task for k, task in enumerate(tasks) if k not in found}):
            found[index], self.analysed = outcome, self.analysed + 1
            if (key := keys[index]) is not None:
                self._journal.add(key, _Record(found=outcome))
            self._progress(stage, len(found), len(tasks))
        return [found[index] for index in range(len(tasks))]

    def remembered(self, key: str, find: Callable[[], Found]) -> Found:
        """For work of several rounds, which need not be gone through again once it is whole."""
        if key not in self._journal.outcomes:
            self._journal.add(key, _Record(found=find()))
        return self._journal.outcomes[key].found

    def _finished(self, tasks: dict[int, Task]) -> Iterator[tuple[int, Found]]:
        if not tasks or (self._scheduler is None and self._processes == 1):
            yield from ((index, _run(task, __version__)) for index, task in tasks.items())
            return
        if self._executor is None and self._scheduler is not None:
            self._executor = self._stack.enter_context(cluster_client(self._scheduler)).get_executor(pure=False)
        elif self._executor is None:
            self._executor = self._stack.enter_context(process_pool(self._processes))
        try:
            running = {self._executor.submit(_run, task, __version__): index for index, task in tasks.items()}
            yield from ((running[future], future.result()) for future in as_completed(running))
        except BrokenProcessPool:
            raise FiberfeError("a worker died, perhaps for want of memory; run it again with fewer workers") from None


def _run(task: Task, version: str) -> Found:
    if version != __version__:
        raise FiberfeError(f"a worker has fiberfe {__version__}, and the work was started with {version}")
    with one_at_a_time, one_blas_thread():
        return task.run()
