"""A network without the nodes that a question does not depend on (Shachter, 1986).

Summing over a node that only its own table mentions leaves the sums of that table's rows. If those
are all equal, they are a factor of the count, and the table can go. Its parents may then follow.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from math import prod

from loenda.formula.cnf import Cnf, changed, conjoined, from_literals, with_units
from loenda.formula.network import Network, Table, from_network
from loenda.runtime.options import Options


def without_barren(cnf: Cnf, options: Options, asked: Iterable[int] = ()) -> Cnf:
    """A formula with the same count, and with the same marginals of the variables in `asked`.

    The states keep their numbers, and a node that was dropped is fixed to its first.
    """
    network, watch = cnf.network, options.deadline.watch
    if network is None:
        return cnf
    owners = [node for node, (_, states) in enumerate(network.nodes) for _ in states]
    if (beyond := additions(cnf, len(owners))) is None:
        return cnf
    added, weights = beyond
    mentioned = {*map(abs, added), *asked, *(abs(x) for x, w in weights.items() if w != 1)}
    needed = {owners[variable - 1] for variable in mentioned if 0 < variable <= len(owners)}
    dropped = barren(network, needed, options)
    if not dropped:
        return cnf

    kept = (table for at, table in enumerate(network.tables) if at not in dropped)
    rest = from_network(network.nodes, kept, options)
    firsts = {node: variable for variable, node in reversed(list(enumerate(owners, 1)))}
    fixed = [firsts[network.tables[at].scope[-1]] for at in dropped]
    shift = rest.num_vars - network.num_vars  # of the helpers of added constraints
    moved = array(
        "i",
        (x if abs(x) <= len(owners) else x + shift if x > 0 else x - shift for x in watch(added)),
    )
    size = cnf.num_vars + shift
    more = from_literals(moved.tobytes(), moved.count(0), size, {"num_vars": size})
    factor = Fraction(cnf.multiplier) / network.multiplier * prod(watch(dropped.values()))
    return changed(
        conjoined(with_units(rest, fixed, options), more),
        options,
        names=cnf.names,
        weights={**(rest.weights or {}), **weights},
        multiplier=rest.multiplier * factor,
    )


def additions(cnf: Cnf, states: int) -> tuple[array[int], dict[int, Fraction]] | None:
    """The clauses that were added to a network's, and the weights of its states.

    None unless the tables' clauses and weights are as they were made, and nothing else uses them.
    """
    network, weights = cnf.network, cnf.weights
    if not network.tables or weights is None or cnf.projection is not None:
        return None
    added, own = array("i", cnf.literals[len(network.literals) :]), network.weights
    others = [w for x, w in weights.items() if x not in own and abs(x) > states]
    is_intact = (
        own.items() <= weights.items()
        and (not others or (others[0] == 1 and others.count(others[0]) == len(others)))
        and cnf.num_vars >= network.num_vars
        and cnf.literals.startswith(network.literals)
        and not any(states < abs(x) <= network.num_vars for x in added)
    )
    given = {x: weights[x] for x in range(-states, states + 1) if x in weights}
    return (added, given) if is_intact else None


def barren(network: Network, needed: set[int], options: Options) -> dict[int, Fraction]:
    """The numbers of the tables that can go, each with the sum of its rows."""
    tables = network.tables
    uses = Counter(node for table in tables for node in table.scope)
    own = {table.scope[-1]: at for at, table in enumerate(tables) if table.scope}
    pending = [node for node in own if uses[node] == 1]
    dropped: dict[int, Fraction] = {}
    for node in options.deadline.watch(pending):  # which grows meanwhile
        if node in needed or node not in own or own[node] in dropped:
            continue
        table = tables[own[node]]
        if (total := _sum_of_each_row(table, len(network.nodes[node][1]))) is None:
            continue
        dropped[own[node]] = total
        uses.subtract(table.scope)
        pending += [parent for parent in table.scope[:-1] if uses[parent] == 1]
    return dropped


def _sum_of_each_row(table: Table, width: int) -> Fraction | None:
    entries = table.numerators
    sums = {sum(entries[start : start + width]) for start in range(0, len(entries), width)}
    return Fraction(sums.pop(), table.denominator) if len(sums) == 1 else None
