"""The way into a parallel count. An easy formula does not even load the machinery for workers."""

from __future__ import annotations

from loenda.counter import split
from loenda.counter.driver import Rounds
from loenda.counter.run import kernel_memory
from loenda.parallel.arguments import check_workers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from loenda.formula.cnf import Cnf, Count
    from loenda.parallel.workers import Where
    from loenda.runtime.options import Options

LEAST_MEMORY = 32 << 20  # for a thread to be worth starting, beyond what the formula takes
MOST_THREADS = 16  # for joins, where each needs a copy of the smaller relations
FORMULA_COPIES = 16  # a searcher's size without its cache, in units of the bare clauses


def count(cnf: Cnf, options: Options, *, jobs: int = 1, executor: Where = None) -> Count:
    """The count of `cnf`. Workers are started, or a cluster is reached, only if it is hard."""
    check_workers(jobs, executor)
    rounds = Rounds(cnf, options, min(jobs, MOST_THREADS) if executor is None else 1)
    prepared = split.prepare(rounds)
    if not isinstance(prepared, split.Prepared):
        return prepared

    from loenda.parallel.conquer import Conquest
    from loenda.parallel.places import open_workers
    from loenda.parallel.planner import Planner
    from loenda.parallel.workers import Threads

    memory = kernel_memory(options.memory, cnf.literals)
    reserved = memory // 4  # for the rounds beside the workers
    if executor is None:
        each = LEAST_MEMORY + FORMULA_COPIES * len(prepared.literals)
        jobs = max(1, min(jobs, memory // each))
        if memory >= 2 * jobs * each:  # threads have one cache between them, and joins need room
            reserved = memory // 2
    with Planner(rounds, reserved, options, local=executor is None) as planner:
        conquests: dict[str, Conquest] = {}  # a way that regains the lead goes on where it was
        while isinstance(prepared, split.Prepared):
            begun = conquests.get(prepared.way)
            if begun is None or begun.prepared.number != prepared.number:
                begun = conquests[prepared.way] = Conquest(prepared, reserved)
            with open_workers(jobs, executor, Threads, options.deadline) as workers:
                prepared = begun.run(workers, options, planner)
    return prepared
