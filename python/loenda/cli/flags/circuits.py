"""A FILE argument that may be a formula or a compiled circuit.

Counting a formula imports this module, so the circuits' own are loaded only when there is one.
"""

from __future__ import annotations

from argparse import Namespace

from loenda.cli.flags import arguments
from loenda.cli.output.progress import Progress
from loenda.errors import InputError
from loenda.formula.cnf import Cnf

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import ArgumentParser

    from loenda.circuit.compiled import Compiled
    from loenda.circuit.deferred import TableQuestion
    from loenda.circuit.question import Question
    from loenda.formats.source import Source
    from loenda.runtime.options import Options

_PROOF_FLAGS = ("proof", "proof_format", "proof_cnf")


def add_input(parser: ArgumentParser) -> None:
    """Add the arguments of a formula, and --num-vars."""
    arguments.add_formula(parser)
    parser.add_argument(
        "--num-vars",
        type=arguments.positive,
        metavar="N",
        help="the number of variables, if FILE is a circuit in d4's .nnf format",
    )


def add_variables(parser: ArgumentParser, what: str) -> None:
    """Add --variables, which chooses whose `what` is worked out."""
    parser.add_argument(
        "--variables",
        action="append",
        type=arguments.phrase,
        metavar="VARIABLES",
        help=f"work out the {what} of these alone, as in 1..5,9",
    )


def variables(args: Namespace, cnf: Cnf) -> list[int] | None:
    """Those of --variables, if it was given."""
    chosen: list[int] | None = arguments.query(Namespace(project=args.variables), cnf).get(
        "project"
    )
    return chosen


def formula_or_question(args: Namespace, options: Options) -> Cnf | Question:
    """The formula with the query's flags applied, or those flags as a question to the circuit."""

    def read_circuit(source: Source, form: str) -> Compiled:
        from loenda.circuit.loading import from_source

        return from_source(source, form, args.num_vars)

    given = arguments.given(args, options, read_circuit)
    if isinstance(given, Cnf):
        if args.num_vars is not None:
            raise InputError("--num-vars is for a circuit in d4's format, and this is a formula")
        return arguments.queried(args, given, options)
    from loenda.circuit.question import Question

    _refuse_search_flags(args)
    query = arguments.query(args, given.cnf)
    return Question(given, options, query.get("assume"), query.get("weights"))


def question(args: Namespace, options: Options) -> Question:
    """As `formula_or_question`, but a formula is compiled."""
    given = formula_or_question(args, options)
    return _compiled(given, args, options) if isinstance(given, Cnf) else given


def question_for_marginals(args: Namespace, options: Options) -> Question | TableQuestion:
    """The same for the marginals of --variables, or of all. A network's tables may give those."""
    given = formula_or_question(args, options)
    if not isinstance(given, Cnf):
        return given
    if given.network:
        from loenda.circuit.deferred import Deferred, TableQuestion
        from loenda.counter.tables import Tables
        from loenda.formula.barren import without_barren

        chosen = variables(args, given) or ()
        if tables := Tables.of(given, options):
            deferred = Deferred(tables, assumed=arguments.assumes(args), asked=chosen)
            return TableQuestion(deferred, options)
        given = without_barren(given, options, chosen) if chosen else given
    return _compiled(given, args, options)


def _compiled(cnf: Cnf, args: Namespace, options: Options) -> Question:
    from loenda.circuit.compiled import compile_cnf
    from loenda.circuit.question import Question

    with Progress() as options.progress:
        compiled = compile_cnf(cnf, options, assumed=arguments.assumes(args))
    options.progress = None
    return Question(compiled, options)


def _refuse_search_flags(args: Namespace) -> None:
    from loenda.engines.table import DEFAULT

    defaults = {"engine": DEFAULT, "jobs": 1}
    for flag in ("project", "engine", "heuristic", "without", "jobs", "scheduler", *_PROOF_FLAGS):
        if getattr(args, flag, None) not in (None, defaults.get(flag)):
            raise InputError(
                f"--{flag.replace('_', '-')} is for a formula, and FILE is a compiled circuit"
            )
