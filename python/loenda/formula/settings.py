"""All that a Cnf holds beside its clauses, checked and made immutable."""

from __future__ import annotations

from types import MappingProxyType

from loenda.errors import InputError, InputTypeError
from loenda.formula.limits import MAX_VARIABLES
from loenda.formula.mappings import items_of, members
from loenda.formula.numbers import exact, integer
from loenda.runtime.wording import shown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping
    from fractions import Fraction
    from typing import Any

    from loenda.runtime.options import Options

# The last three are for readers, and are no arguments of Cnf.
DEFAULTS: dict[str, Any] = {
    "num_vars": None,
    "names": None,
    "weights": None,
    "projection": None,
    "multiplier": 1,
    "num_inputs": None,
    "numbered": False,
    "objects": None,
    "network": None,
}
ENTRY_BYTES = 250  # for a weight, a name or a shown variable, with its copies while it is checked


class SettledWeights(dict[int, "Fraction"]):
    """Weights that a reader vouches for: Fractions for v and then -v, by rising variable."""


def settled(
    changes: dict[str, Any], old: dict[str, Any], largest: int, options: Options
) -> dict[str, Any]:
    """The settings `old` with `changes`, for clauses whose largest variable is given."""
    if unknown := changes.keys() - DEFAULTS.keys():
        raise InputTypeError(f"a Cnf has no {shown(min(unknown))}")
    new = {**old, **changes}
    size = largest if new["num_vars"] is None else integer(new["num_vars"], "num_vars")
    if not 0 <= size <= MAX_VARIABLES:
        raise InputError(f"num_vars must be from 0 to {MAX_VARIABLES:,}, not {shown(size)}")
    if size < largest:
        raise InputError(f"variable {largest} is above num_vars={size}")
    if (inputs := new["num_inputs"]) is not None and not 0 <= integer(inputs, "num_inputs") <= size:
        raise InputError(f"num_inputs must be from 0 to {size}, not {shown(inputs)}")
    checks = _Checks(size, options)
    for key in ("names", "weights", "projection", "objects"):
        if key in changes or old is DEFAULTS or size < old["num_vars"]:
            new[key] = getattr(checks, key)(new[key])
    if type(new["multiplier"]) is not int:
        factor = exact(new["multiplier"])
        new["multiplier"] = factor.numerator if factor.denominator == 1 else factor
    return {**new, "num_vars": size, "numbered": new["numbered"] and inputs is not None}


class _Checks:
    def __init__(self, size: int, options: Options) -> None:
        self.size = size
        self.options = options
        self.watch = options.deadline.watch

    def _variable(self, value: object, role: str) -> int:
        number = value if type(value) is int else integer(value, f"a {role} variable")
        if not 1 <= number <= self.size:
            raise InputError(f"the {role} variable {shown(number)} is outside 1..{self.size}")
        return number

    def names(self, given: object) -> Mapping[int, str]:
        names = {}
        for key, name in self.watch(items_of(given, "names") if given is not None else ()):
            names[self._variable(key, "named")] = name
            if not isinstance(name, str):
                raise InputTypeError("a variable's name must be a string")
        return MappingProxyType(names)

    def weights(self, given: object) -> Mapping[int, Fraction] | None:
        if given is None:
            return None
        if isinstance(given, SettledWeights):
            self.options.require_memory(ENTRY_BYTES * len(given) // 2, "the weights")
            return MappingProxyType(given)
        pairs = self.watch(items_of(given, "weights"))
        known = {integer(key, "a weighted literal"): exact(weight) for key, weight in pairs}
        self.options.require_memory(ENTRY_BYTES * len(known), "the weights")
        one, weights = exact(1), {}
        for variable in self.watch(sorted(map(abs, known))):
            if variable not in weights:
                weights[self._variable(variable, "weighted")] = known.get(variable, one)
                weights[-variable] = known.get(-variable, one)
        return MappingProxyType(weights)

    def projection(self, given: Iterable[int] | None) -> frozenset[int] | None:
        if given is None:
            return None
        values = self.watch(members(given, "projection"))
        return frozenset(self._variable(value, "projected") for value in values)

    def objects(self, given: Any) -> Mapping[int, Any] | None:
        return MappingProxyType(dict(given)) if given else None
