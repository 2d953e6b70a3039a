"""What surrounds each call into the kernel: its memory, its polling and its errors."""

from __future__ import annotations

import os
import resource

from loenda.errors import LimitError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import TracebackType

    from loenda.counter._kernel import Poll, _Job
    from loenda.options import Options

INTERPRETER_BYTES = 24 << 20  # Python itself, the kernel's code and the allocator's slack
MOST_BY_DEFAULT = 8 << 30


def default_memory() -> int:
    """Half of what the machine, the container and `ulimit -v` allow, within reason."""
    total = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    for path in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        try:
            with open(path, "rb") as file:
                total = min(total, int(file.read()))
        except (OSError, ValueError):  # no container, or one without a limit
            continue
    if (allowed := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        total = min(total, allowed)
    return min(total // 2, MOST_BY_DEFAULT)


def kernel_memory(limit: int | None, literals: bytes) -> int:
    """The kernel's part of a limit on the process, which also holds the input."""
    limit = default_memory() if limit is None else limit
    return max(0, min(limit, 1 << 60) - INTERPRETER_BYTES - 2 * len(literals))


class Run:
    """A context for calls on `job`. It gives their `poll` argument, and keeps the statistics."""

    def __init__(self, job: _Job, options: Options) -> None:
        self._job = job
        self._options = options

    def __enter__(self) -> Poll:
        return self._poll

    def _poll(self, phase: str, done: float) -> None:
        self._options.deadline.check()
        if self._options.progress:
            self._options.progress(phase, done)

    def __exit__(
        self, kind: object, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        for name, value in self._job.stats().items():
            self._options.stats[name] = value if name.endswith("seconds") else int(value)
        if isinstance(error, MemoryError):
            from loenda.counter._kernel import OutOfMemory

            cause = error if isinstance(error, OutOfMemory) else "the system has no more to give"
            raise LimitError(f"out of memory: {cause}") from None
