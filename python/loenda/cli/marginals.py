"""`loenda marginals`."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace
from fractions import Fraction

from loenda.cli import arguments
from loenda.cli.printing import ModelPrinter
from loenda.cli.progress import Progress
from loenda.cli.spreadsheet import cell
from loenda.formula.assignments import shown_variables
from loenda.formula.cnf import Cnf
from loenda.formula.numbers import decimal, format_count
from loenda.queries import compile_cnf

CSV_DIGITS = 15  # as many as a spreadsheet keeps


def configure(parser: ArgumentParser) -> None:
    arguments.add_formula(parser)
    arguments.add_query(parser)
    parser.add_argument(
        "--format",
        choices=("text", "csv", "json"),
        default="text",
        help="a line for each variable (default), CSV with a header, or one JSON object",
    )
    arguments.add_digits(parser)
    arguments.add_limits(parser)


def run(args: Namespace) -> int:
    options = arguments.options(args)
    cnf = arguments.formula(args)
    with Progress() as options.progress:
        circuit = compile_cnf(cnf, options)
    shares = dict(zip(shown_variables(cnf), circuit.marginals().values(), strict=True))
    {"text": _text, "csv": _csv, "json": _json}[args.format](cnf, shares, args.digits)
    return 0


def _text(cnf: Cnf, shares: dict[int, Fraction], digits: int | None) -> None:
    printer = ModelPrinter(cnf)
    for variable, share in shares.items():
        value = decimal(share, digits) if digits else format_count(share)
        print(f"{printer.text((variable,))} {value}")


def _csv(cnf: Cnf, shares: dict[int, Fraction], digits: int | None) -> None:
    print("variable,name,marginal,numerator,denominator")  # a spreadsheet reads 1/2 as a date
    for variable, share in shares.items():
        exact = map(format_count, share.as_integer_ratio())
        name = cell(cnf.names.get(variable, ""))
        print(",".join([str(variable), name, decimal(share, digits or CSV_DIGITS), *exact]))


def _json(cnf: Cnf, shares: dict[int, Fraction], digits: int | None) -> None:
    rows = [
        {"variable": variable, "name": cnf.names.get(variable), "marginal": format_count(share)}
        | ({"decimal": decimal(share, digits)} if digits else {})
        for variable, share in shares.items()
    ]
    print(json.dumps({"version": 1, "marginals": rows}))
