"""Counting, solving and listing models from Python."""

from __future__ import annotations

import os

from loenda.engines import dispatch
from loenda.engines.table import DEFAULT
from loenda.errors import InputError, LimitError, TimeLimitError, UnsupportedError
from loenda.formats.coerce import as_cnf
from loenda.formula.assignments import dict_maker
from loenda.formula.numbers import checked_digits, format_count, integer, rounded
from loenda.runtime.options import Options

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterable
    from decimal import Decimal
    from typing import Any, TypedDict, Unpack, overload

    from loenda.counter.proving import Path
    from loenda.estimates.result import Estimate
    from loenda.formats.coerce import Formula
    from loenda.formula.cnf import Cnf, Count
    from loenda.formula.resolve import Assumptions, Variables, Weights
    from loenda.parallel.workers import Where

    class _Counting(TypedDict, total=False):
        num_vars: int | None
        weights: Weights | None
        project: Variables | None
        assume: Assumptions | None
        engine: str
        timeout: float | None
        memory: int | None
        heuristic: str | None
        without: Iterable[str]
        seed: int
        jobs: int
        executor: Where
        proof: Path | None
        proof_format: str | None
        proof_cnf: Path | None


if TYPE_CHECKING:

    @overload
    def count(formula: Formula, *, digits: None = None, **others: Unpack[_Counting]) -> Count: ...

    @overload
    def count(formula: Formula, *, digits: int, **others: Unpack[_Counting]) -> Decimal: ...


def count(
    formula: Formula,
    *,
    num_vars: int | None = None,
    weights: Weights | None = None,
    project: Variables | None = None,
    assume: Assumptions | None = None,
    digits: int | None = None,
    engine: str = DEFAULT,
    timeout: float | None = None,
    memory: int | None = None,
    heuristic: str | None = None,
    without: Iterable[str] = (),
    seed: int = 0,
    jobs: int = 1,
    executor: Where = None,
    proof: Path | None = None,
    proof_format: str | None = None,
    proof_cnf: Path | None = None,
) -> Count | Decimal:
    """The exact number of models: an int, or a Fraction if there are weights.

    `formula` is a list of clauses, formula text, a pathlib.Path to a DIMACS file, a Cnf or PySAT's
    CNF. The variables of a clause list are 1..`num_vars`, by default up to its largest.

    A literal is 3, -3, "name" or "-name". `assume` lists literals that must hold, or maps variables
    to truth values. `project` lists the only variables whose values tell models apart. `weights`
    maps literals to numbers; a missing complement weighs 1 - w, and a variable without weights 1
    and 1. A float means its shortest decimal spelling, so 0.1 is exactly 1/10.

    With `digits`, the result is a Decimal: the exact count, rounded half to even to so many
    significant digits. Where there are many weights, that is quicker and takes less memory.

    After `timeout` seconds, TimeLimitError is raised. `memory` is in bytes. `heuristic`, `without`
    and `seed` vary the engine's search, never its count. `jobs` and `executor` spread the work.

    `proof` names a file for a proof of the count, which `verify` checks. It is compressed if the
    name ends in .gz or .xz. `proof_format` is "loenda", the default, or "scpog" for outside
    checkers, and `proof_cnf` names a file for the formula in the form that those need.
    """
    options = _options(timeout, memory, heuristic, without, seed)
    digits = None if digits is None else checked_digits(digits)
    cnf = as_cnf(
        formula,
        num_vars=num_vars,
        weights=weights,
        project=project,
        assume=assume,
        options=options,
    )
    job = cnf, engine, options, jobs, executor
    if (proof, proof_format, proof_cnf) != (None, None, None):
        source = formula if isinstance(formula, os.PathLike) else None
        found = prove_cnf(*job, source, proof, proof_format, proof_cnf)
    elif digits is None:
        found = count_cnf(*job)
    else:
        from loenda.counter.digits import stand_in

        found = stand_in(lambda: count_cnf(*job), digits, cnf.weights, options)
    return found if digits is None else rounded(found, digits)


def count_cnf(cnf: Cnf, engine: str, options: Options, jobs: int, executor: Where) -> Count:
    """`count` once its arguments are converted. The command line joins here."""
    try:
        return _count(cnf, engine, options, jobs, executor)
    except TimeLimitError as error:
        if engine != DEFAULT or "w" in cnf.kind:
            raise
        advice = "`loenda estimate`, or loenda.estimate in Python, may give an approximate count"
        raise TimeLimitError(f"{error}; {advice}") from None


def _count(cnf: Cnf, engine: str, options: Options, jobs: int, executor: Where) -> Count:
    if cnf.network and engine == DEFAULT:
        from loenda.counter import tables
        from loenda.formula.barren import without_barren

        dispatch.checked(engine, "count", cnf, options)
        is_here = executor is None and integer(jobs, "jobs") >= 1
        if is_here and (found := tables.count(cnf, options, jobs)) is not None:
            return dispatch.typed(cnf, found)
        cnf = without_barren(cnf, options)
    if integer(jobs, "jobs") == 1 and executor is None:
        return dispatch.count(cnf, engine, options)
    if "jobs" not in dispatch.checked(engine, "count", cnf, options).abilities:
        raise UnsupportedError(f"the engine {engine!r} runs one job only; {DEFAULT!r} can run more")
    from loenda.parallel import counting

    return dispatch.typed(cnf, counting.count(cnf, options, jobs=jobs, executor=executor))


def prove_cnf(
    cnf: Cnf,
    engine: str,
    options: Options,
    jobs: int,
    executor: Where,
    source: Path | None,
    proof: Path | None,
    format: str | None,
    cnf_path: Path | None,
) -> Count:
    """`count_cnf` with a proof. `source` is the file that `cnf` came from, if there is one."""
    if proof is None:
        raise InputError("a proof's format or CNF was asked for, but no file for the proof")
    paths = [path for path in (source, proof, cnf_path) if isinstance(path, str | os.PathLike)]
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise InputError("the formula, the proof and the proof's CNF must be different files")
    prover = dispatch.checked(engine, "prove", cnf, options)
    if integer(jobs, "jobs") != 1 or executor is not None:
        raise UnsupportedError(
            "a proof is written by one job only; leave out the jobs or the proof"
        )
    format = "loenda" if format is None else format
    try:
        return dispatch.typed(cnf, prover.prove(cnf, options, proof, format, cnf_path))
    except LimitError as error:
        if options.unproved is not None:
            error.add_note(f"unproved count: {format_count(options.unproved)}")
        raise


def estimate(
    formula: Formula,
    *,
    epsilon: float = 0.8,
    delta: float = 0.2,
    seed: int = 1,
    num_vars: int | None = None,
    weights: None = None,
    project: Variables | None = None,
    assume: Assumptions | None = None,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int = 1,
    executor: Where = None,
) -> Estimate:
    """The count to within a factor of 1 + `epsilon`, with a probability of at least 1 - `delta`.

    The result has the estimate as `value`, its bounds as `low` and `high`, and says whether it is
    `exact`, as it is for a formula that is easy to count. Weights are refused. The other arguments
    are those of `count`. A TimeLimitError's `estimate` is what the finished work supports, or None.
    """
    from loenda.estimates import racing
    from loenda.estimates.guarantee import Guarantee

    options = Options(timeout=timeout, memory=memory, seed=seed)
    guarantee = Guarantee(epsilon, delta)
    cnf = as_cnf(
        formula, num_vars=num_vars, weights=weights, project=project, assume=assume, options=options
    )
    return racing.estimate(cnf, guarantee, options, jobs, executor)


def solve(
    formula: Formula,
    *,
    num_vars: int | None = None,
    assume: Assumptions | None = None,
    partial: bool = False,
    names: bool = False,
    engine: str = DEFAULT,
    timeout: float | None = None,
    memory: int | None = None,
    heuristic: str | None = None,
    without: Iterable[str] = (),
    seed: int = 0,
) -> dict[Any, bool] | None:
    """One model, or None. Its keys are names for formula text, and numbers otherwise.

    With `names`, every variable that has a name of its own is keyed by it. With `partial`, the
    model may leave out variables whose values do not matter. Weights and projection play no part.
    The other arguments are those of `count`.
    """
    options = _options(timeout, memory, heuristic, without, seed)
    cnf = as_cnf(formula, num_vars=num_vars, assume=assume, options=options)
    cube = dispatch.solve(cnf, engine, options, partial=partial)
    return None if cube is None else dict_maker(cnf, names=names)(cube)


def models(
    formula: Formula,
    *,
    num_vars: int | None = None,
    project: Variables | None = None,
    assume: Assumptions | None = None,
    partial: bool = False,
    names: bool = False,
    engine: str = DEFAULT,
    timeout: float | None = None,
    memory: int | None = None,
    heuristic: str | None = None,
    without: Iterable[str] = (),
    seed: int = 0,
) -> Generator[dict[Any, bool]]:
    """Every model once, lazily, over the projection if there is one. Keys are as in `solve`.

    With `partial`, disjoint partial models: each stands for all its completions. The arguments are
    checked at the call, and `timeout` runs from the call. The others are those of `count`.
    """
    options = _options(timeout, memory, heuristic, without, seed)
    cnf = as_cnf(formula, num_vars=num_vars, project=project, assume=assume, options=options)
    as_dict = dict_maker(cnf, names=names)
    return (as_dict(cube) for cube in dispatch.models(cnf, engine, options, partial=partial))


def _options(
    timeout: float | None,
    memory: int | None,
    heuristic: str | None,
    without: Iterable[str],
    seed: int,
) -> Options:
    switches = dict.fromkeys([without] if isinstance(without, str) else without, 0)
    return Options(
        timeout=timeout, memory=memory, heuristic=heuristic, switches=switches, seed=seed
    )
