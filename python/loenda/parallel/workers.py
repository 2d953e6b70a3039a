"""Tasks on any `concurrent.futures.Executor`, each of which yields exactly one result.

A task leaves `_running` before its outcome is looked at, and is then either reported or submitted
again, never both. So a lost worker can cost time, but cannot lose or repeat a result.
"""

from __future__ import annotations

import contextlib
import pickle
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from typing import TYPE_CHECKING, Any, TypeAlias

from loenda.errors import EngineError
from loenda.parallel import envelope, store
from loenda.runtime.child import Child, ChildDiedError, pack
from loenda.runtime.deadline import NEVER, POLL, Deadline
from loenda.runtime.threads import starting_a_thread

if TYPE_CHECKING:
    from distributed import Client

Where: TypeAlias = "Executor | Client | str | None"
ATTEMPTS = 5  # a task that has lost this many workers is taken to be what kills them


class Workers:
    """One job on an executor of which nothing is known.

    Such an executor cannot address a worker, so a task goes out bare, and is sent again with the
    job if its worker turns out not to have that. Nothing is left where it could outlast us.
    """

    deaths: tuple[type[Exception], ...] = (ChildDiedError,)
    keep_their_place = False  # whether a task always reaches the copy of the job that suits it
    share_our_memory = True  # whether one limit holds for them and this process together

    def __init__(self, executor: Executor, width: int) -> None:
        self.executor = executor
        self.width = width  # how many tasks can run at once
        self.sharing = width  # how many of those share one limit on memory
        self.memory: int | None = None  # the workers' own such limit, in bytes
        self.key = f"loenda-{uuid.uuid4().hex}"
        self._running: dict[Future[bytes], tuple[Any, int]] = {}

    def __len__(self) -> int:
        """The number of tasks that are submitted and not yet reported."""
        return len(self._running)

    def start(self, job: store.Job) -> None:
        """Set the job that all tasks belong to."""
        self.packed = pack(job)

    def submit(self, task: object, attempt: int = 1, packed: bytes | None = None) -> None:
        """Start a task."""
        self._running[self._send(store.run, self.key, task, packed)] = task, attempt

    def finished(self, *others: Future[Any]) -> Iterator[tuple[Any, Any]]:
        """Wait a moment or until one of `others` ends, and give each ended task with its result."""
        for future in wait([*self._running, *others], POLL, FIRST_COMPLETED).done - {*others}:
            task, attempt = self._running.pop(future)
            try:
                result = envelope.unseal(self._reply(future))
            except store.NotHereError:
                self.submit(task, attempt, self.packed)
            except self.deaths as error:
                if attempt == ATTEMPTS:
                    raise EngineError(f"one task lost {attempt} workers; last, {error}") from error
                self.submit(task, attempt + 1)
            else:
                yield task, result

    def _send(self, function: Callable[..., Any], *arguments: object) -> Future[bytes]:
        call = envelope.seal(function, *arguments)
        try:
            # Dask would take two equal calls for one. Unpickling ignores what follows a pickle.
            return self.executor.submit(pickle.loads, call + uuid.uuid4().bytes)
        except Exception as error:
            raise self.failure(error) from error

    def _reply(self, future: Future[bytes]) -> bytes:
        """A task's own errors are inside its reply. Those raised here come from the worker."""
        try:
            return future.result()
        except self.deaths:
            raise
        except (BrokenExecutor, CancelledError, OSError) as error:
            raise self.failure(error) from error
        except Exception as error:
            raise EngineError(
                f"every worker needs this version of loenda, {envelope.build()}, "
                f"but {self.unfit()} does not have it: {error}"
            ) from error

    def unfit(self) -> str:
        """Names a worker that cannot open our envelopes, as well as can be done."""
        return "one"

    def failure(self, error: BaseException) -> EngineError:
        """The error to raise when the executor itself has failed."""
        return EngineError(f"the executor stopped before the work was done: {error!r}")

    def close(self) -> None:
        """Cancel what is left and free the workers' memory. The executor stays its owner's."""
        for future in self._running:
            future.cancel()
        store.release(self.key)
        with contextlib.suppress(EngineError):  # a worker that this misses lets go when idle
            for _ in range(self.width):
                self._send(store.release, self.key)


class Threads(Workers):
    """Threads of our own, for a job that releases the interpreter's lock."""

    keep_their_place = True

    def __init__(self, jobs: int) -> None:
        super().__init__(ThreadPoolExecutor(jobs, "loenda"), jobs)

    def start(self, job: store.Job) -> None:
        super().start(job)
        store.install(self.key, self.packed)

    def _send(self, function: Callable[..., Any], *arguments: object) -> Future[bytes]:
        with starting_a_thread():
            return self.executor.submit(pickle.loads, envelope.seal(function, *arguments))

    def close(self) -> None:
        store.release(self.key)
        self.executor.shutdown(cancel_futures=True)


class Processes(Threads):
    """Spawned processes of our own, each attended by a thread."""

    def start(self, job: store.Job) -> None:
        super().start(_InChild(pack(job)))


class _InChild(store.Job):
    def __init__(self, packed: bytes) -> None:
        self._packed = packed
        self._child: Child | None = None

    def __call__(self, task: Any, deadline: Deadline) -> Any:
        self._child = self._child or Child("a worker", self._packed)
        return self._child.call(task, NEVER, deadline=deadline)  # a signal cancels the child

    def close(self) -> None:
        if self._child is not None:
            self._child.close()
