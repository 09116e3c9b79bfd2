"""Independent tasks on any `concurrent.futures.Executor`, with local threads as the default."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any, Self, TypeVar

from prefloc.checks import as_whole

Result = TypeVar("Result")


def thread_count(threads: int | None) -> int:
    """The threads asked for, or one for each core that this process may use."""
    if threads is None:
        usable = getattr(os, "sched_getaffinity", None)
        return len(usable(0)) if usable else os.cpu_count() or 1
    return as_whole("threads", threads, least=1)


class Workers:
    """Runs `function(shared, task)` for many tasks, where `shared` is large and read-only."""

    def __init__(self, executor: Executor | None = None, threads: int | None = None) -> None:
        self._owned = executor is None
        self._executor = executor or ThreadPoolExecutor(thread_count(threads))
        # Dask's executor hides its client, the only way to leave data on the workers.
        self._dask_client = getattr(executor, "_client", None)
        self._sent: dict[int, tuple[object, object]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._sent.clear()
        if self._owned:
            self._executor.shutdown(cancel_futures=True)

    def map(
        self, function: Callable[[Any, Any], Result], shared: object, tasks: Iterable[object]
    ) -> Iterator[Result]:
        """Yield the results in the tasks' order, whichever finishes first."""
        handle = self._handle(shared)
        futures = [self._executor.submit(function, handle, task) for task in tasks]
        try:
            for future in futures:
                yield future.result()
        finally:
            for future in futures:
                future.cancel()

    def _handle(self, shared: object) -> object:
        if self._dask_client is None:
            return shared
        if id(shared) not in self._sent:
            # A task's result, unlike scattered data, is rebuilt if the workers holding it are lost.
            self._sent[id(shared)] = shared, self._dask_client.submit(_Parcel(shared), pure=False)
        return self._sent[id(shared)][1]


class _Parcel:
    """Carries a value to Dask whole: as an argument, its tuples and lists would be taken apart."""

    def __init__(self, content: object) -> None:
        self.content = content

    def __call__(self) -> object:
        return self.content
