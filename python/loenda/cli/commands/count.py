"""`loenda count`."""

from __future__ import annotations

import sys
import time
from functools import partial

from loenda.api import count_cnf, prove_cnf
from loenda.cli.flags import arguments, circuits
from loenda.cli.flags.workers import add_workers
from loenda.cli.output import competition
from loenda.cli.output.progress import Progress
from loenda.engines import dispatch, table
from loenda.errors import LimitError
from loenda.formula.cnf import Cnf
from loenda.formula.numbers import decimal, fits, format_count, log10

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace
    from collections.abc import Mapping

    from loenda.circuit.question import Question
    from loenda.formula.cnf import Count
    from loenda.runtime.options import Options


def configure(parser: ArgumentParser) -> None:
    circuits.add_input(parser)
    arguments.add_query(parser)
    parser.add_argument(
        "--format",
        choices=("text", "mcc", "json"),
        default="text",
        help="the count alone (default), the Model Counting Competition's lines, or JSON",
    )
    arguments.add_digits(parser)
    parser.add_argument(
        "--stats", action="store_true", help="say on standard error where the time went"
    )
    parser.add_argument(
        "--turns", action="store_true", help="say on standard error which method runs, and why"
    )
    parser.add_argument(
        "--proof", metavar="FILE", help="also write a proof of the count; .gz and .xz compress it"
    )
    parser.add_argument(
        "--proof-format",
        choices=("loenda", "scpog"),
        help="loenda (default), or scpog, which outside checkers read but which may take longer",
    )
    parser.add_argument(
        "--proof-cnf", metavar="FILE", help="also write the formula as outside checkers need it"
    )
    arguments.add_engine(parser)
    arguments.add_limits(parser)
    add_workers(parser)


def run(args: Namespace) -> int:
    start = time.perf_counter()
    options = arguments.options(args)
    if args.turns:
        options.log = partial(_print_turn, start)
    cnf = None
    try:
        with options.deadline.enforced():
            given = circuits.formula_or_question(args, options)
            cnf = given if isinstance(given, Cnf) else given.cnf
            options.stats.update(variables=cnf.num_vars, clauses=cnf.num_clauses)
            options.stats["read_seconds"] = time.perf_counter() - start
            with Progress() as options.progress:
                count = _count(given, cnf, args, options)
            if args.format == "mcc":
                text = _mcc(
                    cnf, count, _satisfiable(given, count, args.engine, options), args.digits
                )
            elif args.format == "json":
                text = _json(cnf, count, args)
            else:
                text = decimal(count, args.digits) if args.digits else format_count(count)
        print(text)
    except (LimitError, MemoryError, KeyboardInterrupt):
        if args.format == "mcc":
            print(competition.unknown(cnf))
        if (known := options.unproved) is not None:
            text = decimal(known, args.digits) if args.digits else format_count(known)
            print(f"loenda: unproved count: {text}", file=sys.stderr)
        raise
    finally:
        if args.stats and options.stats:  # after a time-out too, which is when one wants them most
            total = {"total_seconds": time.perf_counter() - start, "peak_megabytes": _peak()}
            _print_stats(options.stats | total)
    return 0


def _count(given: Cnf | Question, cnf: Cnf, args: Namespace, options: Options) -> Count:
    """The count, or a number for which the output is the same."""
    job = cnf, args.engine, options, args.jobs, args.scheduler
    proof = args.proof, args.proof_format, args.proof_cnf
    if proof != (None, None, None):
        return prove_cnf(*job, args.file, *proof)
    count = partial(count_cnf, *job) if isinstance(given, Cnf) else given.count
    if not args.digits or args.format == "json":  # which has the exact count too
        return count()
    from loenda.counter.digits import stand_in

    also = log10 if args.format == "mcc" else None
    return stand_in(count, args.digits, cnf.weights, options, also)


def _satisfiable(cnf: Cnf | Question, count: Count, engine: str, options: Options) -> bool:
    """Whether there is a model. Weights can make the count 0 although there is."""
    if not isinstance(cnf, Cnf):
        return count != 0 or cnf.has_model()
    if count or (cnf.multiplier and all(weight > 0 for weight in (cnf.weights or {}).values())):
        return count != 0
    solver = engine if "solve" in table.get(engine).abilities else table.DEFAULT
    return dispatch.solve(cnf, solver, options, partial=True) is not None


def _mcc(cnf: Cnf, count: Count, satisfiable: bool, digits: int | None) -> str:
    if isinstance(count, int):  # the unweighted tracks take no rounded answer
        value = f"exact arb int {format_count(count)}"
    elif digits:
        value = f"{'exact' if fits(count, digits) else 'approx'} arb float {decimal(count, digits)}"
    else:
        value = f"exact arb frac {format_count(count.numerator)}/{format_count(count.denominator)}"
    return competition.answer(cnf, count, satisfiable, value)


def _json(cnf: Cnf, count: Count, args: Namespace) -> str:
    import json

    # The numbers are strings, because most readers of JSON would round them to doubles.
    result = {"version": 1, "type": cnf.kind, "count": format_count(count)}
    if args.digits:
        result["decimal"] = decimal(count, args.digits)
    about = {"variables": cnf.num_vars, "clauses": cnf.num_clauses, "engine": args.engine}
    return json.dumps(result | about)


def _peak() -> int:
    """The most memory that this process has held, in MiB."""
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak >> (20 if sys.platform == "darwin" else 10)


def _print_turn(start: float, line: str) -> None:
    print(f"{time.perf_counter() - start:7.2f} s  {line}", file=sys.stderr)


def _print_stats(stats: Mapping[str, int | float]) -> None:
    width = max(map(len, stats))
    for key, value in stats.items():
        figure = f"{value:,.3f}" if isinstance(value, float) else f"{value:,}"
        print(f"{key.replace('_', ' '):<{width}} {figure:>14}", file=sys.stderr)
