"""What the adapters of networks share. Their tables are checked as those of a file are."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from types import SimpleNamespace
from typing import Any, cast

from loenda.errors import InputError
from loenda.formats.notes import Notes
from loenda.formats.probabilities import Entries, Tables
from loenda.formula.cnf import Cnf
from loenda.formula.network import from_network
from loenda.runtime.options import Options
from loenda.runtime.warning import warn_caller
from loenda.runtime.wording import shown

# Some nodes, and a NumPy array with an axis for each.
Factor = tuple[Sequence[Any], Any]


def network(
    states: dict[Any, Sequence[Any]], factors: Iterable[Factor], options: Options, *, bayesian: bool
) -> Cnf:
    """The product of `factors`. In a `bayesian` network, each is for the last of its nodes.

    A float means its shortest decimal spelling.
    """
    notes = _Notes("the network", lenient=False)
    checks = Tables(cast("Any", SimpleNamespace(notes=notes, options=options)))
    names = _spelled(states, "two nodes")
    numbers = {node: number for number, node in enumerate(states)}
    tables = []
    for nodes, values in factors:
        scope, sizes = [numbers[node] for node in nodes], [len(states[node]) for node in nodes]
        checks.reserve(0, sizes)
        words = list(map(str, values.reshape(sizes).flat))
        entries = Entries(words, [0] * len(words))
        if bayesian:
            tables.append(checks.conditional(scope, entries, names[scope[-1]], sizes[-1], None))
        else:
            tables.append(checks.table(scope, entries))
    if bayesian:
        checks.check_acyclic(names, [(0, table) for table in tables])
    for message in notes.warnings.values():
        warn_caller(message)
    labels = (_spelled(own, f"two states of {shown(node)}") for node, own in states.items())
    return from_network(zip(names, labels, strict=True), tables, options)


def _spelled(things: Iterable[object], what: str) -> list[str]:
    names = [str(thing) for thing in things]
    for name, times in Counter(names).items():
        if times > 1:
            raise InputError(f"{what} are both spelled {shown(name)}; rename one")
    return names


class _Notes(Notes):
    """Only a file can be read leniently, so that is no remedy here."""

    def doubt(self, line: int, cause: str, remedy: str, guess: str) -> None:
        raise self.error(line, f"{cause}; {remedy}")

    def warn(self, line: int, message: str) -> None:
        super().warn(line, message.partition(". --lenient")[0])
