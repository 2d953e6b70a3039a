"""Dedekind numbers: D(n) is the number of monotone Boolean functions of n arguments.

Run: python examples/dedekind.py
"""

import loenda


def monotone(n):
    """A formula whose models are those functions. Variable r + 1 is row r of the truth table."""
    clauses = [
        [-(row + 1), (row | 1 << bit) + 1]  # making an argument true never makes the value false
        for row in range(2**n)
        for bit in range(n)
        if not row >> bit & 1
    ]
    return loenda.Cnf(clauses, num_vars=2**n)


if __name__ == "__main__":
    for n in range(7):
        print(f"D({n}) = {loenda.count(monotone(n)):,}")
