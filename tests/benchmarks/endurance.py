"""Let hard counts run for long, and see whether they keep their pace and their memory limit."""

import argparse
import json
import sys
import time
from contextlib import suppress
from pathlib import Path

import numpy

import loenda
from loenda.api import count_cnf
from loenda.errors import TimeLimitError
from loenda.formula.numbers import format_count
from loenda.runtime.files import write_whole
from loenda.runtime.options import Options
from tests.benchmarks import instances
from tests.benchmarks.measure import MEGABYTE, calling, machine, measure
from tests.benchmarks.race import positive
from tests.benchmarks.report import table
from tests.benchmarks.verdicts import fits_index, value

GRACE = 60  # seconds beyond the count's own limit, for starting and for reporting its samples


def endure(path, jobs, seconds, megabytes):
    """One count. Its samples are the seconds, the steps and the decisions, at each change."""
    start, samples, turns, count = time.monotonic(), [(0, 0, 0)], [], None

    def now():
        stats = options.stats
        return time.monotonic() - start, stats.get("steps", 0), stats.get("decisions", 0)

    def sample(*_):
        last, new = samples[-1], now()
        if new[1:] != last[1:] and new[0] >= last[0] + seconds / 1000:
            samples.append(new)

    options = Options(timeout=seconds, memory=megabytes * MEGABYTE, progress=sample)
    options.log = lambda line: turns.append(f"{time.monotonic() - start:.2f} s  {line}")
    with suppress(TimeLimitError):
        count = count_cnf(loenda.read(path), "native", options, jobs, None)
    samples.append(now())
    return {
        "count": None if count is None else format_count(count),
        "samples": samples,
        "turns": turns,
        "stats": options.stats,
    }


def apart(path, jobs, seconds, megabytes):
    """`endure` as a measured process. One that fails or passes its memory limit has no samples."""
    words = calling(__spec__.name, "endure", path, jobs, seconds, megabytes)
    run = measure(words, seconds + GRACE, megabytes)
    return json.loads(run.pop("answer", "{}")) | run


def faults(instance, runs):
    """What is wrong with the runs on one instance."""
    for run in runs:
        if run["status"] != "answered":
            yield f"{instance.name}, jobs {run['jobs']}: {run.get('message', run['status'])}"
    counts = [value(run["count"]) for run in runs if run.get("count")]
    if len(set(counts)) > 1:
        yield f"{instance.name}: the count depends on the number of jobs"
    if not all(fits_index(instance, count) for count in counts):
        yield f"{instance.name}: the count is not the index's"


def paces(samples):
    """The steps and the decisions per second, in each quarter of the run.

    Steps grow dearer if memory is slow. Decisions show a search that needs ever more steps.
    """
    seconds, *totals = zip(*samples, strict=True)
    borders = numpy.linspace(0, seconds[-1], 5)
    return [numpy.diff(numpy.interp(borders, seconds, x)) / numpy.diff(borders) for x in totals]


def _line(run):
    steps, decisions = paces(run["samples"]) if "samples" in run else ([], [])
    ending = "solved" if run.get("count") else "time-out" if "samples" in run else run["status"]
    return [
        run["name"],
        str(run["jobs"]),
        f"{run['seconds']:.0f} ({ending})",
        f"{run['megabytes']:.0f}",
        ", ".join(f"{pace / 1e6:.0f}" for pace in steps),
        ", ".join(f"{pace / 1e3:.0f}" for pace in decisions),
    ]


def markdown(results):
    head = ["instance", "jobs", "seconds", "peak MB", "million steps/s", "thousand decisions/s"]
    lines = [_line(run) for run in results["runs"]]
    return f"{results['memory']} MB allowed. {results['machine']}.\n\n{table(head, lines)}"


def main(argv=None):
    parser = argparse.ArgumentParser(
        prog="python -m tests.benchmarks.endurance", description=__doc__
    )
    instances.add_selection(parser)
    add = parser.add_argument
    add("--jobs", type=positive(int), nargs="+", default=[1, 2], metavar="N", help="default: 1 2")
    add("--timeout", type=positive(float), default=1200, metavar="SECONDS", help="default: 1200")
    add("--memory", type=positive(int), default=8000, metavar="MB", help="default: 8000")
    add("--out", type=Path, default=Path("build/bench/endurance.json"), help="default: %(default)s")
    args = parser.parse_args(argv)
    selected = instances.select(parser, args)
    args.out.parent.mkdir(parents=True, exist_ok=True)
    results = {"version": 1, "machine": machine(), "memory": args.memory, "runs": []}
    found = []
    for instance in selected:
        for jobs in args.jobs:
            run = apart(instance.path, jobs, args.timeout, args.memory)
            results["runs"].append({"name": instance.name, "jobs": jobs} | run)
            write_whole(args.out, json.dumps(results) + "\n")
        found += faults(instance, results["runs"][-len(args.jobs) :])
    print(markdown(results))
    if found:
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main()
