"""What the readers of networks share: exact entries, rows that add up to 1, and no cycles."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from math import gcd, lcm
from typing import NamedTuple

from loenda.errors import InputError
from loenda.formats.source import Source
from loenda.formula import limits
from loenda.formula.network import Table
from loenda.formula.numbers import decimal, parse_count
from loenda.runtime.wording import brief, shown

_ROUNDING = Fraction(1, 50)  # the most by which a row may miss 1, however few digits it has
_LONGEST_DIVISOR = 10**40
_ENTRY_BYTES = 400
_FLOAT_DIGITS = 7  # further ones may be noise, as many tools compute in single precision
_LEAST_SLACK = 10.0**-_FLOAT_DIGITS / 2
_NOISE = 1e-14
_BATCH = 5000  # words between looks at the deadline
# Decimals that are not negative, and far from the limit on digits.
_PLAIN = re.compile(
    r"(?:(?:[0-9]{1,99}+\.?+[0-9]{0,99}+|\.[0-9]{1,99}+)(?:[eE][-+]?[0-9]{1,2}+)?+ )*+"
)


class Entries(NamedTuple):
    """The words of a table, and the number of the line of each."""

    words: list[str]
    lines: list[int]

    def column(self, start: int, step: int) -> Entries:
        return Entries(self.words[start::step], self.lines[start::step])

    @classmethod
    def joined(cls, parts: Iterable[Entries]) -> Entries:
        whole = cls([], [])
        for words, lines in parts:
            whole.words.extend(words)
            whole.lines.extend(lines)
        return whole


class OtherOrder(NamedTuple):
    """A table's entries row by row, if it was written in the order that some tools mistake."""

    entries: Entries
    description: str


class Tables:
    """Checks and converts the tables of one file."""

    def __init__(self, source: Source) -> None:
        self.notes, self.options = source.notes, source.options
        self.size = 0
        self.has_warned = False

    def reserve(self, line: int, sizes: Iterable[int]) -> int:
        """The number of entries in a table over nodes of these sizes, if there is room for it."""
        count = 1
        for size in sizes:
            if self.size + (count := count * size) > limits.MAX_TABLE_ENTRIES:
                raise self.notes.error(
                    line, f"the network is above the limit of {limits.MAX_TABLE_ENTRIES:,} entries"
                )
        self.size += count
        self.options.require_memory(_ENTRY_BYTES * self.size, "the tables")
        return count

    def table(self, scope: Sequence[int], entries: Entries) -> Table:
        """The table with these entries."""
        words = list(dict.fromkeys(entries.words))
        ratios = self._plain(words) or self._checked(entries)
        denominator = lcm(*{below for _, below in ratios})
        whole = {
            word: above * (denominator // below)
            for word, (above, below) in self.options.deadline.watch(zip(words, ratios, strict=True))
        }
        return Table(scope, list(map(whole.__getitem__, entries.words)), denominator)

    def _plain(self, words: list[str]) -> list[tuple[int, int]] | None:
        """The words as fractions, if nothing can be wrong with them."""
        ratios: list[tuple[int, int]] = []
        for start in self.options.deadline.watch(range(0, len(words), _BATCH)):
            if not _PLAIN.fullmatch(" ".join(batch := words[start : start + _BATCH]) + " "):
                return None
            ratios += map(Decimal.as_integer_ratio, map(Decimal, batch))
        return ratios

    def _checked(self, entries: Entries) -> list[tuple[int, int]]:
        """The distinct words as fractions."""
        watch, longest = self.options.deadline.watch, 10**limits.MAX_ENTRY_DIGITS
        values: dict[str, int | Fraction] = {}
        denominator = 1
        for word, line in watch(zip(*entries, strict=True)):
            if word in values:
                continue
            try:
                value = values[word] = parse_count(word[: limits.MAX_ENTRY_DIGITS])
            except InputError as error:
                raise self.notes.error(line, str(error)) from None
            if value < 0:
                cause = f"the entry {shown(word)} is negative; logarithms are not read"
                raise self.notes.error(line, cause)
            denominator = lcm(denominator, value.denominator)
            if len(word) > limits.MAX_ENTRY_DIGITS or max(value.numerator, denominator) > longest:
                raise self.notes.error(
                    line, f"{shown(word)} is above the limit of {limits.MAX_ENTRY_DIGITS:,} digits"
                )
        return [value.as_integer_ratio() for value in values.values()]

    def conditional(
        self,
        scope: Sequence[int],
        entries: Entries,
        node: str,
        width: int,
        other: OtherOrder | None,
    ) -> Table:
        """As `table`, for the probabilities of `node`, which is last and has `width` states.

        Files round their numbers, so each row is made to add up to exactly 1.
        """
        table = self.table(scope, entries)
        one, watch = table.denominator, self.options.deadline.watch
        starts = range(0, len(entries.words), width)
        rows = [list(table.numerators[start : start + width]) for start in watch(starts)]
        if all(sum(row) == one for row in watch(rows)):
            return table
        misses = list(self._misses(table, entries, width))
        if other and 1 < width < len(entries.words):
            self._rule_out(other, scope, node, width, explained=not misses)
        if misses:
            line, worst = max(misses, key=lambda miss: abs(miss[1] - 1))
            cause = (
                f"a row of probabilities for {shown(node)} adds up to {decimal(worst, 15)}, "
                "not to 1, and the rounding of its digits does not explain that"
            )
            if self.notes.lenient or width == 1 or abs(worst - 1) > _ROUNDING:
                self.notes.doubt(line, cause, "mend the table", "take it as it is written")
                return table
            if not self.has_warned:
                remedy = "--lenient (lenient=True) takes their tables as they are written"
                self.notes.warn(line, f"{cause}; dividing such rows by their sums. {remedy}")
            self.has_warned = True
        common = one
        for row in watch(rows):
            if (total := sum(row)) != one and common <= one * _LONGEST_DIVISOR:
                common = lcm(common, total // gcd(*row))
        if common <= one * _LONGEST_DIVISOR:
            sums = zip(rows, map(sum, rows), strict=True)
            return Table(scope, [n * common // t for row, t in watch(sums) for n in row], common)
        # Dividing by many different sums, as floats leave them, would make every number long.
        for row in watch(rows):
            row[row.index(max(row))] += one - sum(row)
        return Table(scope, [n for row in rows for n in row], one)

    def _misses(self, table: Table, entries: Entries, width: int) -> Iterator[tuple[int, Fraction]]:
        """The line and the sum of each row that misses 1 by more than rounding explains."""
        one = table.denominator
        for start in self.options.deadline.watch(range(0, len(entries.words), width)):
            if (total := sum(row := table.numerators[start : start + width])) == one:
                continue
            miss = min(abs(total - one), one) / one
            if max(row) == total:  # a lone entry among zeros is a likelihood, as evidence leaves it
                explained = miss <= _NOISE
            else:
                words = entries.words[start : start + width]
                explained = miss < _LEAST_SLACK or miss <= _slack(words) + _NOISE
            if not explained:
                yield entries.lines[start], Fraction(total, one)

    def _rule_out(
        self, other: OtherOrder, scope: Sequence[int], node: str, width: int, *, explained: bool
    ) -> None:
        """Refuse a table whose rows add up better in the other order."""
        table = self.table(scope, other.entries)
        starts = self.options.deadline.watch(range(0, len(table.numerators), width))
        if explained:
            better = all(sum(table.numerators[i : i + width]) == table.denominator for i in starts)
        else:
            better = not any(self._misses(table, other.entries, width))
        if better:
            raise self.notes.error(
                other.entries.lines[0],
                f"the probabilities for {shown(node)} add up to 1 only {other.description}",
            )

    def check_acyclic(self, names: Sequence[str], tables: Sequence[tuple[int, Table]]) -> None:
        """Refuse a node that is its own ancestor. Each table comes with its line."""
        try:
            TopologicalSorter({t.scope[-1]: t.scope[:-1] for _, t in tables}).prepare()
        except CycleError as error:
            cycle = error.args[1]
            line = next(line for line, table in tables if table.scope[-1] == cycle[0])
            path = brief(" -> ".join(shown(names[node]) for node in cycle))
            raise self.notes.error(line, f"the network has a cycle: {path}") from None


def _slack(words: Iterable[str]) -> float:
    """By how much a row may miss its sum, if it was rounded to some places or to some digits.

    Writers drop the zeros at the end, so the longest entries show how many those were.
    """
    numbers = [Decimal(word) for word in words if "/" not in word]
    if not any(numbers):
        return 0
    last = min(int(x.as_tuple().exponent) for x in numbers if x)
    digits = min(_FLOAT_DIGITS, max(len(x.as_tuple().digits) for x in numbers))
    places = (max(last, x.adjusted() - digits + 1) if x else last for x in numbers)
    return min(float(_ROUNDING), sum(10.0 ** min(place, 0) for place in places) / 2)
