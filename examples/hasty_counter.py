"""A model counter with a classic mistake, for `loenda fuzz --external` to find.

It keeps a SAT solver's pure-literal rule, which loses models. With --mended it is right.

    python hasty_counter.py [--mended] FILE
"""

import sys


def count(clauses, free, hasty):
    """The models of `clauses` over `free` variables."""
    if not clauses:
        return 2**free
    if [] in clauses:
        return 0
    literal = min(clauses, key=len)[0]
    pure = not any(-literal in clause for clause in clauses)
    branches = [literal] if pure and hasty else [literal, -literal]
    return sum(count(assume(clauses, each), free - 1, hasty) for each in branches)


def assume(clauses, literal):
    return [[x for x in clause if x != -literal] for clause in clauses if literal not in clause]


if __name__ == "__main__":
    with open(sys.argv[-1]) as file:
        header, *rows = (line.split() for line in file if not line.startswith("c"))
    clauses = [[int(word) for word in row[:-1]] for row in rows]
    print("s mc", count(clauses, int(header[2]), hasty="--mended" not in sys.argv))
