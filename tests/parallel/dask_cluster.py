"""A real Dask cluster on the loopback interface, started as the manual says."""

import contextlib
import json
import os
import subprocess
import sys

from tests.parallel.support import eventually
from tests.support import ROOT

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class DaskCluster:
    def __init__(self, folder):
        self.folder = folder
        self.processes = []

    def start(self, workers):
        contact = self.folder / "scheduler.json"
        self.scheduler = self._spawn("scheduler", "--port", "0", "--scheduler-file", contact)

        def address():
            with contextlib.suppress(OSError, ValueError):
                return json.loads(contact.read_text())["address"]

        self.address = eventually(address)
        self.workers = [self.spawn_worker() for _ in range(workers)]

    def spawn_worker(self):
        flags = ["--nthreads", "1", "--no-nanny", "--local-directory", self.folder]
        return self._spawn("worker", self.address, "--memory-limit", "2GiB", *flags)

    def _spawn(self, role, *arguments):
        with open(self.folder / f"{role}-{len(self.processes)}.log", "w") as log:
            process = subprocess.Popen(
                [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *arguments],
                stdout=log,
                stderr=log,
                cwd=ROOT,  # so that it can import the tests' helpers
                env=os.environ | {"DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False"},
            )
        self.processes.append(process)
        return process

    def close(self):
        for process in self.processes:
            process.kill()
            process.wait()
