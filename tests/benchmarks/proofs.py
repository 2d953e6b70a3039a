"""Measure how many counts get a verified proof, and what that costs, in CPU seconds."""

import argparse
import json
import math
import os
import statistics
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from loenda.runtime.files import write_whole
from tests.benchmarks import instances
from tests.benchmarks.measure import MEGABYTE, machine, measure
from tests.benchmarks.race import byte_compile, loenda_command, positive
from tests.benchmarks.report import table
from tests.benchmarks.verdicts import fits_index, value

WALL_FACTOR = 20  # the limits are on CPU time, so that other work on the machine does not matter


def run(command, seconds, args):
    """Like `measure`, under limits on CPU time and on the size of a file."""
    limits = ["prlimit", f"--cpu={max(1, math.ceil(seconds))}", f"--fsize={args.disk * MEGABYTE}"]
    result = measure([*limits, *command], WALL_FACTOR * max(1, seconds), args.memory)
    if "answer" not in result and result["cpu_seconds"] > 0.9 * seconds:  # killed at the limit
        return {"status": "timeout", "cpu_seconds": result["cpu_seconds"]}
    return result


def study(instance, args):
    """One instance's runs, by name, up to the first that gives no answer."""
    runs = {"count": run(loenda_command(instance.path, args.memory), args.count_limit, args)}
    if "answer" not in runs["count"]:
        return runs
    with tempfile.TemporaryDirectory(dir=args.scratch) as folder:
        proof, cnf = os.path.abspath(f"{folder}/proof"), os.path.abspath(f"{folder}/cnf")
        flags = ["--proof", proof]
        check = [sys.executable, "-m", "loenda", "verify", instance.path, proof]
        if args.outside:
            flags += ["--proof-format", "scpog", "--proof-cnf", cnf]
            sizes = f"CML_HEAP_SIZE={args.memory * 3 // 4}", f"CML_STACK_SIZE={args.memory // 5}"
            check = ["env", *sizes, "sh", "-c", 'exec "$@" 2>&1', "sh", args.outside, cnf, proof]
        runs["prove"] = run(loenda_command(instance.path, args.memory, *flags), args.limit, args)
        if "answer" in runs["prove"]:
            runs["prove"]["proof_megabytes"] = os.path.getsize(proof) / MEGABYTE
            runs["verify"] = run(check, args.limit - runs["prove"]["cpu_seconds"], args)
    return runs


def outcome(instance, runs, args):
    """One of uncounted, verified and WRONG, or the run that gave out and why."""
    name, last = list(runs.items())[-1]
    if name == "count":
        return "uncounted"
    if "answer" not in last:
        refused = name == "verify" and last.get("message", "").startswith("exit code 1:")
        return "WRONG" if refused else f"{name}: {last.get('message', last['status'])}"
    answers = [each["answer"] for each in runs.values()]
    if args.outside and not (verdict := answers.pop()).startswith("s VERIFIED"):
        return "verify: memout" if "exhausted" in verdict else "WRONG"
    right = fits_index(instance, value(answers[0]))
    return "verified" if right and len(set(answers)) == 1 else "WRONG"


def cost(row):
    """Proving and verifying, in counts. A proof that was not verified costs more than any other."""
    if row["outcome"] != "verified":
        return math.inf
    count, prove, verify = (each["cpu_seconds"] for each in row["runs"].values())
    return (prove + verify) / count


def cells(name, row):
    runs = row["runs"]
    times = (runs.get(key, {}).get("cpu_seconds") for key in ("count", "prove", "verify"))
    figures = (*times, runs.get("prove", {}).get("proof_megabytes"), cost(row))
    return [name, *("" if x in (None, math.inf) else f"{x:.2f}" for x in figures), row["outcome"]]


def markdown(results, args):
    rows = {name: row for name, row in results.items() if row["outcome"] != "uncounted"}
    verified = sum(row["outcome"] == "verified" for row in rows.values())
    slow = [row for row in rows.values() if row["runs"]["count"]["cpu_seconds"] > args.threshold]
    text = (
        f"{len(rows)} of {len(results)} instances were counted in {args.count_limit:g} s, and "
        f"{verified} of those ({verified / max(1, len(rows)):.0%}) were proved and verified in "
        f"{args.limit:g} s."
    )
    if slow:
        text += (
            f" On the {len(slow)} whose count took over {args.threshold:g} s, that cost a median "
            f"of {statistics.median(map(cost, slow)):.1f} counts."
        )
    header = ["CPU seconds", "count", "prove", "verify", "proof MB", "counts", "outcome"]
    return f"{text} {machine()}.\n\n{table(header, [cells(*item) for item in rows.items()])}"


def main(argv=None):
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.proofs", description=__doc__)
    instances.add_selection(parser)
    add = parser.add_argument
    seconds = {"type": positive(float), "metavar": "SECONDS"}
    add("--count-limit", default=20.0, help="for the count alone (default: 20)", **seconds)
    add("--limit", default=200.0, help="for proving and verifying (default: 200)", **seconds)
    add("--threshold", default=0.5, help="the median is over slower counts (0.5)", **seconds)
    add("--jobs", type=positive(int), default=1, metavar="N", help="instances side by side")
    add("--memory", type=positive(int), default=8000, metavar="MB", help="default: 8000")
    add("--disk", type=positive(int), default=16000, metavar="MB", help="for each proof (16000)")
    add("--scratch", type=Path, metavar="FOLDER", help="where proofs lie until they are verified")
    add("--outside", type=os.path.abspath, metavar="PROGRAM", help="check SCPOG with cake_scpog")
    add("--out", type=Path, default=Path("build/bench/proofs.json"), help="default: %(default)s")
    args = parser.parse_args(argv)
    selected = instances.select(parser, args)
    args.out.parent.mkdir(parents=True, exist_ok=True)
    byte_compile()
    results = {}
    with ThreadPoolExecutor(args.jobs) as pool:
        studies = pool.map(lambda instance: study(instance, args), selected)
        for instance, runs in zip(selected, studies, strict=True):
            row = results[instance.name] = {"outcome": outcome(instance, runs, args), "runs": runs}
            print(*cells(instance.name, row), file=sys.stderr)
            write_whole(args.out, json.dumps({"version": 1, "instances": results}) + "\n")
            write_whole(args.out.with_suffix(".md"), markdown(results, args) + "\n")
    print(markdown(results, args))
    return int(any(row["outcome"] == "WRONG" for row in results.values()))


if __name__ == "__main__":
    sys.exit(main())
