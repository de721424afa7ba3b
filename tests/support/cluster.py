"""A real Dask scheduler and its workers, each a process of its own on loopback."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from distributed import Client

from tests.support.manual import read_commands
from tests.support.services import find_free_port

SCHEDULER, WORKER = read_commands("dask")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder):
        self.folder, self.address, self.workers = folder, f"tcp://127.0.0.1:{find_free_port()}", {}
        self.scheduler = self._start(SCHEDULER, "--port", self.address.rpartition(":")[2])
        self.client = Client(self.address, timeout=120, set_as_default=False)

    def keep_workers(self, count):
        """Start as many as are missing, and wait for them."""
        while sum(worker.poll() is None for worker in self.workers.values()) < count:
            name = f"worker-{len(self.workers)}"
            self.workers[name] = self._start(WORKER, "--name", name, "--no-nanny")
        self.client.wait_for_workers(count, timeout=120)

    def kill_worker(self, address):
        worker = self.workers[self.client.scheduler_info()["workers"][address]["name"]]
        worker.kill()
        worker.wait()

    def _start(self, words, *options):
        """Run the manual's command with this scheduler's address. `env` sets the variables that precede it."""
        words = [self.address if word.startswith("tcp://") else word for word in words]
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        environment = os.environ | {"PATH": path, "DO_NOT_TRACK": "1", "PREFECT_HOME": str(self.folder / "prefect")}
        environment.pop("PREFECT_API_URL", None)
        with (self.folder / "log").open("ab") as log:
            command = ["env", *words, *options, *LOOPBACK]
            return subprocess.Popen(command, cwd=self.folder, env=environment, stdout=log, stderr=log)


@contextmanager
def start_cluster(folder):
    cluster = Cluster(folder)
    try:
        yield cluster
    finally:
        cluster.client.close()
        for process in [*cluster.workers.values(), cluster.scheduler]:
            process.kill()
            process.wait()
