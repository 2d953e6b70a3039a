"""The kernel's internal switches. No setting changes a count, which the fuzzer checks."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from random import Random

_ON_OFF = (1, 1, 0)

# Each switch's values for the fuzzer, the default first.
_VALUES = {
    "effort": (1_000_000, 1, 1, 30, 300, 3000),
    "learning": (1, 1, 1, 0),
    "learned_clauses": (4000, 1, 10),
    "cache_bytes": (1 << 60, 0, 600, 4000, 50_000),
    "table_vars": (12, 0, 0, 3, 7, 16),
    "literal_keys": (0, 1),
    "equivalences": _ON_OFF,
    "probing": _ON_OFF,
    "backbone": _ON_OFF,
    "vivification": _ON_OFF,
    "elimination": _ON_OFF,
    "definability": _ON_OFF,
    "decomposition": _ON_OFF,
    "bonus": (0,), "activity": (100,), "fade": (256,), "early": (1,), "growth": (0,),
    "fill": (0,), "longest": (20,), "tdw": (-1,), "tdl": (-1,), "pre": (4,), "tdb": (8,), "r2": (12,),
    "balance": (0,), "pure_literals": (1, 0), "graded": (0,), "dissection": (1, 0), "restart": (100,), "decay": (950,),
    "verbose": (0,),
}
DEFAULTS = {name: values[0] for name, values in _VALUES.items()}


def settings(changes: Mapping[str, int]) -> dict[str, int]:
    """All switches, with their defaults where `changes` is silent."""
    return {name: changes.get(name, default) for name, default in DEFAULTS.items()}


def random_switches(rng: Random) -> dict[str, int]:
    """Settings under which even a small formula meets the rarer paths."""
    return {name: rng.choice(values) for name, values in _VALUES.items()}
