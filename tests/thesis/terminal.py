"""Running a program on a terminal, to see it wait at silur's prompt."""

import os
import pty
import select
import subprocess

from loenda.bridge.swipl import environment


def at_the_prompt(words):
    """What the program prints before it is given Enter at `|: `, and what after."""
    ours, theirs = pty.openpty()
    env = {**environment(), "LC_ALL": "C.UTF-8", "TERM": "dumb"}
    with subprocess.Popen(words, stdin=theirs, stdout=theirs, stderr=theirs, env=env) as child:
        os.close(theirs)
        try:
            before = _until(ours, b"|: ") + _until(ours, b"- Valem", patience=0.3)
            os.write(ours, b"\n")
            return before, _until(ours, b"]\r\n")
        finally:
            child.kill()
            os.close(ours)


def _until(terminal, mark, patience=120):
    seen = b""
    while mark not in seen and select.select([terminal], [], [], patience)[0]:
        try:
            seen += os.read(terminal, 4096)
        except OSError:  # the program has ended
            break
    return seen.decode()
