"""The `loenda` command: picks a subcommand and turns errors into exit codes.

A subcommand is a module of this package, named after it, with `configure(parser)` and
`run(args) -> int`. Only the chosen one is imported.
"""

from __future__ import annotations

import argparse
import sys

from loenda.errors import LimitError, LoendaError

COMMANDS = {
    "count": "count the models of a formula",
    "solve": "find one model",
    "models": "list all models",
    "marginals": "give each variable's share of the models",
    "sample": "draw random models",
    "compile": "write a decision-DNNF",
    "crosscheck": "compare engines on your formulas",
    "fuzz": "compare engines on generated formulas",
    "trace": "show an algorithm's steps",
    "compare": "run methods side by side",
    "ui": "open the local page",
    "prolog": "start a Prolog top level with the thesis's modules",
    "doctor": "say what is installed and how to get the rest",
}


def main(argv: list[str] | None = None) -> int:
    """Run one subcommand and return its exit code."""
    words = sys.argv[1:] if argv is None else argv
    if not words or words[0] not in COMMANDS:
        print("usage: loenda {" + ",".join(COMMANDS) + "} ...", file=sys.stderr)
        return 2
    command = __import__(f"loenda.cli.{words[0]}", fromlist=["run"])
    parser = argparse.ArgumentParser(prog=f"loenda {words[0]}", description=COMMANDS[words[0]])
    command.configure(parser)
    try:
        return int(command.run(parser.parse_args(words[1:])))
    except LoendaError as error:
        print(f"loenda: {error}", file=sys.stderr)
        return 3 if isinstance(error, LimitError) else 2
    except KeyboardInterrupt:
        return 130
