"""Classic families of formulas. Each docstring gives the count, where one is known."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations, permutations, product
from random import Random

from loenda.formula.cnf import Cnf


def at_most_one(literals: Sequence[int]) -> list[list[int]]:
    """Clauses that forbid each pair."""
    return [[-a, -b] for a, b in combinations(literals, 2)]


def exactly_one(literals: Sequence[int]) -> list[list[int]]:
    """Clauses that demand one of the literals, and no more."""
    return [list(literals), *at_most_one(literals)]


def xor_clauses(variables: Sequence[int], odd: int) -> list[list[int]]:
    """Clauses that demand an odd or an even number of true variables: one per wrong row."""
    rows = product(*((v, -v) for v in variables))
    return [[-x for x in row] for row in rows if sum(x > 0 for x in row) % 2 != odd]


def random_clause(rng: Random, among: Sequence[int], length: int) -> list[int]:
    """A clause over distinct variables, each negated half of the time."""
    chosen = rng.sample(among, min(length, len(among)))
    return [variable if rng.getrandbits(1) else -variable for variable in chosen]


def random_ksat(rng: Random, num_vars: int, num_clauses: int, k: int = 3) -> Cnf:
    """Uniform random clauses of length k."""
    variables = range(1, num_vars + 1)
    return Cnf([random_clause(rng, variables, k) for _ in range(num_clauses)], num_vars)


def colouring(nodes: int, edges: Iterable[tuple[int, int]], colours: int) -> Cnf:
    """The proper colourings of a graph on 0..nodes-1: its chromatic polynomial at `colours`."""
    has = _grid(nodes, colours)
    clauses = [clause for row in has for clause in exactly_one(row)]
    clauses += ([-has[a][c], -has[b][c]] for a, b in edges for c in range(colours))
    return Cnf(clauses, nodes * colours)


def pigeonhole(pigeons: int, holes: int) -> Cnf:
    """Each pigeon in one hole, and no two together: math.perm(holes, pigeons) models."""
    return colouring(pigeons, combinations(range(pigeons), 2), holes)


def parity(n: int) -> Cnf:
    """An odd number of n >= 1 variables is true, by a chain of partial sums: 2^(n-1) models."""
    sums = [1, *range(n + 1, 2 * n)]
    links = (xor_clauses([sums[i - 1], i + 1, sums[i]], 0) for i in range(1, n))
    return Cnf([*(clause for link in links for clause in link), [sums[-1]]], 2 * n - 1)


def all_interval_series(n: int) -> Cnf:
    """The orders of 0..n-1 in which the distances between neighbours are 1..n-1, each once.

    For n = 3, 4, ... there are 4, 4, 8, 24, 32, 40, 120, 296 (OEIS A006967). Variable n*i + v + 1
    says that place i holds v. The rest say which distance follows each place.
    """
    holds = _grid(n, n)
    distance = _grid(n - 1, n - 1, n * n)
    clauses = []
    for grid in (holds, distance):
        clauses += [clause for row in grid for clause in exactly_one(row)]
        clauses += [clause for column in zip(*grid, strict=True) for clause in at_most_one(column)]
    for place in range(n - 1):
        for a, b in permutations(range(n), 2):
            clauses.append(
                [-holds[place][a], -holds[place + 1][b], distance[place][abs(a - b) - 1]]
            )
    return Cnf(clauses, n * n + (n - 1) ** 2)


def _grid(rows: int, columns: int, after: int = 0) -> list[range]:
    """Fresh variables, row by row."""
    return [range(after + r * columns + 1, after + (r + 1) * columns + 1) for r in range(rows)]
