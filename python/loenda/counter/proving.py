"""A count together with its proof. docs/proof-format.md specifies the files."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import TYPE_CHECKING, BinaryIO

from loenda.counter import _kernel, problem
from loenda.counter.driver import limits
from loenda.counter.run import Run
from loenda.errors import EngineError, InputError
from loenda.formats.dimacs_writer import dimacs
from loenda.formula.flat import unpack
from loenda.runtime.files import whole_file
from loenda.runtime.wording import shown

if TYPE_CHECKING:
    from loenda.formula.cnf import Cnf, Count
    from loenda.runtime.options import Options

Path = str | os.PathLike[str]

# The techniques that each format cannot justify.
UNJUSTIFIED = {
    "loenda": (),
    "scpog": (
        *("xors", "longest_clause", "clause_trees", "pigeonholes", "equivalences", "definability"),
        *("elimination", "free_elimination", "growth", "idle_gates", "equal_gates"),
        *("domains", "diagrams"),
    ),
}
# Proofs are large and written once, so the quickest settings serve best.
_COMPRESSORS = {".gz": ("gzip", {"compresslevel": 1}), ".xz": ("lzma", {"preset": 0})}


def prove(
    cnf: Cnf, options: Options, path: Path, format: str = "loenda", cnf_path: Path | None = None
) -> Count:
    """The count of `cnf`. Its proof is written to `path`, whole or not at all.

    With `cnf_path`, the formula is written there in the form that outside checkers need.
    """
    if not isinstance(format, str) or format not in UNJUSTIFIED:
        raise InputError(f"proof_format must be 'loenda' or 'scpog', not {shown(format)}")
    with ExitStack() as files:
        if cnf_path is not None:
            files.enter_context(_output(cnf_path)).write(_cleaned(cnf, options).encode())
        return _count(cnf, options, files.enter_context(_output(path)), format)


def _count(cnf: Cnf, options: Options, stream: BinaryIO, format: str) -> Count:
    task, scale = problem.weighted(cnf, options.deadline)
    switches, memory = limits(cnf, options)
    switches.update(dict.fromkeys(UNJUSTIFIED[format], 0))
    prover = _kernel.Prover(switches, memory)
    counts: list[Count] = []

    def counted(text: str) -> None:
        counts.append(problem.unscaled(int(text, 16), scale))
        options.unproved = counts[0]

    with Run(prover, options) as poll:

        def tell(phase: str, done: float) -> None:
            poll(f"counted, now proving: {phase}" if counts else phase, done)

        try:
            prover.prove(task, format == "scpog", stream.write, counted, tell)
        except _kernel.Unproved as error:
            raise EngineError(f"the count has no proof, by a fault in loenda: {error}") from None
    return counts[0]


def _cleaned(cnf: Cnf, options: Options) -> str:
    """`cnf` as the DIMACS that outside checkers read, with the same id for each clause."""
    clauses = [[*dict.fromkeys(row)] for row in options.deadline.watch(unpack(cnf.literals))]
    proper = [len({*map(abs, clause)}) == len(clause) for clause in clauses]
    # cake_scpog cannot check a tautology, so a copy of another clause holds its place.
    spare = clauses[proper.index(True)] if any(proper) else None
    rows = [row if ok else spare for row, ok in zip(clauses, proper, strict=True)]
    bare = cnf.replace(clauses=rows if any(proper) else [], names=None, objects=None)
    kind = f"c t {bare.replace(multiplier=1).kind}\n"  # Bryant's checker wants it first
    return kind + dimacs(bare).replace(kind, "", 1)


@contextmanager
def _output(path: Path) -> Iterator[BinaryIO]:
    with whole_file(path) as stream:
        if compressor := _COMPRESSORS.get(os.path.splitext(path)[1]):
            with import_module(compressor[0]).open(stream, "wb", **compressor[1]) as packed:
                yield packed
        else:
            yield stream
