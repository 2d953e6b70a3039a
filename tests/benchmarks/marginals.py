"""What all marginals cost, in counts over the same circuit.

    python -m tests.benchmarks.marginals [FILE or FOLDER ...] [--match REGEX]

The yardstick is the cheapest count: `circuit.count()` without assumptions, which caches nothing.
`circuit.marginals()` includes reducing the fractions and building the dict. The two are timed
in turns, in processor time, and each figure is the best of its turns. The table of where flows go
is built once by `compile`; the column `layout` is that and all else that follows the search.

The exit code is 1 if a ratio is above the bound, an answer is wrong or a file was not compiled.
"""

import argparse
import gc
import random
import sys
import time
import timeit
import warnings
from pathlib import Path

from loenda.counter.driver import decision_dnnf

import loenda
from loenda.formula.numbers import parse_count
from loenda.options import Options
from tests.benchmarks.instances import add_selection, select
from tests.benchmarks.measure import machine

TURN_SECONDS = 0.05
HEADER = "nodes", "search s", "layout s", "count ms", "marginals ms", "ratio"


def best_times(calls, turns):
    """The least processor time that each call takes."""
    timers = [timeit.Timer(call, gc.enable, time.process_time) for call in calls]
    repeats = [1 + int(TURN_SECONDS / max(timer.timeit(1), 1e-6)) for timer in timers]
    rounds = [[t.timeit(n) / n for t, n in zip(timers, repeats, strict=True)] for _ in range(turns)]
    return list(map(min, zip(*rounds, strict=True)))


def is_right(circuit, expected):
    """Whether the count is the known one, and some marginals equal ratios of counts."""
    total, shares = circuit.count(), circuit.marginals()
    chosen = random.Random(0).sample(circuit.variables, min(10, len(shares)))
    known = expected is None or not isinstance(total, int) or total == parse_count(expected)
    return known and all(circuit.count(assume=[v]) == shares[v] * total for v in chosen)


def row(instance, args):
    """The figures of one instance, and what is wrong with them, if anything."""
    cnf = loenda.read(Path(instance.path))
    start = time.process_time()
    nodes = decision_dnnf(cnf, Options(timeout=args.timeout))
    searched = time.process_time()
    circuit = loenda.Circuit(cnf, nodes)
    laid_out, size = time.process_time(), len(nodes)
    del nodes
    count, marginals = best_times([circuit.count, circuit.marginals], args.turns)
    ratio = marginals / count
    times = searched - start, laid_out - searched, 1000 * count, 1000 * marginals
    figures = [f"{size:,}", *(f"{seconds:.3f}" for seconds in times), f"{ratio:.2f}"]
    if not is_right(circuit, instance.expected):
        return figures, "WRONG"
    return figures, f"above {args.bound:g}" if ratio > args.bound else ""


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    add_selection(parser)
    parser.add_argument("--timeout", type=float, default=60, help="seconds to compile one file")
    parser.add_argument("--turns", type=int, default=7, help="how often to time each query")
    parser.add_argument("--bound", type=float, default=5, help="the highest ratio that passes")
    args = parser.parse_args()
    instances = select(parser, args)
    width = max(len(instance.name) for instance in instances)
    warnings.simplefilter("ignore", loenda.FormatWarning)
    print(machine())
    print(" " * width, *(f"{title:>12}" for title in HEADER))
    failed = False
    for instance in instances:
        try:
            figures, fault = row(instance, args)
        except loenda.InputError as error:  # such as a formula without models
            print(f"{instance.name:<{width}} skipped: {error}")
            continue
        except loenda.LimitError as error:
            figures, fault = [], str(error)
        print(f"{instance.name:<{width}}", *(f"{x:>12}" for x in figures), fault, flush=True)
        failed |= bool(fault)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
