"""How far the workers have come, and whether their end is in sight."""

from __future__ import annotations

from bisect import bisect_right


class Outlook:
    """The share of the assignments that is left to count, over the workers' time."""

    def __init__(self) -> None:
        self._seconds, self._left = [0.0], [1.0]

    @property
    def seconds(self) -> float:
        return self._seconds[-1]

    @property
    def done(self) -> float:
        return min(max(1 - self._left[-1], 0), 1)

    def note(self, share: float, seconds: float) -> None:
        """A task has counted this share of all assignments."""
        self._seconds.append(self._seconds[-1] + seconds)
        self._left.append(self._left[-1] - share)

    def end_is_far(self) -> bool:
        """Whether the rest would take longer than the work so far.

        Only the pace in the second half of the time counts. Small factors and cubes without a
        model go at once, and can make nearly all of the work seem done.
        """
        left = self._left[-1]
        at_half_time = self._left[bisect_right(self._seconds, self.seconds / 2) - 1]
        return left > 2 * (at_half_time - left)
