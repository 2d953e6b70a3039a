"""What a caller may ask of one run of any algorithm, apart from the formula."""

from __future__ import annotations

from loenda.errors import InputError, InputTypeError, LimitError
from loenda.runtime.deadline import Deadline
from loenda.runtime.memory import INTERPRETER_BYTES
from loenda.runtime.wording import shown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from fractions import Fraction

    from loenda.runtime.events import Listener


class Options:
    """The settings of one run. An engine reads those that apply to it.

    `memory` is in bytes. `switches` turn an engine's own techniques on and off. `listener`
    receives each step. `progress` is called now and then with the name of the current phase and
    the estimated share of it that is done. The engine adds its figures to `stats`. With
    `traced`, a reader notes where the clauses come from (formula/origins.py).
    """

    def __init__(
        self,
        *,
        timeout: float | Deadline | None = None,
        memory: int | None = None,
        heuristic: str | None = None,
        seed: int = 0,
        switches: Mapping[str, int] | None = None,
        listener: Listener | None = None,
        progress: Callable[[str, float], None] | None = None,
        traced: bool = False,
    ) -> None:
        self.deadline = timeout if isinstance(timeout, Deadline) else Deadline(timeout)
        self.memory = None if memory is None else _size(memory)
        self.heuristic = heuristic
        self.seed = seed
        self.switches = dict(switches or {})
        self.listener = listener
        self.progress = progress
        self.traced = traced
        self.precision = 0  # in limbs, if the counter may round; only `digits` sets it
        self.log: Callable[[str], None] | None = None  # gets the lines of the log of turns
        self.unproved: int | Fraction | None = None  # a count whose proof is being written
        self.stats: dict[str, int | float] = {}

    def require_memory(self, size: int, what: str) -> None:
        """Raise LimitError if `size` bytes of `what`, such as "the weights", break the limit."""
        if self.memory is not None and INTERPRETER_BYTES + size > self.memory:
            raise LimitError(f"out of memory: the memory limit is too low for {what}")


def _size(memory: int) -> int:
    if isinstance(memory, bool) or not hasattr(memory, "__index__"):
        raise InputTypeError(f"memory (in bytes) must be an integer, not {shown(memory)}")
    if memory < 1:
        raise InputError(f"memory must be a positive number of bytes, not {shown(memory)}")
    return int(memory)
