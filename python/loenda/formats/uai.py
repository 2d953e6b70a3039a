"""Bayesian and Markov networks in the format of the UAI inference competitions.

Nodes and states have numbers from 0 and no names, so state 1 of node 4 is the variable `4=1`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from loenda.formats.probabilities import Entries, OtherOrder, Tables
from loenda.formats.source import Source
from loenda.formula.cnf import Cnf
from loenda.formula.network import from_network
from loenda.runtime.wording import plural, shown

_PGMPY = (
    "if its own state varies slowest, as pgmpy writes it against the format; "
    "save the network as BIF"
)


def formula(source: Source) -> Cnf:
    """The network, as a formula whose count is the sum of the product of its tables."""
    words, checks, notes = _Words(source), Tables(source), source.notes
    if re.search(r"(?i)\.lg(\.(gz|bz2|xz|lzma|zst|zip))*$", notes.name):
        raise notes.error(
            0,
            "the entries of an .LG file are logarithms, which give no exact count; "
            "write the numbers themselves to a .uai file",
        )
    bayes = words.take(1, "BAYES or MARKOV")[0][1].upper() == "BAYES"
    sizes = []
    for node in range(words.number("the number of variables")):
        sizes.append(words.number(f"the number of states of variable {node}", 1))
        checks.reserve(words.line, sizes[-1:])
    scopes = [words.scope(len(sizes)) for _ in range(words.number("the number of tables"))]
    if bayes:
        _check_one_table_each(source, scopes, len(sizes))
        if _in_agrum_order(words, scopes):
            scopes = [(line, scope[-2::-1] + scope[-1:]) for line, scope in scopes]

    tables = []
    for line, scope in scopes:
        size = checks.reserve(line, (sizes[node] for node in scope))
        if (given := words.number("the number of a table's entries")) != size:
            raise notes.error(
                words.line, f"the scope on line {line} needs {size:,} entries, not {given:,}"
            )
        taken = words.take(size, "an entry of a table")
        entries = Entries([word for _, word in taken], [number for number, _ in taken])
        if bayes:
            node, width = scope[-1], sizes[scope[-1]]
            rows = size // width
            turned = Entries.joined(entries.column(row, rows) for row in range(rows))
            table = checks.conditional(scope, entries, str(node), width, OtherOrder(turned, _PGMPY))
            tables.append((line, table))
        else:
            tables.append((line, checks.table(scope, entries)))
    for line, word in words.rest:
        raise notes.error(line, f"found {shown(word)} after the last table")
    names = [str(node) for node in range(len(sizes))]
    if bayes:
        checks.check_acyclic(names, tables)
    nodes = ((name, map(str, range(size))) for name, size in zip(names, sizes, strict=True))
    return from_network(nodes, (table for _, table in tables), source.options)


class _Words:
    """The file's words, in which line ends mean nothing."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.line = 0  # of the last word that was taken
        self.remarks: dict[int, bool] = {}  # for a line with a comment: is it set as aGrUM does?
        self.rest = self._words()

    def _words(self) -> Iterator[tuple[int, str]]:
        for number, line in self.source.lines():
            text, mark, remark = line.partition("#")
            if mark and text:
                self.remarks[number] = bool(re.fullmatch(r"\d   # \S.*", text[-4:] + mark + remark))
            for word in self.source.options.deadline.watch(re.finditer(r"\S+", text)):
                yield number, word[0]

    def take(self, count: int, what: str) -> list[tuple[int, str]]:
        words = list(islice(self.rest, count))
        self.line = words[-1][0] if words else self.line
        if len(words) < count:
            raise self.source.notes.error(self.line, f"expected {what}, but found the end")
        return words

    def number(self, what: str, least: int = 0) -> int:
        [(line, word)] = self.take(1, what)
        if not (word.isascii() and word.isdigit() and len(word) < 19 and int(word) >= least):
            raise self.source.notes.error(line, f"expected {what}, but found {shown(word)}")
        return int(word)

    def scope(self, num_nodes: int) -> tuple[int, list[int]]:
        nodes = [self.number("a variable") for _ in range(self.number("the size of a scope"))]
        if max(nodes, default=-1) >= num_nodes:
            raise self.source.notes.error(
                self.line, f"there is no variable {max(nodes)}; they are 0 to {num_nodes - 1}"
            )
        if len(set(nodes)) < len(nodes):
            raise self.source.notes.error(self.line, "a variable is listed twice in one scope")
        return self.line, nodes


def _check_one_table_each(
    source: Source, scopes: Sequence[tuple[int, list[int]]], num_nodes: int
) -> None:
    remedy = "for a product of any tables, start the file with MARKOV"
    seen: set[int] = set()
    for line, scope in scopes:
        if not scope or scope[-1] in seen:
            cause = f"variable {scope[-1]} ends a second scope" if scope else "the scope is empty"
            raise source.notes.error(line, f"{cause}; {remedy}")
        seen.add(scope[-1])
    if len(seen) < num_nodes:
        raise source.notes.error(
            0, f"{plural(num_nodes, 'variable')} need as many tables, not {len(seen)}; {remedy}"
        )


def _in_agrum_order(words: _Words, scopes: Sequence[tuple[int, list[int]]]) -> bool:
    """Whether aGrUM wrote the file. It lets the first parent vary fastest, against the format.

    Only the comment that it puts after each scope gives it away.
    """
    line = next((line for line, scope in scopes if len(scope) > 2), 0)
    if not line or not all(line in words.remarks for line, _ in scopes):
        return False
    agrum = all(words.remarks[line] for line, _ in scopes)
    words.source.notes.warn(
        line,
        "the comments are pyAgrum's, so the tables are read in its order, which is not the "
        "format's; if it did not write the file, remove them"
        if agrum
        else "the tables are read in the format's order; if pyAgrum wrote them, save as BIF",
    )
    return agrum
