"""What the two routes to Prolog have in common."""

from __future__ import annotations

from typing import Any, Protocol, TypeAlias

Data: TypeAlias = Any  # an integer, a text, or a list of such


class Session(Protocol):
    """One Prolog thread that runs the loop of serve.pl, used by one Python thread at a time."""

    def send(self, message: Data) -> None:
        """Send a request or a credit."""

    def receive(self, seconds: float) -> Data | None:
        """The next reply, or None if there is none yet. Waits at most about that long."""

    def alive(self) -> bool:
        """False if something ended the session while it was idle."""

    def close(self) -> None:
        """End the session, whatever it is doing."""
