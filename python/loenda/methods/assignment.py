"""A formula under a partial assignment that grows and shrinks like a stack.

Counters per clause and per literal stand in for simplifying the formula, so a step costs only
what it touches. A clause is open while none of its literals is true.
"""

from __future__ import annotations

from collections import OrderedDict, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

Clause = tuple[int, ...]


class Origin(NamedTuple):
    """When and why a literal became true. Only a unit has a reason."""

    depth: int
    level: int
    reason: Clause | None


class Assignment:
    """The clauses, which must repeat no variable, and the literals that are true, in order."""

    def __init__(self) -> None:
        self.clauses: list[Clause] = []
        self.true: dict[int, Origin] = {}
        self.open_clauses = 0
        self.frequency: defaultdict[int, int] = defaultdict(int)  # by literal, in open clauses
        self._holding: defaultdict[int, list[int]] = defaultdict(list)
        self._true_literals: list[int] = []
        self._not_false: list[int] = []
        # Queues of candidates, checked when they are taken.
        self._false: OrderedDict[int, None] = OrderedDict()
        self._units: OrderedDict[int, None] = OrderedDict()
        self._pure: OrderedDict[int, None] = OrderedDict()

    def add(self, clause: Clause) -> None:
        """Add a clause, of which no literal may be true."""
        index = len(self.clauses)
        self.clauses.append(clause)
        self._true_literals.append(0)
        self._not_false.append(sum(-literal not in self.true for literal in clause))
        self.open_clauses += 1
        for literal in clause:
            self._holding[literal].append(index)
            self.frequency[literal] += 1
            self._pure[literal] = None
        self._enqueue(index)

    def assign(self, literal: int, level: int, reason: Clause | None = None) -> None:
        """Make an unassigned literal true."""
        self.true[literal] = Origin(len(self.true), level, reason)
        for index in self._holding[literal]:
            self._true_literals[index] += 1
            if self._true_literals[index] == 1:
                self.open_clauses -= 1
                for other in self.clauses[index]:
                    self.frequency[other] -= 1
                    if not self.frequency[other]:
                        self._pure[-other] = None
        for index in self._holding[-literal]:
            self._not_false[index] -= 1
            self._enqueue(index)

    def undo(self, depth: int) -> None:
        """Take back all but the first `depth` literals."""
        while len(self.true) > depth:
            literal, _ = self.true.popitem()
            for index in self._holding[-literal]:
                self._not_false[index] += 1
                self._enqueue(index)
            for index in self._holding[literal]:
                self._true_literals[index] -= 1
                if not self._true_literals[index]:
                    self.open_clauses += 1
                    self._enqueue(index)
                    for other in self.clauses[index]:
                        self.frequency[other] += 1

    def _enqueue(self, index: int) -> None:
        if self._not_false[index] < 2 and not self._true_literals[index]:
            (self._units if self._not_false[index] else self._false)[index] = None

    def is_free(self, literal: int) -> bool:
        """Whether the literal's variable has no value."""
        return literal not in self.true and -literal not in self.true

    def is_open(self, variable: int) -> bool:
        """Whether the variable still occurs in the simplified formula."""
        return self.is_free(variable) and self.frequency[variable] + self.frequency[-variable] > 0

    def simplified(self) -> Iterator[list[int]]:
        """The open clauses without their false literals."""
        for clause, true_literals in zip(self.clauses, self._true_literals, strict=True):
            if not true_literals:
                yield [literal for literal in clause if -literal not in self.true]

    def false_clause(self) -> Clause | None:
        """A clause all of whose literals are false."""
        while self._false:
            index = next(iter(self._false))
            if not self._not_false[index]:
                return self.clauses[index]
            del self._false[index]
        return None

    def next_unit(self) -> tuple[int, Clause] | None:
        """The only free literal of an open clause, and that clause. The caller must assign it."""
        while self._units:
            index, _ = self._units.popitem(last=False)
            if self._not_false[index] == 1 and not self._true_literals[index]:
                return next(filter(self.is_free, self.clauses[index])), self.clauses[index]
        return None

    def next_pure(self) -> int | None:
        """A literal that occurs in open clauses while its negation does not."""
        while self._pure:
            literal, _ = self._pure.popitem(last=False)
            if self.is_free(literal) and self.frequency[literal] and not self.frequency[-literal]:
                return literal
        return None
