"""While workers search, the rest of the counter's rounds goes on beside them."""

from __future__ import annotations

from concurrent.futures import Future, ThreadPoolExecutor
from typing import TYPE_CHECKING

from loenda.counter import split
from loenda.counter.driver import Rounds
from loenda.counter.switches import settings
from loenda.errors import LimitError
from loenda.runtime.options import Options

if TYPE_CHECKING:
    from loenda.formula.cnf import Count


class Planner:
    """Preprocesses, decomposes and tries joins and the input's order, in a thread of its own.

    It keeps pace with the workers' steps, so it takes the share that one job would give to these.
    """

    def __init__(self, rounds: Rounds, memory: int, options: Options) -> None:
        self._rounds = rounds if settings(options.switches)["later_plans"] else None
        self._options = Options(switches=options.switches)
        self._memory = memory
        self._thread = ThreadPoolExecutor(1, "loenda")
        self._round: Future[Count | split.Prepared | None] | None = None
        self._next_round = 0  # the workers' steps at which it is due

    def __enter__(self) -> Planner:
        return self

    def __exit__(self, *_: object) -> None:
        self._options.deadline.cancel()
        self._thread.shutdown()

    def news(self, steps: int) -> Count | split.Prepared | None:
        """The count or a clearly better plan, if a round has just found one. It does not wait."""
        if self._round is not None and self._round.done():
            finished, self._round = self._round, None
            return finished.result()
        if self._round is None and self._rounds is not None and steps >= self._next_round:
            self._next_round = steps + self._rounds.counter.next_budget()
            self._round = self._thread.submit(self._advance, self._rounds)
        return None

    def _advance(self, rounds: Rounds) -> Count | split.Prepared | None:
        rounds.options = self._options
        rounds.counter.leave_search(self._memory)
        try:
            if rounds.advance():
                return rounds.count()
            return split.shared_out(rounds) if rounds.counter.has_better_plan() else None
        except LimitError:  # the workers can do without
            self._rounds = None
            return None
