"""Families of formulas, each drawn at a given scale, with its closed form where it has one."""

from __future__ import annotations

from math import perm, prod
from random import Random
from typing import NamedTuple

from loenda.formula import families as classic
from loenda.formula.cnf import Cnf
from loenda.formula.families import random_clause, random_ksat, xor_clauses
from loenda.harness import rewrite

_THRESHOLD = {2: 1.0, 3: 4.27, 4: 9.93}  # clauses per variable at which half are satisfiable


class Drawn(NamedTuple):
    """A plain formula, and its number of models if a closed form gives that."""

    cnf: Cnf
    models: int | None = None


def threshold(rng: Random, n: int) -> Drawn:
    """Random k-SAT, from well below the threshold to just above it."""
    k = rng.choice((2, 3, 3, 3, 4)) if n <= 20 else rng.choice((2, 3, 3, 3))
    if n > 20 and k == 3:  # counting is hardest far below the threshold
        n, share = min(n, rng.randint(30, 75)), rng.uniform(0.75, 1.02)
    else:
        share = rng.uniform(0.45, 1.1) * (1.5 if k == 2 else 1)
    return Drawn(random_ksat(rng, n, round(n * _THRESHOLD[k] * share), k))


def mixed(rng: Random, n: int) -> Drawn:
    """Few clauses of mixed lengths: units, pure literals, and many models."""
    lengths = rng.choices((1, 2, 3, 4, 5), (2, 6, 6, 2, 1), k=rng.randint(1, n + 2))
    return Drawn(Cnf([random_clause(rng, range(1, n + 1), length) for length in lengths], n))


def band(rng: Random, n: int) -> Drawn:
    """Clauses within a sliding window: low width, so the same components come up again."""
    width = rng.randint(4, 14)
    starts = rng.choices(range(1, n - width + 2), k=round(n * rng.uniform(1.2, 2.8)))
    lengths = rng.choices((2, 3, 4), (1, 12, 3), k=len(starts))
    windows = [range(start, start + width) for start in starts]
    return Drawn(Cnf(map(random_clause, [rng] * len(starts), windows, lengths), n))


def circuit(rng: Random, n: int) -> Drawn:
    """Gates, each defined by earlier variables, and sometimes demands on their values."""
    inputs = rng.randint(2, max(2, min(n // 2, 22)))
    reach = rng.choice((8, 20, n))
    clauses = []
    for gate in range(inputs + 1, n + 1):
        clauses += _gate(rng, gate, range(max(1, gate - reach), gate))
    demands = rng.choice((0, 1, 2, 2 + n // 10))
    clauses += [random_clause(rng, range(1, n + 1), rng.randint(1, 3)) for _ in range(demands)]
    return Drawn(Cnf(clauses, n), None if demands else 2**inputs)


def equivalences(rng: Random, n: int) -> Drawn:
    """A random formula whose literals are spread over cycles of equivalent ones."""
    core = threshold(rng, max(2, n // 3)).cnf
    classes = {variable: [variable] for variable in rewrite.variables(core)}
    for copy in range(core.num_vars + 1, n + 1):
        classes[rng.randint(1, core.num_vars)].append(rng.choice((copy, -copy)))
    clauses = [
        [rng.choice(classes[x]) if x > 0 else -rng.choice(classes[-x]) for x in clause]
        for clause in core.clauses
    ]
    for cycle in classes.values():
        if len(cycle) > 1:
            clauses += [[-a, b] for a, b in zip(cycle, cycle[1:] + cycle[:1], strict=True)]
    return Drawn(Cnf(clauses, n))


def parity(rng: Random, n: int) -> Drawn:
    """Linear equations modulo 2. They have no solution, or 2^(n - rank)."""
    clauses = []
    basis: dict[int, int] = {}  # equations as bit masks, by leading bit; bit 0 is the right side
    for _ in range(rng.randint(n // 3 + 1, n)):
        start = rng.randint(1, max(1, n - 9))
        window = range(start, min(n, start + 9) + 1)
        chosen = rng.sample(window, min(n, rng.randint(2, 4)))
        odd = rng.getrandbits(1)
        row = sum(1 << variable for variable in chosen) | odd
        while row.bit_length() in basis:
            row ^= basis[row.bit_length()]
        if row == 1 and n > 20 and rng.random() < 0.95:  # or nearly all large ones would fail
            odd, row = 1 - odd, 0
        if row:
            basis[row.bit_length()] = row
        clauses += xor_clauses(chosen, odd)
    return Drawn(Cnf(clauses, n), 0 if 1 in basis else 2 ** (n - len(basis)))


def pigeonhole(rng: Random, n: int) -> Drawn:
    """Each pigeon in one hole, and no two together."""
    holes = rng.randint(1, 3) if n <= 20 else rng.randint(5, 6)
    pigeons = rng.randint(max(1, holes - 1), holes + 1)
    return Drawn(classic.pigeonhole(pigeons, holes), perm(holes, pigeons))


def colouring(rng: Random, n: int) -> Drawn:
    """The colourings of a tree, a cycle or a random graph."""
    k = rng.choice((2, 3, 3, 4))
    size = max(3, n // k)
    edges = [(node, rng.randrange(max(0, node - 6), node)) for node in range(1, size)]
    count: int | None = k * (k - 1) ** (size - 1)
    if (shape := rng.choice(("tree", "cycle", "graph"))) == "cycle":
        edges = [(node, (node + 1) % size) for node in range(size)]
        count = (k - 1) ** size + (-1) ** size * (k - 1)
    elif shape == "graph":
        ends = [rng.randrange(2, size) for _ in range(rng.randint(1, size))]
        edges += [(node, rng.randrange(max(0, node - 6), node)) for node in ends]
        count = None
    return Drawn(classic.colouring(size, edges, k), count)


def disjoint_union(rng: Random, n: int) -> Drawn:
    """Two or three formulas side by side."""
    number = rng.randint(2, 3)
    families = (circuit, parity, threshold, mixed if n <= 20 else equivalences)
    parts = [rng.choice(families)(rng, max(3, n // number)) for _ in range(number)]
    cnf = Cnf()
    for part in parts:
        cnf = rewrite.union(cnf, part.cnf)
    counts = [part.models for part in parts if part.models is not None]
    return Drawn(cnf, prod(counts) if len(counts) == number else None)


def bridged(rng: Random, n: int) -> Drawn:
    """Hard blocks that hang on a few shared variables.

    Once those are set the blocks fall apart, and some are unsatisfiable. That is where learned
    clauses can poison a component cache.
    """
    hubs = rng.randint(2, 5)
    clauses = []
    start = hubs + 1
    while start + 6 <= n:
        block = range(start, min(n + 1, start + rng.randint(6, 16)))
        for _ in range(round(len(block) * rng.uniform(3.0, 4.8))):
            hub = random_clause(rng, range(1, hubs + 1), rng.choice((0, 1, 1)))
            clauses.append(hub + random_clause(rng, block, 3))
        start = block.stop
    return Drawn(Cnf(clauses, n))


def _gate(rng: Random, gate: int, earlier: range) -> list[list[int]]:
    kind = rng.choice(("and", "and", "or", "or", "xor", "choice"))
    if kind == "xor":
        return xor_clauses([gate, *rng.sample(earlier, 2)], rng.getrandbits(1))
    if kind == "choice" and len(earlier) >= 3:
        test, a, b = random_clause(rng, earlier, 3)
        return [[-test, -a, gate], [-test, a, -gate], [test, -b, gate], [test, b, -gate]]
    out = gate if kind == "and" else -gate
    inputs = random_clause(rng, earlier, rng.choice((1, 2, 2, 2, 3, 4)))
    return [[out, *(-x for x in inputs)], *([-out, x] for x in inputs)]
