"""Helpers of the parallel tests. Workers import this module, so it stays light."""

import os
import signal
import subprocess
import threading
import time
from pathlib import Path

from loenda.parallel import store


def alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


def threads():
    return [thread for thread in threading.enumerate() if thread.name.startswith("loenda_")]


def eventually(condition):
    """Wait for something that must happen, however loaded the machine is."""
    end = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.02)
    return result


def square(number):
    return number * number


def pid_after(seconds):
    time.sleep(seconds)
    return os.getpid()


class Loads:
    """Squares numbers, and notes in a folder each time that a process unpickles it."""

    def __init__(self, folder):
        self.folder = folder

    def __setstate__(self, state):
        self.folder = state["folder"]
        with open(self.folder / str(os.getpid()), "a") as file:
            file.write("loaded\n")

    def __call__(self, number):
        time.sleep(0.002)
        return number * number


def die_once_at_seven(marker, number):
    if number == 7 and not Path(marker).exists():
        Path(marker).touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return number * number


def running_tasks():
    """For each job that this process holds, how many of its tasks are running."""
    return [entry.running for entry in store._entries.values()]


def expire_quickly():
    store.IDLE = 1.0


def use_bridge(route):
    from loenda.bridge import pool

    os.environ["LOENDA_BRIDGE"] = route
    return pool.route()
