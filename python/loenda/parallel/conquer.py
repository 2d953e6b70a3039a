"""One count on many workers: cube and conquer (Heule, Kullmann, Wieringa and Biere), for #SAT.

The count is the product of its factors' counts. Each of those is always the sum so far plus the
counts of the cubes that are waiting or running. A task takes cubes and returns a part of their
count with cubes that make up the rest, so this holds however the work is dealt, and whichever tasks
have to be done again.
"""

from __future__ import annotations

import math
import time
from collections import Counter
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from loenda.counter import split
from loenda.parallel.outlook import Outlook
from loenda.parallel.store import Job
from loenda.parallel.workers import Workers
from loenda.runtime.deadline import Deadline
from loenda.runtime.memory import INTERPRETER_BYTES, default_memory
from loenda.runtime.options import Options

if TYPE_CHECKING:
    from loenda.formula.cnf import Count, Cube
    from loenda.parallel.planner import Planner

Piece: TypeAlias = "tuple[int, Cube]"  # a factor's number, and a cube of it

CUBES_PER_WORKER = 2
OVERHEAD_BYTES = 8 << 20  # these modules and the threads; the job is also held a few times over
PLANNER_SHARE = 4
STEPS_PER_SECOND = 100_000_000  # roughly
SHORTEST, LONGEST = 0.05, 60.0  # seconds of a task
TASK_SHARE = 0.1  # of the time so far: the most that workers idle while they wait for a split


class Task(NamedTuple):
    pieces: list[Piece]  # the last is counted first
    steps: int  # for one cube, before it is split
    memory: int


class Outcome(NamedTuple):
    parts: list[tuple[int, int]]  # a factor's number, and a part of its count
    rest: list[Piece]
    seconds: float
    stats: Counter[str]  # what this task added to the searcher's


class CubeCounter(Job):
    """A worker's searcher, whose cache and learned clauses serve all the cubes that it gets."""

    def __init__(self, prepared: split.Prepared) -> None:
        self._prepared = prepared
        self._searcher: split.Searcher | None = None
        self._stats: Counter[str] = Counter()

    def __call__(self, task: Task, deadline: Deadline) -> Outcome:
        start = time.perf_counter()
        pieces, steps, parts = list(task.pieces), task.steps, []
        stats: Counter[str] = Counter()
        while pieces:
            factor, cube = pieces.pop()
            if self._searcher is None or self._searcher.factor != factor:
                self._searcher = split.Searcher(self._prepared, factor, task.memory)
                self._stats = Counter()
            options, before = Options(timeout=deadline), self._stats
            part, rest = self._searcher.count(cube, steps, options)
            self._stats = Counter({k: n for k, n in options.stats.items() if isinstance(n, int)})
            stats += self._stats - before
            parts.append((factor, part))
            pieces += [(factor, other) for other in rest]
            if rest == [cube]:  # too few steps even to split it
                steps *= 2
                continue
            stats["cubes"] += 1
            if rest or time.perf_counter() - start > task.steps / STEPS_PER_SECOND:
                break
        return Outcome(parts, pieces, time.perf_counter() - start, stats)

    def close(self) -> None:
        self._searcher = None


def conquer(
    prepared: split.Prepared,
    workers: Workers,
    options: Options,
    planner: Planner | None = None,
) -> Count | split.Prepared:
    """Deal out cubes until none is left, or until the planner has news.

    That is the count, or a better plan. Another search is put by until the end of this one seems
    far. The other ways are taken up at once: the rounds have found them quicker and have let go.
    """
    workers.start(CubeCounter(prepared))
    totals, outlook = [0] * len(prepared.factors), Outlook()
    cubes = prepared.cubes(CUBES_PER_WORKER * workers.width)
    waiting = [(at, cube) for at, own in enumerate(cubes) for cube in own]
    better: split.Prepared | None = None
    while waiting or workers:
        width = workers.width - (planner.cores() if planner else 0)
        while waiting and len(workers) < width:
            # The newest cubes go first, to the worker that has just made them and has their
            # components in its cache.
            size = math.ceil(len(waiting) / (1 + width - len(workers)))
            length = min(max(SHORTEST, TASK_SHARE * outlook.seconds / workers.width), LONGEST)
            steps = math.ceil(length * STEPS_PER_SECOND)
            workers.submit(Task(waiting[-size:], steps, _memory(workers, options)))
            del waiting[-size:]
        for task, outcome in workers.finished():
            for factor, part in outcome.parts:
                totals[factor] += part
            waiting += outcome.rest
            for name, amount in outcome.stats.items():
                options.stats[name] = options.stats.get(name, 0) + amount
            counted = _share(task.pieces) - _share(outcome.rest)
            outlook.note(counted / len(totals), outcome.seconds)
        options.stats.update(workers=workers.width, worker_seconds=outlook.seconds)
        options.deadline.check()
        if options.progress:
            options.progress("search", outlook.done)
        steps_done = int(options.stats.get("steps", 0))
        found = planner.news(steps_done, waits=width <= 0 and not workers) if planner else None
        if isinstance(found, split.Prepared) and found.way == "search":
            better = found
        elif found is not None:
            return found
        if better and (waiting or workers) and outlook.end_is_far():
            return better
    return prepared.finish(totals)


def planner_memory(limit: int) -> int:
    """What the rounds beside the workers get of a process's limit."""
    return max(0, limit - INTERPRETER_BYTES) // PLANNER_SHARE


def _share(pieces: list[Piece]) -> float:
    return sum(0.5 ** len(cube) for _, cube in pieces)


def _memory(workers: Workers, options: Options) -> int:
    """A searcher's share of the limit. Searchers in one process pay for the interpreter once."""
    known = [limit for limit in (options.memory, workers.memory) if limit is not None]
    limit = min(known) if known else default_memory()
    limit -= planner_memory(limit)
    spare = max(0, limit - INTERPRETER_BYTES - OVERHEAD_BYTES - 3 * len(workers.packed))
    return INTERPRETER_BYTES + spare // workers.sharing
