"""One whole process under limits: its time, its peak memory and what it printed."""

import os
import platform
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

MEGABYTE = 2**20
WATCH_SECONDS = 0.05


def measure(command, seconds, megabytes, cancelled=lambda: False):
    """Run a command in a scratch folder. Its `status` is answered, timeout, memout or error."""
    with (
        tempfile.TemporaryDirectory() as folder,
        tempfile.TemporaryFile() as output,
        tempfile.TemporaryFile() as errors,
    ):
        start = time.monotonic()
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=errors,
            start_new_session=True,
        )
        ended = threading.Event()

        def watch():
            # Resident memory is what is limited: d4 reserves gigabytes that it never touches.
            while not ended.wait(WATCH_SECONDS):
                late = time.monotonic() - start > seconds
                if late or cancelled() or _resident(process.pid) > megabytes:
                    os.killpg(process.pid, signal.SIGKILL)

        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)  # keeps the id reserved
            elapsed = time.monotonic() - start
        finally:
            ended.set()
            watcher.join()
            os.killpg(process.pid, signal.SIGKILL)
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        run = {
            "seconds": round(elapsed, 4),
            "cpu_seconds": round(usage.ru_utime + usage.ru_stime, 4),
            "megabytes": round(usage.ru_maxrss / 1024, 1),
        }
        if elapsed > seconds:
            return run | {"status": "timeout"}
        if run["megabytes"] > megabytes:
            return run | {"status": "memout"}
        if process.returncode:
            message = f"exit code {process.returncode}: {_last_line(errors)[:200]}"
            return run | {"status": "error", "message": message}
        return run | {"status": "answered", "answer": _last_line(output)}


def calling(module, function, *arguments):
    """The command that prints, as JSON, what a benchmark's function returns for these literals."""
    root = str(Path(__file__).resolve().parents[2])
    code = f"import json, sys; sys.path.insert(0, {root!r}); from {module} import {function}; "
    return [sys.executable, "-c", code + f"print(json.dumps({function}(*{arguments!r})))"]


def machine():
    """The hardware and the interpreter, for a report."""
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return (
        f"{names[0] if names else platform.machine()}, {len(os.sched_getaffinity(0))} cores, "
        f"{memory:.0f} GB, Python {platform.python_version()}"
    )


def _resident(pid):
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / MEGABYTE


def _last_line(file):
    file.seek(0)
    return file.read().decode(errors="replace").strip().rpartition("\n")[2]
