"""What a caller may ask of one run of any algorithm, apart from the formula."""

from __future__ import annotations

import time

from loenda.errors import InputError, TimeLimitError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator, Mapping
    from typing import TypeVar

    from loenda.events import Listener

    Item = TypeVar("Item")


class Deadline:
    """A time limit that starts when it is made. `None` seconds never run out."""

    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not (isinstance(seconds, int | float) and seconds > 0):
            raise InputError(f"timeout must be a positive number of seconds, not {seconds!r}")
        self.seconds = None if seconds == float("inf") else seconds
        self._start = time.monotonic()

    def remaining(self) -> float | None:
        """Seconds left, at least 0, or None without a limit."""
        if self.seconds is None:
            return None
        return max(0.0, self.seconds - (time.monotonic() - self._start))

    def error(self) -> TimeLimitError:
        """The error to raise once the time has run out."""
        return TimeLimitError(f"no answer within the time limit of {self.seconds:g} s")

    def check(self) -> None:
        """Raise TimeLimitError if the time has run out."""
        if self.remaining() == 0:
            raise self.error()

    def watch(self, items: Iterable[Item]) -> Iterable[Item]:
        """`items`, with a check before each. Without a limit, that costs nothing."""
        return items if self.seconds is None else self._watched(items, self._start + self.seconds)

    def _watched(self, items: Iterable[Item], end: float) -> Iterator[Item]:
        for item in items:
            if time.monotonic() >= end:
                raise self.error()
            yield item


NEVER = Deadline()


class Options:
    """The settings of one run. An engine reads those that apply to it.

    `memory` is in bytes. `switches` turn an engine's own techniques on and off. `listener`
    receives each step. `progress` is called now and then with the name of the current phase and
    the estimated share of it that is done. The engine adds its figures to `stats`.
    """

    def __init__(
        self,
        *,
        timeout: float | None = None,
        memory: int | None = None,
        heuristic: str | None = None,
        seed: int = 0,
        switches: Mapping[str, int] | None = None,
        listener: Listener | None = None,
        progress: Callable[[str, float], None] | None = None,
    ) -> None:
        self.deadline = Deadline(timeout)
        self.memory = memory
        self.heuristic = heuristic
        self.seed = seed
        self.switches = dict(switches or {})
        self.listener = listener
        self.progress = progress
        self.stats: dict[str, int | float] = {}
