"""Rational weights and assumptions, turned into integers and one common scale."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from fractions import Fraction
from math import gcd, lcm
from typing import TypeAlias

from loenda.circuit.graph import Graph
from loenda.options import NEVER, Deadline

Pairs: TypeAlias = dict[int, tuple[int, int]]  # variable -> its weights when true and when false
EVEN = (1, 1)  # the weights of a variable that is not listed


def scaled(
    weights: Mapping[int, Fraction], projection: Container[int] | None, deadline: Deadline = NEVER
) -> tuple[Pairs, Fraction]:
    """The smallest integers in the ratio of each variable's weights, and what a count lacks then.

    Every model holds exactly one literal of each variable, so each scaling leaves the sum as a
    common factor. `weights` has both literals of a variable or neither.
    """
    pairs: Pairs = {}
    numerator = denominator = 1
    for variable, true in deadline.watch(weights.items()):
        if variable < 0 or (projection is not None and variable not in projection):
            continue
        false = weights[-variable]
        common = lcm(true.denominator, false.denominator)
        high = true.numerator * (common // true.denominator)
        low = false.numerator * (common // false.denominator)
        divisor = gcd(high, low) or 1
        numerator *= divisor
        denominator *= common
        if (pair := (high // divisor, low // divisor)) != EVEN:
            pairs[variable] = pair
    return pairs, Fraction(numerator, denominator)


def assuming(weights: Pairs, literals: Iterable[int]) -> Pairs:
    """A copy of `weights` in which the opposite of each literal weighs nothing."""
    result = dict(weights)
    for literal in literals:
        true, false = result.get(abs(literal), EVEN)
        result[abs(literal)] = (true, 0) if literal > 0 else (0, false)
    return result


def negative_literal(graph: Graph, weights: Pairs) -> int | None:
    """Some literal of the circuit whose weight is negative, if there is one."""
    for variable, (true, false) in weights.items():
        for literal, weight in (variable, true), (-variable, false):
            if weight < 0 and (literal in graph.holding or variable in graph.freeing):
                return literal
    return None
