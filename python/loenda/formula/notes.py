"""What a reader has to say about a file: errors at once, warnings when it has been read."""

from __future__ import annotations

from loenda.errors import InputError


class Notes:
    """Messages about the file `name`. Line 0 stands for the whole file."""

    def __init__(self, name: str, lenient: bool) -> None:
        self.name = name
        self.lenient = lenient
        self.warnings: dict[str, str] = {}

    def _placed(self, line: int, message: str) -> str:
        return f"{self.name}:{line}: {message}" if line else f"{self.name}: {message}"

    def error(self, line: int, message: str) -> InputError:
        """The error to raise for what has no reasonable reading."""
        return InputError(self._placed(line, message))

    def warn(self, line: int, message: str) -> None:
        """Note a breach of the format that has one reading. Only its first place is kept."""
        self.warnings.setdefault(message, self._placed(line, message))

    def doubt(self, line: int, cause: str, remedy: str, guess: str) -> None:
        """Refuse what has several readings; if lenient, warn that the reader will `guess`."""
        if not self.lenient:
            raise self.error(line, f"{cause}; {remedy}, or use --lenient (lenient=True) to {guess}")
        self.warn(line, f"{cause}; will {guess}")
