"""The cubes that are yet to be counted, and who gets which: work stealing (Blumofe and Leiserson).

Each running task belongs to a lane, which stands for a worker. A lane takes its own newest cubes
first, because their components are in its cache. A lane that has none takes another's oldest, which
are the largest and have the least in common with what that one is doing.
"""

from __future__ import annotations

from itertools import chain

from loenda.counter.split import Piece


class Stock:
    """Every cube is either waiting in one lane, or lent to one task."""

    def __init__(self, factors: int) -> None:
        self._factors = factors
        self._waiting = [[Piece(factor, ()) for factor in range(factors)]]
        self._lent: dict[int, list[Piece]] = {}
        self._idle = [0]

    def __len__(self) -> int:
        """The number of cubes that wait."""
        return sum(map(len, self._waiting))

    def lend(self) -> tuple[int, list[Piece]]:
        """An idle lane and its next cubes, of which the last is to be counted first."""
        if not self._idle:
            self._idle.append(len(self._waiting))
            self._waiting.append([])
        lane = max(reversed(self._idle), key=lambda other: bool(self._waiting[other]))
        self._idle.remove(lane)
        own = self._waiting[lane]
        if not own:
            richest = max(self._waiting, key=len)
            own += richest[: (len(richest) + 1) // 2]
            del richest[: len(own)]
        self._lent[lane] = own[len(own) // 2 :]
        del own[len(own) // 2 :]
        return lane, self._lent[lane]

    def settle(self, lane: int, rest: list[Piece]) -> None:
        """The lane's task has ended, and `rest` is what it left of its cubes."""
        del self._lent[lane]
        self._waiting[lane] += rest
        self._idle.append(lane)

    def recall(self) -> None:
        """Take back all that is lent, from tasks whose outcomes will not be heard."""
        for lane, pieces in list(self._lent.items()):
            self.settle(lane, pieces)

    def left(self) -> float:
        """The share of the assignments that is yet to be counted, as a mean over the factors."""
        pieces = chain(*self._waiting, *self._lent.values())
        return sum(piece.share * (1 - piece.done) for piece in pieces) / self._factors
