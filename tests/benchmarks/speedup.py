"""Time several jobs against one, and simulate more workers than this machine has."""

import argparse
import heapq
import json
import pickle
import sys
import time
from pathlib import Path

import loenda
from loenda.counter import split
from loenda.counter.driver import Rounds
from loenda.parallel.conquer import SharedCount
from loenda.parallel.workers import Workers
from loenda.runtime.deadline import NEVER
from loenda.runtime.files import write_whole
from loenda.runtime.options import Options
from tests.benchmarks import instances
from tests.benchmarks.measure import MEGABYTE, machine, measure
from tests.benchmarks.race import byte_compile, loenda_command, positive
from tests.benchmarks.report import table
from tests.benchmarks.verdicts import fits_index, value

LATENCY = 0.02  # seconds that the simulation adds to each task, for the scheduler and the network


class Simulated(Workers):
    """Workers with a cache each, whose tasks really run, one at a time, on a pretended clock.

    So the work that is repeated for want of a shared cache is part of the result.
    """

    def __init__(self, width):
        super().__init__(None, width)
        self.clock = 0.0
        self.tasks = []  # (worker, start, seconds, cubes counted)
        self._running = []  # a heap of (end, worker, task, outcome)
        self._free = list(range(width))

    def start(self, job):
        super().start(job)
        self._jobs = [pickle.loads(self.packed) for _ in range(self.width)]

    def submit(self, task):
        worker = self._free.pop()
        outcome = self._jobs[worker](task, NEVER)
        self.tasks.append((worker, self.clock, outcome.seconds, outcome.stats["cubes"]))
        end = self.clock + LATENCY + outcome.seconds
        heapq.heappush(self._running, (end, worker, task, outcome))

    def finished(self):
        self.clock, worker, task, outcome = heapq.heappop(self._running)
        self._free.append(worker)
        yield task, outcome


def simulate(path, width, options):
    """The count, and the simulated run: reading and preparing alone, then the workers."""
    start = time.perf_counter()
    prepared = split.prepare(Rounds(loenda.read(path), options, "executor"))
    alone, workers = time.perf_counter() - start, Simulated(width)
    hard = isinstance(prepared, split.Prepared)
    count = SharedCount(prepared).run(workers, options) if hard else prepared
    return count, {"seconds": alone + workers.clock, "alone": alone, "tasks": workers.tasks}


def study(instance, args):
    """One instance's runs, by label; only the first if it is too easy or too hard for one job."""

    def run(jobs):
        words = loenda_command(instance.path, args.memory, "--jobs", str(jobs))
        return measure(words, args.timeout, args.memory)

    one = run(1)
    runs = {"1 job": one}
    if one["status"] != "answered" or one["seconds"] <= args.threshold:
        return runs
    count = value(one["answer"])
    if not fits_index(instance, count):
        sys.exit(f"{instance.name}: the count is not the index's")
    # A virtual machine's speed wavers, and it can take seconds to find memory that it has not used
    # lately. So the two take turns, and the better time of each counts.
    several, again, second = run(args.jobs), run(1), run(args.jobs)
    counts = [value(other["answer"]) for other in (several, again, second) if "answer" in other]
    one = runs["1 job"] = _better(one, again, args.timeout)
    if one["seconds"] <= args.threshold:
        return runs
    runs[f"{args.jobs} jobs"] = _better(several, second, args.timeout)
    for width in args.simulate:
        options = Options(timeout=args.simulation_timeout, memory=args.memory * MEGABYTE)
        try:
            other, simulated = simulate(instance.path, width, options)
            counts.append(other)
        except loenda.LimitError:
            simulated = {"status": "unfinished", "seconds": one["seconds"]}
        runs[f"{width} workers (simulated)"] = simulated
    if any(other != count for other in counts):
        sys.exit(f"{instance.name}: the count depends on the number of workers")
    return runs


def _better(first, second, timeout):
    """The quicker run, with the times of both. One without an answer counts as twice the limit."""
    times = [run["seconds"] if "answer" in run else 2 * timeout for run in (first, second)]
    return (first if times[0] <= times[1] else second) | {"seconds": min(times), "times": times}


def markdown(results):
    studied = {name: runs for name, runs in results["instances"].items() if len(runs) > 1}
    unsolved = sum(runs["1 job"]["status"] != "answered" for runs in results["instances"].values())
    opening = (
        f"{len(studied)} of {len(results['instances'])} instances took one job more than "
        f"{results['threshold']:g} s; {unsolved} more were beyond it. {results['machine']}."
    )
    if not studied:
        return opening
    labels = list(next(iter(studied.values())))
    sums = [sum(runs[label]["seconds"] for runs in studied.values()) for label in labels]
    lines = [[name, *map(_cell, runs.values())] for name, runs in studied.items()]
    lines.append(["total", *(f"{seconds:.2f}" for seconds in sums)])
    lines.append(["speed-up", *(f"{sums[0] / seconds:.2f}" for seconds in sums)])
    return f"{opening}\n\n{table(['seconds', *labels], lines)}"


def _cell(run):
    status = run.get("status", "answered")
    return f"{run['seconds']:.2f}" + ("" if status == "answered" else f" ({status})")


def widths(text):
    return [positive(int)(word) for word in text.split(",") if word]


def main(argv=None):
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.speedup", description=__doc__)
    instances.add_selection(parser)
    add = parser.add_argument
    add("--jobs", type=positive(int), default=2, metavar="N", help="default: 2")
    add("--simulate", type=widths, default=[8, 64], metavar="N,N", help="default: 8,64")
    add("--threshold", type=float, default=3.0, metavar="SECONDS", help="default: 3")
    add("--timeout", type=positive(float), default=60.0, metavar="SECONDS", help="default: 60")
    add(
        "--simulation-timeout",
        type=positive(float),
        default=300.0,
        metavar="SECONDS",
        help="a simulation that needs longer counts as no speed-up (default: 300)",
    )
    add("--memory", type=positive(int), default=8000, metavar="MB", help="default: 8000")
    add("--out", type=Path, default=Path("build/bench/speedup.json"), help="default: %(default)s")
    args = parser.parse_args(argv)
    selected = instances.select(parser, args)
    args.out.parent.mkdir(parents=True, exist_ok=True)
    results = {"version": 1, "machine": machine(), "threshold": args.threshold, "instances": {}}
    byte_compile()
    for instance in selected:
        runs = results["instances"][instance.name] = study(instance, args)
        print(instance.name, *map(_cell, runs.values()), file=sys.stderr)
        write_whole(args.out, json.dumps(results) + "\n")
    write_whole(args.out.with_suffix(".md"), markdown(results) + "\n")
    print(markdown(results))


if __name__ == "__main__":
    main()
