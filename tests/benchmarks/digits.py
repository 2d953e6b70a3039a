"""`loenda count --digits 12` against the exact count: how many are solved, and in what memory.

    python -m tests.benchmarks.digits FOLDER... [--part aside] [--timeout 30] [--match REGEX]

It takes the weighted instances, each in two whole processes. The exit code is 1 if the digits of
the two differ.
"""

import argparse
import json
import os
import statistics
import sys
from fractions import Fraction
from pathlib import Path

from loenda.formula.numbers import decimal, parse_count
from tests.benchmarks import instances, race
from tests.benchmarks.measure import machine

EXACT, ROUNDED = "exact", "rounded"


def arguments():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    instances.add_selection(parser)
    parser.set_defaults(kinds=("wmc", "pwmc"))
    add, positive = parser.add_argument, race.positive
    add("--digits", type=positive(int), default=12, metavar="N", help="default: 12")
    add("--timeout", type=positive(float), default=30.0, metavar="SECONDS", help="default: 30")
    add("--memory", type=positive(int), default=8000, metavar="MB", help="default: 8000")
    add("--side-by-side", type=positive(int), default=1, metavar="N", help="processes at a time")
    add("--out", type=Path, default=Path("build/bench/digits.json"), help="default: %(default)s")
    return parser


def differs(runs, digits):
    return decimal(Fraction(parse_count(runs[EXACT]["answer"])), digits) != runs[ROUNDED]["answer"]


def table(results):
    """The lines of the report, and the names of the instances on which the digits differ."""
    rows = [each for each in results["instances"] if len(each["runs"]) == 2]
    both = [row for row in rows if all("answer" in run for run in row["runs"].values())]
    wrong = [row["name"] for row in both if differs(row["runs"], results["digits"])]
    lines = [
        f"{len(rows)} instances, with {results['timeout']:g} s and {results['memory']} MB allowed. "
        f"Seconds and memory are for the {len(both)} that both solve.",
        "",
        "| count | solved | seconds in all | median MB | mean MB | peak MB |",
        "|---|--:|--:|--:|--:|--:|",
    ]
    for way, title in ((EXACT, "exact"), (ROUNDED, f"`--digits {results['digits']}`")):
        solved = sum("answer" in row["runs"][way] for row in rows)
        seconds = sum(row["runs"][way]["seconds"] for row in both)
        memory = [row["runs"][way]["megabytes"] for row in both] or [0]
        sizes = " | ".join(f"{f(memory):.0f}" for f in (statistics.median, statistics.mean, max))
        lines.append(f"| {title} | {solved} | {seconds:.1f} | {sizes} |")
    for way, other in ((EXACT, ROUNDED), (ROUNDED, EXACT)):
        alone = [r["name"] for r in rows if "answer" in r["runs"][way] and r not in both]
        lines += [
            "",
            f"Solved by the {way} count, but not the {other}: {', '.join(alone) or 'none'}.",
        ]
    return lines, wrong


def main(argv=None):
    parser = arguments()
    args = parser.parse_args(argv)
    if args.side_by_side > len(os.sched_getaffinity(0)):
        parser.error("--side-by-side cannot exceed the number of cores")
    chosen = instances.select(parser, args)
    settings = {key: vars(args)[key] for key in ("digits", "timeout", "memory", "side_by_side")}
    results = settings | {
        "machine": machine(),
        "counters": [EXACT, ROUNDED],
        "instances": [each._asdict() | {"runs": {}} for each in chosen],
    }

    def command(way, instance, megabytes):
        flags = ["--digits", str(args.digits)] if way == ROUNDED else []
        return race.loenda_command(instance["path"], megabytes, *flags)

    args.out.parent.mkdir(parents=True, exist_ok=True)
    race.byte_compile()
    race.race(results, args.out, command, lambda found, out: out.write_text(json.dumps(found)))
    lines, wrong = table(results)
    print(results["machine"], *lines, *(f"WRONG DIGITS: {name}" for name in wrong), sep="\n")
    return int(bool(wrong))


if __name__ == "__main__":
    sys.exit(main())
