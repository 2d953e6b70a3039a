"""The values of --assume, --project and --weight."""

from __future__ import annotations

import re
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from loenda.errors import InputError
from loenda.formula.cnf import Cnf
from loenda.formula.numbers import shown
from loenda.formula.resolve import Resolver

_SIGNS = {"1": 1, "true": 1, "0": -1, "false": -1}


def resolved(args: Namespace, cnf: Cnf) -> dict[str, Any]:
    """Those that were given, in numbers, under the names of the keyword arguments."""
    resolver = Resolver(cnf)
    result: dict[str, Any] = {}
    if values := getattr(args, "assume", None):
        result["assume"] = [_assumption(item, resolver) for item in _items(values, resolver)]
    if values := getattr(args, "project", None):
        result["project"] = [v for x in _items(values, resolver) for v in _span(x, resolver)]
    if values := getattr(args, "weight", None):
        result["weights"] = resolver.weights_of(map(_pair, _items(values, resolver)))
    return result


def _items(values: list[str], resolver: Resolver) -> Iterator[str]:
    """The values split at commas and spaces, except where those are part of a name."""

    def is_whole(text: str) -> bool:
        name, _, value = text.rpartition("=")
        return resolver.is_name(text) or (resolver.is_name(name) and not re.search(r"[,\s]", value))

    for value in values:
        for part in [value] if is_whole(value) else map(str.strip, value.split(",")):
            yield from [part] if is_whole(part) else re.sub(r"\s*=\s*", "=", part).split()


def _assumption(item: str, resolver: Resolver) -> int:
    name, equals, value = item.rpartition("=")
    if not equals or resolver.is_name(item):
        return resolver.literal(item)
    if value.lower() not in _SIGNS:
        raise InputError(f"--assume {shown(item)}: a value is 0, 1, true or false")
    return resolver.variable(name) * _SIGNS[value.lower()]


def _span(item: str, resolver: Resolver) -> range:
    match = None if resolver.is_name(item) else re.fullmatch(r"(\d+)(?:\.\.|-)(\d+)", item)
    first, last = map(resolver.variable, match.groups() if match else (item, item))
    if first > last:
        raise InputError(f"--project {item}: the range runs backwards")
    return range(first, last + 1)


def _pair(item: str) -> tuple[str, str]:
    literal, equals, weight = item.rpartition("=")
    if not equals:
        raise InputError(f"--weight takes LITERAL=WEIGHT, as in 3=0.25, not {shown(item)}")
    return literal, weight
