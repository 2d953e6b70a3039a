"""The kernel's internal switches. No setting changes a count, which the fuzzer checks."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from random import Random

_ON_OFF = (1, 1, 0)

# Each switch's values for the fuzzer, the default first.
_VALUES = {
    "effort": (1_000_000, 1, 1, 30, 300, 3000),  # steps of the first round; all budgets follow it
    "learning": (1, 1, 1, 0),  # projection and compilation always learn
    "learned_clauses": (1500, 1, 10),  # kept before half are first forgotten
    "shrinking": _ON_OFF,  # of learned clauses
    "restart_turn": (1000, 0, 1, 5),  # conflicts before the way of restarting first changes
    "distillation": (2000, 0, 1, 10),  # conflicts between vivifications of learned clauses
    "idle_gates": _ON_OFF,  # whether components leave out the gates that nothing needs
    "cache_bytes": (1 << 60, 0, 600, 4000, 50_000),  # a cap below the memory limit
    "table_vars": (12, 0, 0, 3, 7, 16, 40),  # the largest component for a truth table, at first
    "table_growth": _ON_OFF,  # whether that size adapts
    "wide_tables": (20, 0, 9, 99),  # the fewest variables for a table with lines of several words
    "laziness": (24, 0, 1, 1),  # splits in vain for each gain, before some are left out
    "pure_literals": _ON_OFF,  # on hidden variables only
    "decomposition": _ON_OFF,
    "dissection": _ON_OFF,
    "joins": (1, 0, 10_000),  # multiplies their budget
    "threads": (1, 2, 3),  # that joins may use; the number of jobs multiplies it
    "sliced_rows": (1 << 15, 0, 0, 20),  # the fewest in a bag for several threads
    "networks": (1, 0, 10_000),  # multiplies their budget; above 1, small domains will do
    "colourings": _ON_OFF,  # whether they are recognised among the networks
    "lookahead": (1, 1, 0, 2, 20),  # multiplies its budget; above 1, any formula will do
    "input_order": (1, 0),
    "later_plans": _ON_OFF,  # whether the rounds go on beside workers
    "commons": _ON_OFF,  # whether workers that are threads share a cache and learned clauses
    "traded_glue": (4, 0, 1000),  # the highest of a clause that they pass on
    # The passes of cpp/preprocess/preprocess.hpp.
    "longest_clause": (100, 0, 2, 5),  # longer ones are split; 0 splits none
    "clause_trees": (5, 0, 2, 3),  # longer ones are split if that narrows the decomposition
    "pigeonholes": _ON_OFF,
    "equivalences": _ON_OFF,
    "probing": _ON_OFF,
    "backbone": _ON_OFF,
    "vivification": _ON_OFF,
    "elimination": _ON_OFF,
    "free_elimination": _ON_OFF,
    "growth": (16, 0, 2),  # the most clauses that eliminating a variable may add
    "definability": _ON_OFF,
    "sparsification": _ON_OFF,
}
DEFAULTS = {name: values[0] for name, values in _VALUES.items()}


def settings(changes: Mapping[str, int]) -> dict[str, int]:
    """All switches, with their defaults where `changes` is silent."""
    return {name: changes.get(name, default) for name, default in DEFAULTS.items()}


def random_switches(rng: Random) -> dict[str, int]:
    """Settings under which even a small formula meets the rarer paths."""
    return {name: rng.choice(values) for name, values in _VALUES.items()}
