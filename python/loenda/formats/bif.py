"""Bayesian networks in the Bayesian Interchange Format (Cozman, version 0.15)."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import chain, islice, product
from typing import Any

from lark import Lark, Token, Tree

from loenda.formats.grammars import QUOTES, parsed, without_comments
from loenda.formats.probabilities import Entries, OtherOrder, Tables
from loenda.formats.source import Source
from loenda.formula.cnf import Cnf
from loenda.formula.network import Table, from_network
from loenda.runtime.wording import plural, shown

# A list is one token, since tools write states such as <5, Very High or (0_2.5] without quotes.
# Many usual rows are one token too, which spares the parser most of its time.
GRAMMAR = r"""
start: network? (variable | probability)*
network: "network" NAME? "{" _PROPERTY* "}"
variable: "variable" NAME "{" _PROPERTY* "type" "discrete" "[" SIZE "]" STATES ";"? _PROPERTY* "}"
probability: "probability" LIST "{" (_PROPERTY | table | default | row | rows)* "}"
table: "table" NUMBERS ";"
default: "default" NUMBERS ";"
row: LIST NUMBERS ";"
rows: ROWS

NAME: /"[^"\n]*+"|[^\s{}";][^\n{}";]*+/
SIZE: /[0-9]{1,9}/
STATES: /\{(?:"[^"\n]*+"|[^{}";])*+\}/
LIST: /\((?:"[^"\n]*+"|[^{}";)]|\)(?=[^{}";)]*+\)))*+\)/
NUMBERS: /[-+.0-9][-+.,\/0-9eE\s]*+/
ROWS.2: /(?:\([^{}";)]*+\)\s*+[-+.0-9][-+.,\/0-9eE\s]*+;\s*+){1,1000}+/
_PROPERTY: /property\b(?:"[^"]*+"|[^;"])*+;/

%ignore /\s+/
"""
_WORDS = {
    "NAME": "a name",
    "SIZE": "the number of states",
    "STATES": "states in braces",
    "LIST": "names in parentheses",
    "ROWS": "names in parentheses",
    "NUMBERS": "probabilities",
    "_PROPERTY": "a property",
}
_ROWS_FIRST = (
    "if the node's own state varies fastest, and in a BIF table it varies slowest; "
    "write one row for each state of the parents"
)
_ROW = re.compile(r"(\([^)]*+\))(\s*+)([^;]*+);(\s*+)")
_NO_COMMENT = r'"[^"\n]*+"|://'
# Spaces or commas set names apart, except perhaps in brackets, as in the interval (0, 18].
_BRACKETS = r'(?:[(\[]|(?<![^\s,])\])[^()\[\]"]*+[)\]\[]'
_NAMES = (
    r'[^\s,|"]+',
    r'[^\s,|"][^,|"]*',
    rf'(?!\s)(?:{_BRACKETS}|[^,|"])++',
    rf'(?:{_BRACKETS}|[^\s,|"])++',
)


@cache
def _parser() -> Lark:
    return Lark(GRAMMAR, parser="lalr")


def formula(source: Source) -> Cnf:
    """The network, as a formula whose count under evidence is that evidence's probability."""
    text = without_comments(source.text(cost=60), _NO_COMMENT, source)
    blocks = parsed(_parser(), "start", text, 1, _WORDS, source, _advice).children
    network = _Network(source)
    for kind, read in (("variable", network.variable), ("probability", network.probability)):
        for block in source.options.deadline.watch(blocks):
            if block.data == kind:
                read(*block.children)
    return network.cnf()


def _readings(text: str) -> Iterator[list[str]]:
    """The names in a list, by each way of setting them apart."""
    for pattern in _NAMES:
        yield [name.strip().strip('"') for name in re.findall(f'"[^"]*"|{pattern}', text)]


def _names(text: str, fits: Callable[[list[str]], bool]) -> list[str]:
    """The first reading that fits, or else the one at commas."""
    return next(filter(fits, _readings(text)), None) or list(_readings(text))[1]


def _advice(text: str, position: int) -> str:
    """Quotes help in a list of states that holds a character of the grammar's."""
    return QUOTES if re.match(r"[({][^\n]*?\S;\S[^\n]*?[)}]", text[position:][:500]) else ""


def _numbers(text: str, line: int) -> Entries:
    if "\n" in text:
        return Entries.joined(_numbers(part, at) for at, part in enumerate(text.split("\n"), line))
    words = text.replace(",", " ").split()
    return Entries(words, [line] * len(words))


def _statements(trees: Iterable[Tree[Any]]) -> Iterator[tuple[str, str, int, str, int]]:
    """Of each its kind, its first token with its line, and its numbers with theirs."""
    for tree in trees:
        first: Any = tree.children[0]
        if tree.data != "rows":
            last: Any = tree.children[-1]
            yield tree.data, first, first.line, last, last.line
            continue
        line = first.line
        for states, gap, numbers, end in _ROW.findall(first):
            later = line + (states + gap).count("\n")
            yield "row", states, line, numbers, later
            line = later + numbers.count("\n") + end.count("\n")


class _Network:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.checks = Tables(source)
        self.numbers: dict[str, int] = {}
        self.names: list[Token] = []
        self.states: list[dict[str, int]] = []
        self.tables: dict[int, tuple[int, Table]] = {}

    def error(self, token: Token, cause: str) -> Exception:
        return self.source.notes.error(token.line or 0, cause)

    def variable(self, token: Token, size: Token, listed: Token) -> None:
        name = token.strip().strip('"')
        if name in self.numbers:
            raise self.error(token, f"the variable {shown(name)} is declared twice")
        states = _names(listed[1:-1], lambda names: len(names) == int(size))
        if len(states) != int(size) or not states:
            raise self.error(
                listed,
                f"{shown(name)} declares {plural(int(size), 'state')} and lists {len(states)}"
                + "; a state with a comma goes in double quotes" * (len(states) > int(size)),
            )
        if len(set(states)) < len(states):
            raise self.error(listed, f"{shown(name)} lists a state twice")
        self.numbers[name] = len(self.names)
        self.names.append(token.update(value=name))
        self.states.append({state: index for index, state in enumerate(states)})

    def probability(self, head: Token, *statements: Tree[Any]) -> None:
        child, *parents = self._family(head)
        name, width = str(self.names[child]), len(self.states[child])
        if child in self.tables:
            raise self.error(head, f"{shown(name)} has a second probability block")
        scope = [*parents, child]
        size = self.checks.reserve(head.line or 0, (len(self.states[node]) for node in scope))
        height, watch, error = (
            size // width,
            self.source.options.deadline.watch,
            self.source.notes.error,
        )
        rows: dict[int | None, Entries] = {}  # the default row has no index
        other = None
        for kind, label, label_line, text, line in watch(_statements(statements)):
            numbers = _numbers(text, line)
            if (found := len(numbers.words)) != (needed := size if kind == "table" else width):
                raise error(
                    line, f"expected {plural(needed, 'number')} for {shown(name)}, not {found}"
                )
            expected = len(rows) + (height if kind == "table" else 1)
            if kind == "table":  # in which the node's own state varies slowest
                rows.update((row, numbers.column(row, height)) for row in range(height))
                other = OtherOrder(numbers, _ROWS_FIRST)
            else:
                rows[self._row(label, label_line, parents) if kind == "row" else None] = numbers
            if len(rows) < expected:
                raise error(line, f"a row of {shown(name)} is given twice")
        if len(rows) < height and None not in rows:
            labels = enumerate(product(*(self.states[parent] for parent in parents)))
            states = next(states for index, states in labels if index not in rows)
            which = f" for {shown(', '.join(states))}" if parents else ""
            raise self.error(head, f"{shown(name)} has no probabilities{which}")
        entries = Entries.joined(rows.get(index) or rows[None] for index in watch(range(height)))
        table = self.checks.conditional(scope, entries, name, width, other)
        self.tables[child] = head.line or 0, table

    def _family(self, head: Token) -> list[int]:
        """A node, and then its parents."""
        words, at_commas = islice(others := _readings(head[1:-1]), 2)
        readings = (x for x in chain((at_commas, words), others) if self.numbers.keys() >= set(x))
        names = next(readings, words)
        for name in names or [""]:
            if name not in self.numbers:
                raise self.error(head, f"the variable {shown(name)} is not declared")
        if len(set(names)) < len(names):
            raise self.error(head, "a variable is listed twice")
        return [self.numbers[name] for name in names]

    def _row(self, label: str, line: int, parents: list[int]) -> int:
        error, text = self.source.notes.error, label[1:-1]
        states = text.replace(",", " ").split()  # the first reading, in short
        if len(states) != len(parents) or '"' in text or "|" in text:
            states = _names(text, lambda names: len(names) == len(parents))
        if len(states) != len(parents):
            raise error(
                line, f"expected the states of {plural(len(parents), 'parent')}, not {len(states)}"
            )
        index = 0
        for parent, state in zip(parents, states, strict=True):
            if state not in self.states[parent]:
                name = str(self.names[parent])
                raise error(line, f"{shown(name)} has no state {shown(state)}")
            index = index * len(self.states[parent]) + self.states[parent][state]
        return index

    def cnf(self) -> Cnf:
        if not self.names:
            raise self.source.notes.error(0, "the network has no variables")
        for node, token in enumerate(self.names):
            if node not in self.tables:
                raise self.error(token, f"{shown(str(token))} has no probability block")
        names = list(self.numbers)
        self.checks.check_acyclic(names, list(self.tables.values()))
        tables = (table for _, table in self.tables.values())
        return from_network(zip(names, self.states, strict=True), tables, self.source.options)
