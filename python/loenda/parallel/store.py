"""The worker's side: jobs that were sent once and are kept between tasks.

Each running task has a copy of the job to itself, so a copy may keep state: a component cache,
a loaded Prolog.
"""

from __future__ import annotations

import pickle
import threading
from collections import deque
from typing import Any

from loenda.errors import InputError
from loenda.runtime.deadline import Deadline
from loenda.runtime.threads import starting_a_thread

IDLE = 30.0  # seconds after which a worker drops copies that nobody uses: their owner may be dead


class Job:
    """What many tasks have in common, and how to do one of them. It must pickle."""

    def __call__(self, task: Any, deadline: Deadline) -> Any:
        """Do the task, obeying `deadline`, which runs out when the job is cancelled."""
        raise NotImplementedError

    def suits(self, task: Any) -> bool:
        """Whether this copy should get the task rather than another that is free."""
        return False

    def close(self) -> None:
        """Free what this copy holds."""


class NotHereError(Exception):
    """This worker has not been sent the job."""


class _Entry:
    def __init__(self, packed: bytes, lasting: bool) -> None:
        self.packed = packed
        self.lasting = lasting
        self.spare: list[Job] = []
        self.running = 0
        self.timer: threading.Timer | None = None
        self.released = False
        self.deadline = Deadline()

    def stop_timer(self) -> None:
        if self.timer is not None:
            self.timer.cancel()


_entries: dict[str, _Entry] = {}
_ended: deque[str] = deque(maxlen=1000)  # a task may arrive after its job's release
_lock = threading.RLock()


def install(key: str, packed: bytes, *, lasting: bool = True) -> None:
    """Keep a job until its release or, unless `lasting`, until it falls idle."""
    with _lock:
        _entries.setdefault(key, _Entry(packed, lasting))


def release(key: str) -> None:
    """Forget a job and cancel its running tasks."""
    with _lock:
        _ended.append(key)
        if entry := _entries.pop(key, None):
            entry.released = True
            entry.deadline.cancel()
            entry.stop_timer()
            _drop_copies(entry)


def run(key: str, task: object, packed: bytes | None = None) -> Any:
    """Do one task of a job, which may come along as `packed`."""
    with _lock:
        if packed is not None and key not in _ended:
            install(key, packed, lasting=False)
        if key not in _entries:
            raise NotHereError
        entry = _entries[key]
        entry.stop_timer()
        entry.running += 1
        entry.spare.sort(key=lambda copy: copy.suits(task))
        job = entry.spare.pop() if entry.spare else None
    try:
        job = job or _load(entry.packed)
        return job(task, entry.deadline)
    finally:
        with _lock:
            entry.running -= 1
            if job is not None:
                entry.spare.append(job)
            if entry.released:
                _drop_copies(entry)
            elif not entry.running:
                entry.timer = threading.Timer(IDLE, _expire, [key])
                entry.timer.daemon = True
                with starting_a_thread():
                    entry.timer.start()


def _load(packed: bytes) -> Any:
    try:
        return pickle.loads(packed)
    except (AttributeError, ImportError) as error:
        raise InputError(
            f"a worker cannot load the work ({error}); define it in a module that workers have"
        ) from error


def _expire(key: str) -> None:
    with _lock:
        if (entry := _entries.get(key)) and not entry.running:
            _drop_copies(entry)
            if not entry.lasting:
                del _entries[key]


def _drop_copies(entry: _Entry) -> None:
    while entry.spare:
        entry.spare.pop().close()
