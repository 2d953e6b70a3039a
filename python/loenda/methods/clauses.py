"""A changing set of clauses, for the methods that work by resolution."""

from __future__ import annotations

from collections import OrderedDict, defaultdict
from collections.abc import Iterable, Iterator

from loenda.methods.run import Run, footprint

Clause = frozenset[int]
EMPTY: Clause = frozenset()


def resolve(first: Clause, second: Clause, literal: int) -> Clause:
    """The resolvent of a clause that holds `literal` and one that holds its negation."""
    return (first - {literal}) | (second - {-literal})


class ClauseSet:
    """Clauses in order of arrival, indexed by literal."""

    def __init__(self, clauses: Iterable[Iterable[int]], run: Run) -> None:
        self.run = run
        self._clauses: dict[Clause, None] = {}
        self._holding: defaultdict[int, dict[Clause, None]] = defaultdict(dict)
        self._units: OrderedDict[Clause, None] = OrderedDict()
        self._bytes = 0
        for clause in clauses:
            self.add(frozenset(clause))

    def __contains__(self, clause: Clause) -> bool:
        return clause in self._clauses

    def __iter__(self) -> Iterator[Clause]:
        return iter(self._clauses)

    def __len__(self) -> int:
        return len(self._clauses)

    def add(self, clause: Clause) -> None:
        """Add a clause, unless it is there."""
        self.run.tick()
        if clause in self._clauses:
            return
        self._clauses[clause] = None
        for literal in clause:
            self._holding[literal][clause] = None
        if len(clause) == 1:
            self._units[clause] = None
        self._bytes += footprint(len(clause))
        self.run.stores(len(self), self._bytes)

    def remove(self, clauses: Iterable[Clause], *, kept_elsewhere: bool = False) -> None:
        """Remove clauses. Those `kept_elsewhere` go on counting against the memory limit."""
        for clause in clauses:
            del self._clauses[clause]
            self._units.pop(clause, None)
            for literal in clause:
                del self._holding[literal][clause]
            if not kept_elsewhere:
                self._bytes -= footprint(len(clause))

    def holding(self, literal: int) -> list[Clause]:
        """The clauses that hold a literal, oldest first."""
        return list(self._holding[literal])

    def occurrences(self, literal: int) -> int:
        """How many clauses hold a literal."""
        return len(self._holding[literal])

    def next_unit(self) -> int | None:
        """The literal of the oldest unit clause that has not been handed out before."""
        return min(self._units.popitem(last=False)[0]) if self._units else None

    def subsumes(self, clause: Clause) -> bool:
        """Whether some clause of the set is a part of this one."""
        return clause in self or any(
            any(map(clause.issuperset, self._holding[literal])) for literal in clause
        )

    def subsumed_by(self, clause: Clause) -> list[Clause]:
        """The other clauses of the set of which this one is a part."""
        candidates = self._holding[min(clause, key=self.occurrences)] if clause else self._clauses
        return [other for other in candidates if clause < other]
