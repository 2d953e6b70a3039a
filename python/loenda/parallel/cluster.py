"""Workers on a dask.distributed cluster.

We give the scheduler only tasks, which it forgets when their client is gone. A plugin would stay
after a client that was killed, and be handed to everyone's new workers.
"""

from __future__ import annotations

import asyncio
import contextlib
import logging
import pickle
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, InvalidStateError, wait
from typing import Any

from distributed import Client, KilledWorker
from distributed.cfexecutor import ClientExecutor
from distributed.comm.addressing import get_address_host_port

from loenda.errors import EngineError, InputError, TimeLimitError
from loenda.parallel import envelope, store
from loenda.parallel.workers import Workers
from loenda.runtime.deadline import NEVER, POLL, Deadline
from loenda.runtime.threads import starting_a_thread

CONNECT_SECONDS = 5
ANSWER_SECONDS = 60  # of silence, after which the scheduler counts as lost
GOODBYE_SECONDS = 3
SURVEY_SECONDS = 1  # between looks for workers that have come or gone
PATIENCE_SECONDS = 5  # without any worker, before the user is told
LOGGERS = ("distributed.client", "tornado.application")
# Dask logs these for a lost scheduler, and for a task that is cancelled just as its result comes.
NOISE = (OSError, asyncio.CancelledError, CancelledError, InvalidStateError)
MEMORY_SHARE = 0.6  # of a worker's limit: Dask pauses it at 0.8 and kills it at 0.95


class Cluster(Workers):
    """Dask itself runs a dead worker's tasks again, and reports each future once."""

    deaths = (KilledWorker,)
    share_our_memory = False

    def __init__(self, where: Any, deadline: Deadline) -> None:
        self._deadline = deadline
        self._owned = isinstance(where, str)
        if self._owned:
            where = _connect(where, deadline)
            for name in LOGGERS:
                logging.getLogger(name).addFilter(self._is_news)
        super().__init__(where.get_executor() if isinstance(where, Client) else where, 1)
        self._client = _client_of(where)
        self._address = getattr(self._client.scheduler, "address", "its address")
        self._surveyed = self._staffed = time.monotonic()
        self._lost = False

    def start(self, job: store.Job) -> None:
        super().start(job)
        self._survey()

    def submit(self, task: object, attempt: int = 1, packed: bytes | None = None) -> None:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # advice for its programmers
            super().submit(task, attempt, packed)

    def finished(self, *others: Future[Any]) -> Iterator[tuple[Any, Any]]:
        if time.monotonic() - self._surveyed > SURVEY_SECONDS:
            self._survey()
        return super().finished(*others)

    def failure(self, error: BaseException) -> EngineError:
        self._lost = True
        return EngineError(f"lost the scheduler at {self._address} before the work was done")

    def unfit(self) -> str:
        replies = self._ask(lambda: self._everywhere(envelope.build))
        unfit = (address for address, reply in replies.items() if isinstance(reply, Exception))
        return min(unfit, default=super().unfit())

    def close(self) -> None:
        with contextlib.suppress(OSError):
            _patiently(self._leave, NEVER, GOODBYE_SECONDS)

    def _leave(self) -> None:
        for future in self._running:
            future.cancel()
        if self._client.status == "running" and not (self._lost and self._owned):
            with contextlib.suppress(OSError):  # it is gone
                self._everywhere(store.release, self.key)
        if self._owned:
            self._client.close()
            for name in LOGGERS:
                logging.getLogger(name).removeFilter(self._is_news)

    def _everywhere(self, function: Callable[..., Any], *arguments: object) -> Any:
        """Call the function on each worker, even on one whose threads are all busy."""
        return self._client.run(
            pickle.loads, envelope.seal(function, *arguments), on_error="return"
        )

    def _is_news(self, record: logging.LogRecord) -> bool:
        """A lost scheduler is reported once, by `failure`, and not by a traceback for each task."""
        if record.getMessage().startswith("Failed to reconnect"):
            return False
        return not isinstance((record.exc_info or (None, None))[1], NOISE)

    def _ask(self, request: Callable[[], Any]) -> Any:
        try:
            return _patiently(request, self._deadline, ANSWER_SECONDS, self._client)
        except TimeLimitError:
            raise
        except OSError as error:
            raise self.failure(error) from error

    def _survey(self) -> None:
        info = self._ask(lambda: self._client.scheduler_info(-1))
        if self._client.status != "running":  # it then repeats what it last heard
            raise self.failure(ConnectionError())
        workers = info.get("workers", {}).values()
        self._surveyed = time.monotonic()
        self.width = max(1, sum(worker["nthreads"] for worker in workers))
        self.sharing = max((worker["nthreads"] for worker in workers), default=1)
        limits = [w["memory_limit"] for w in workers if w["memory_limit"]]
        self.memory = int(min(limits) * MEMORY_SHARE) if limits else None
        if workers:
            self._staffed = self._surveyed
        elif self._surveyed - self._staffed > PATIENCE_SECONDS:
            self._staffed = float("inf")
            warnings.warn(f"waiting for a worker to join {self._address}", stacklevel=1)


def is_dask(where: object) -> bool:
    """Whether this is a scheduler's address, a client or a client's executor."""
    return isinstance(where, str | Client | ClientExecutor)


def check_client(where: object) -> None:
    """Raise if `where` is a client, or a client's executor, that could never answer this thread."""
    if not isinstance(where, Client | ClientExecutor):
        return
    client = _client_of(where)
    if client.asynchronous:
        raise InputError(
            "an asynchronous Dask client cannot work while loenda holds up its event loop; "
            "use another thread, as in: await asyncio.to_thread(loenda.count, f, executor=client)"
        )
    if client.status in ("closing", "closed"):
        raise EngineError("the Dask client is closed")


def _client_of(where: Any) -> Any:
    return where if isinstance(where, Client) else where._client  # Dask has no public way


def _connect(address: str, deadline: Deadline) -> Any:
    def client() -> Any:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)

    try:
        get_address_host_port(address)
    except (ValueError, NotImplementedError) as error:
        raise InputError(f"{address!r} is not an address such as tcp://HOST:8786") from error
    try:
        return _patiently(client, deadline, ANSWER_SECONDS)
    except TimeLimitError:
        raise
    except OSError as error:
        raise EngineError(f"no Dask scheduler answers at {address}") from error
    except Exception as error:  # such as tls:// without certificates
        raise EngineError(f"cannot connect to {address}: {error}") from error


def _patiently(
    request: Callable[[], Any], deadline: Deadline, seconds: float, client: Any = None
) -> Any:
    """Make a blocking request on the side: Dask would wait for ever for a frozen scheduler."""
    answer: Future[Any] = Future()

    def ask() -> None:
        try:
            answer.set_result(request())
        except Exception as error:
            answer.set_exception(error)

    with starting_a_thread():
        threading.Thread(target=ask, daemon=True).start()
    patience = Deadline(seconds)
    while not wait([answer], POLL).done:
        deadline.check()
        if not patience.remaining() or (client and client.status != "running"):
            raise ConnectionError
    return answer.result()
