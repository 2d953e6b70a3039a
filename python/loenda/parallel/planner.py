"""While workers search, the rest of the counter's rounds goes on beside them."""

from __future__ import annotations

from collections import Counter
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TYPE_CHECKING, Protocol

from loenda.counter import split
from loenda.counter.driver import Rounds
from loenda.counter.run import Run
from loenda.counter.switches import settings
from loenda.errors import LimitError
from loenda.runtime.options import Options
from loenda.runtime.threads import starting_a_thread

if TYPE_CHECKING:
    from loenda.formula.cnf import Count
    from loenda.parallel.outlook import Outlook


class Work(Protocol):
    """The plan that the workers are on, and how they are getting on with it."""

    prepared: split.Prepared
    stats: Counter[str]
    outlook: Outlook


class Planner:
    """Preprocesses, decomposes and tries joins and the input's order, in a thread of its own.

    It keeps pace with the workers' steps, so it takes the share that one job would give to these.
    """

    def __init__(self, rounds: Rounds, memory: int, options: Options, *, local: bool) -> None:
        self._local = local  # whether the workers use this machine's cores
        self._rounds = rounds if settings(options.switches)["later_plans"] else None
        self._options = Options(switches=options.switches)
        self._memory = memory
        self._thread = ThreadPoolExecutor(1, "loenda")
        self._round: Future[Count | split.Prepared | None] | None = None
        self._stats = options.stats
        self._begun = int(self._stats.get("steps", 0))  # all steps, when the last round began
        self._handed_out: tuple[str, int] | None = None  # the last plan, which they may put by

    def __enter__(self) -> Planner:
        return self

    def __exit__(self, *_: object) -> None:
        self._options.deadline.cancel()
        self._thread.shutdown()

    def cores(self) -> int:
        """How many of the workers should pause for the round that is under way."""
        rounds = self._rounds if self._local and self._round else None
        return max(1, rounds.counter.cores_wanted()) if rounds else 0

    def under_way(self) -> list[Future[Count | split.Prepared | None]]:
        """The round that is running, if one is. There may be news when it ends."""
        return [self._round] if self._round else []

    def news(self, work: Work) -> Count | split.Prepared | None:
        """The count or a better plan, if a round has found one."""
        if self._round is not None and self._round.done():
            finished, self._round = self._round, None
            if isinstance(found := finished.result(), split.Prepared):
                self._handed_out = found.way, found.number
            if found is not None:
                return found
        rounds = self._rounds if self._round is None else None
        if rounds is not None and self._is_due(rounds, work):
            with starting_a_thread():
                self._round = self._thread.submit(self._advance, rounds)
        return None

    def _is_due(self, rounds: Rounds, work: Work) -> bool:
        """Whether the rounds should go on. They first hear how the workers are getting on."""
        steps = int(self._stats.get("steps", 0))
        if steps < self._begun + rounds.counter.workers_budget():
            return False
        if not rounds.counter.is_in_round():
            self._begun = steps
        elif work.prepared.way != "search":  # whether it still leads is for the next round to say
            return True
        if self._handed_out in (None, (work.prepared.way, work.prepared.number)):
            own = work.stats
            course = own["steps"], own["decisions"], own["conflicts"], own["cache_hits"]
            rounds.counter.hear(*course, work.outlook.time_done())
        return True

    def _advance(self, rounds: Rounds) -> Count | split.Prepared | None:
        rounds.options = self._options
        try:
            with Run(rounds.counter, self._options) as poll:
                rounds.counter.make_do_with(self._memory, poll)
            if rounds.advance():
                return rounds.count()
            return split.shared_out(rounds) if rounds.counter.has_better_plan() else None
        except LimitError:  # the workers can do without
            self._rounds = None
            return None
