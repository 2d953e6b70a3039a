"""The route to Prolog through a long-lived swipl child process."""

from __future__ import annotations

import contextlib
import json
import os
import select
import signal
import subprocess
import tempfile
from collections import deque

from loenda.bridge import swipl
from loenda.bridge.session import Data
from loenda.errors import EngineError, MissingError

_FLAGS = ("-q", "-f", "none", "--no-packs", "--no-tty", "-g", "loenda_child:main", "-t", "halt(1)")
_DECODER = json.JSONDecoder(object_hook=lambda number: int(number["hex"], 16), strict=False)


class ChildSession:
    """A swipl process that runs child.pl."""

    def __init__(self) -> None:
        program = swipl.best().program
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 - it lives as long as the child
        self._unread = bytearray()
        self._lines: deque[str] = deque()
        try:
            self._process = subprocess.Popen(
                [program, *_FLAGS, swipl.GLUE / "child.pl"],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._errors,
                env=swipl.environment(),
                start_new_session=True,  # Ctrl-C is for Python; swipl would open a dialogue
            )
        except OSError as error:
            self._errors.close()
            raise MissingError(f"{program} does not start ({error.strerror})") from None
        assert self._process.stdin and self._process.stdout
        self._requests, self._replies = self._process.stdin, self._process.stdout
        self._poll = select.poll()
        self._poll.register(self._replies, select.POLLIN)

    def send(self, message: Data) -> None:
        text = json.dumps(message, ensure_ascii=False, separators=(",", ":"))
        rest = memoryview(f"{text} .\n".encode())
        with contextlib.suppress(BrokenPipeError):  # receive() tells why it ended
            while rest:
                rest = rest[self._requests.write(rest) :]

    def receive(self, seconds: float) -> Data | None:
        if not self._lines and self._poll.poll(seconds * 1000):
            chunk = self._replies.read(1 << 16)
            if not chunk:
                raise self._death()
            self._unread += chunk
            if b"\n" in chunk:
                *lines, self._unread = self._unread.split(b"\n")
                self._lines.extend(line.decode(errors="replace") for line in lines)
        if not self._lines:
            return None
        line = self._lines.popleft()
        if not line.startswith('["'):
            raise EngineError(f"stray output from Prolog: {line[:200]!r}")
        return _DECODER.decode(line)

    def alive(self) -> bool:
        return self._process.poll() is None

    def close(self) -> None:
        if self.alive():
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
        for stream in (self._requests, self._replies, self._errors):
            stream.close()

    def _death(self) -> EngineError:
        try:
            status = self._process.wait(5)
        except subprocess.TimeoutExpired:
            return EngineError("the Prolog process closed its output")
        self._errors.seek(max(0, self._errors.seek(0, os.SEEK_END) - 4096))
        said = swipl.last_words(status, self._errors.read())
        return EngineError(f"the Prolog process ended with {said}")
