"""A Cnf in the kernel's terms. The kernel counts in integers, so weights are scaled to those."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from loenda.counter._kernel import Problem
    from loenda.formula.cnf import Cnf, Count

COUNTED, DEFINED, HIDDEN = range(3)  # Role in kernel/formula.hpp


def unweighted(cnf: Cnf, *, projected: bool = True) -> Problem:
    """The clauses and the projection alone."""
    roles = bytearray()
    if projected and cnf.projection is not None:
        roles = bytearray([HIDDEN]) * cnf.num_vars
        for variable in cnf.projection:
            roles[variable - 1] = COUNTED
    return cnf.literals, cnf.num_vars, bytes(roles), {}, "1"


def weighted(cnf: Cnf) -> tuple[Problem, Count]:
    """The whole problem, and the scale by which its count is to be multiplied."""
    problem = unweighted(cnf)
    if cnf.weights is None:
        return problem, cnf.multiplier

    from fractions import Fraction
    from math import gcd, lcm, prod

    weights: dict[int, str] = {}
    numerators, denominators = [], []
    for variable in {abs(literal) for literal in cnf.weights}:
        if cnf.projection is not None and variable not in cnf.projection:
            continue
        pair = [cnf.weights.get(literal, 1) for literal in (variable, -variable)]
        denominator = lcm(*(weight.denominator for weight in pair))
        true, false = (weight.numerator * (denominator // weight.denominator) for weight in pair)
        common = gcd(true, false) or 1
        numerators.append(common)
        denominators.append(denominator)
        if (true, false) != (common, common):
            weights[variable], weights[-variable] = f"{true // common:x}", f"{false // common:x}"
    scale = Fraction(prod(numerators), prod(denominators)) * cnf.multiplier
    return (*problem[:3], weights, "1"), scale
