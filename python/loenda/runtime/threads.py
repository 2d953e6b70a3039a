"""Threads that the system may refuse."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from loenda.errors import LimitError


@contextmanager
def starting_a_thread() -> Iterator[None]:
    """Python reports a refused thread as a bare RuntimeError. This names the likely cause."""
    try:
        yield
    except RuntimeError as error:
        raise LimitError(
            "the system refused another thread; use fewer jobs, "
            "or raise its limits on memory (ulimit -v) and processes (ulimit -u)"
        ) from error
