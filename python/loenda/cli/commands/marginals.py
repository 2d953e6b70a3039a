"""`loenda marginals`."""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from fractions import Fraction

from loenda.circuit.rounding import Fractions, as_decimal
from loenda.cli.flags import arguments, circuits
from loenda.cli.output.columns import TABLE_DIGITS, aligned
from loenda.cli.output.model_lines import ModelPrinter
from loenda.cli.output.progress import Progress
from loenda.cli.output.spreadsheet import cell, number
from loenda.formula.cnf import Cnf
from loenda.formula.numbers import format_count
from loenda.formula.states import NetworkNodes

BAR_WIDTH = 20
KINDS = {"core": 1, "dead": 0}


def configure(parser: ArgumentParser) -> None:
    circuits.add_input(parser)
    arguments.add_query(parser)
    parser.add_argument(
        "--format",
        choices=("table", "text", "csv", "json"),
        help="a table (default on a terminal), a line for each variable (default elsewhere), "
        "CSV with a header, or one JSON object",
    )
    parser.add_argument(
        "--only",
        action="append",
        choices=KINDS,
        help="list only the variables whose marginal is exactly 1 (core) or 0 (dead); give it "
        "twice for both",
    )
    circuits.add_variables(parser, "marginals")
    arguments.add_digits(parser)
    arguments.add_limits(parser)


def run(args: Namespace) -> int:
    options = arguments.options(args)
    with options.deadline.enforced() as limit:
        question = circuits.question_for_marginals(args, options)
        cnf, chosen = question.cnf, circuits.variables(args, question.cnf)
        variables = question.compiled.shown if chosen is None else chosen
        form = args.format or ("table" if sys.stdout.isatty() else "text")
        rounding = Fractions(_digits_needed(form, args.digits))
        with Progress() as options.progress:
            shares = dict(zip(variables, question.shares(rounding, variables), strict=True))
        if args.only:
            wanted = [KINDS[kind] for kind in args.only]
            shares = {variable: share for variable, share in shares.items() if share in wanted}
        lines = {"table": _table, "text": _text, "csv": _csv, "json": _json}[form]
        say = limit.whole(print)
        for line in lines(cnf, shares, args.digits):
            say(line)
    return 0


def _digits_needed(form: str, digits: int | None) -> int:
    """0 for the forms that show the exact fraction. The length of a bar takes two digits."""
    if form == "table":
        return max(2, digits or TABLE_DIGITS)
    return digits or 0 if form == "text" else 0


def _table(cnf: Cnf, shares: dict[int, Fraction], digits: int | None) -> Iterator[str]:
    printer, kinds = ModelPrinter(cnf), {value: kind for kind, value in KINDS.items()}
    if printer.nodes:
        return aligned([("node", "state", "marginal", ""), *_states(printer.nodes, shares, digits)])
    rows = [("variable", "marginal", "")]
    for variable, share in shares.items():
        note = kinds[int(share)] if share in (0, 1) else _bar(share)
        rows.append((printer.text((variable,)), as_decimal(share, digits or TABLE_DIGITS), note))
    return aligned(rows)


def _states(
    nodes: NetworkNodes, shares: dict[int, Fraction], digits: int | None
) -> Iterator[tuple[str, ...]]:
    """A network's rows, in which a node's name stands once."""
    for node, states in nodes.by_node(shares).items():
        for at, (state, share) in enumerate(states.items()):
            names = (x if x.isprintable() else json.dumps(x) for x in ("" if at else node, state))
            yield *names, as_decimal(share, digits or TABLE_DIGITS), _bar(share)


def _bar(share: Fraction) -> str:
    return "#" * max(0, min(round(BAR_WIDTH * share), BAR_WIDTH))


def _text(cnf: Cnf, shares: dict[int, Fraction], digits: int | None) -> Iterator[str]:
    printer = ModelPrinter(cnf)
    for variable, share in shares.items():
        value = as_decimal(share, digits) if digits else format_count(share)
        yield f"{printer.text((variable,))} {value}"


def _csv(cnf: Cnf, shares: dict[int, Fraction], digits: int | None) -> Iterator[str]:
    yield "variable,name,marginal,numerator,denominator"  # a spreadsheet reads 1/2 as a date
    for variable, share in shares.items():
        exact = map(format_count, share.as_integer_ratio())
        name = cell(cnf.names.get(variable, ""))
        yield ",".join([str(variable), name, number(share, digits), *exact])


def _json(cnf: Cnf, shares: dict[int, Fraction], digits: int | None) -> Iterator[str]:
    meanings = NetworkNodes(cnf).meanings if cnf.network else {}
    rows = [
        {"variable": variable, "name": cnf.names.get(variable), "marginal": format_count(share)}
        | dict(zip(("node", "state"), meanings.get(variable, ()), strict=False))
        | ({"decimal": as_decimal(share, digits)} if digits else {})
        for variable, share in shares.items()
    ]
    yield json.dumps({"version": 1, "marginals": rows})
