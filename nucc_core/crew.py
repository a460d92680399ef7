"""Threads that work beside the caller's."""

import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from contextvars import ContextVar, copy_context
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, Self, TypeVar

# A job with less output than this is not worth a second thread.
_LEAST_BYTES = 2_200_000
# Beyond this many, threads only wait for the memory and the interpreter.
_MAX_THREADS = 4

Result = TypeVar("Result")
_HELPERS: ContextVar[ThreadPoolExecutor | None] = ContextVar("helpers", default=None)


@dataclass(eq=False)
class _Task(Generic[Result]):
    work: Callable[[], Result]
    future: Future[Result]


class Crew:
    """A context that shares work among the caller and helper threads, and leaves none behind.

    A crew within another has the same helpers, so there are never more threads than cores.
    """

    def __init__(self, job_bytes: float) -> None:
        self.size = 1 if job_bytes < _LEAST_BYTES else min(os.cpu_count() or 1, _MAX_THREADS)
        """With the caller, who if alone does each piece when it is asked for."""
        self._tasks: deque[_Task[Any]] = deque()
        self._exits = ExitStack()

    def __enter__(self) -> Self:
        if self.size > 1 and _HELPERS.get() is None:
            helpers = self._exits.enter_context(ThreadPoolExecutor(self.size - 1))
            self._exits.callback(_HELPERS.reset, _HELPERS.set(helpers))
        return self

    def __exit__(self, *_: object) -> None:
        with self._exits:
            wait([task.future for task in self._tasks if not task.future.cancel()])

    def start(self, work: Callable[[], Result]) -> Callable[[], Result]:
        """Call what this returns once, to get the work's result or its error."""
        helpers = _HELPERS.get()
        if self.size == 1 or helpers is None:
            return work
        self._tasks.append(task := _Task(work, helpers.submit(copy_context().run, work)))
        return partial(self._finish, task)

    def _finish(self, task: _Task[Result]) -> Result:
        """The caller does what no helper has begun, so a crew within a helper cannot hang."""
        for other in (task, *self._tasks):
            if task.future.done():
                break
            if other.future.cancel():
                other.future = Future()
                other.future.set_result(other.work())
        self._tasks.remove(task)
        return task.future.result()
