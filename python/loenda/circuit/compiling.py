"""From a formula to the kernel's circuit, with all its variables or without the defined ones."""

from __future__ import annotations

from collections.abc import Iterable

from loenda.counter import _kernel, driver, problem
from loenda.counter.run import Run
from loenda.counter.switches import settings
from loenda.errors import LimitError, TimeLimitError
from loenda.formula.assignments import own_variables
from loenda.formula.cnf import Cnf
from loenda.runtime.options import Options

_UNLIMITED = 2**64 - 1


def complete(
    cnf: Cnf, options: Options, steps: int | None, *, joins: bool = True, gates: bool = True
) -> _kernel.Circuit | None:
    """A circuit that holds every counted variable.

    With `steps`, this is an attempt. It gives None if memory runs out, or if it is unfinished
    after the turn in which it has taken that many steps. Without `gates`, it may lack the helpers
    that have no weights.
    """
    kept = None if gates else [*own_variables(cnf), *map(abs, cnf.weights or ())]
    return attempt(cnf, kept, options, steps, joins=joins)


def attempt(
    cnf: Cnf, kept: Iterable[int] | None, options: Options, steps: int | None, *, joins: bool
) -> _kernel.Circuit | None:
    """As `complete`, but it may lack the defined variables that are not `kept`, unless all are."""
    expendable = b"" if kept is None else _all_but(cnf, kept)
    try:
        return _compile(cnf, expendable, steps or _UNLIMITED, options, joins)
    except LimitError as error:
        if steps is None or isinstance(error, TimeLimitError):
            raise
        return None


def with_states(cnf: Cnf, options: Options, steps: int) -> _kernel.Circuit | None:
    """An attempt at a network's complete circuit, where another formula would get `steps`.

    People ask about every state, and each that is missing costs a count. So this one gets joins,
    and more steps. Where the circuit is much larger than the formula, a smaller one would make
    every question quicker. The search alone may find one, as it can use what tables have in common,
    and so may joins that have fewer helpers to carry.
    """
    parameters = settings(options.switches)
    times = parameters["network_attempts"] + cnf.num_clauses // parameters["network_clauses"]
    circuit = complete(cnf, options, steps * times)
    if circuit is None or circuit.num_nodes() <= parameters["network_nodes"] * cnf.num_clauses:
        return circuit
    spent = int(options.stats["steps"])
    other = complete(cnf, options, steps, joins=False) or complete(cnf, options, spent, gates=False)
    return other if other and other.num_nodes() < circuit.num_nodes() else circuit


def reduced(cnf: Cnf, kept: Iterable[int], options: Options) -> _kernel.Circuit:
    """A circuit that may lack the variables that others define, except for those in `kept`."""
    circuit = _compile(cnf, _all_but(cnf, kept), _UNLIMITED, options)
    assert circuit is not None
    return circuit


def _all_but(cnf: Cnf, kept: Iterable[int]) -> bytes:
    expendable = bytearray([1]) * cnf.num_vars
    for variable in kept:
        expendable[variable - 1] = 0
    return bytes(expendable)


def _compile(
    cnf: Cnf, expendable: bytes, steps: int, options: Options, joins: bool = True
) -> _kernel.Circuit | None:
    switches, memory = driver.limits(cnf, options)
    task = _kernel.Task(switches if joins else switches | {"joins": 0}, memory)
    with Run(task, options) as poll:
        return task.compile(problem.unweighted(cnf), expendable, steps, poll)
