"""A scratch folder with the built wavesweep on the PATH. CTest sets WAVESWEEP_PROGRAM."""

import csv
import io
import itertools
import os
import signal
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
PORTS = itertools.count(7450)


class Office:
    def __init__(self):
        self.started = []
        # All of 127/8 is loopback, so the process id can tell tests apart.
        pid = os.getpid()
        self.address = f"127.{1 + (pid >> 16)}.{pid >> 8 & 255}.{pid & 255}:{next(PORTS)}"
        self.listen = f"--listen {self.address} --key keys/coordinator.key --workers 0"
        self.as_client = f"--connect {self.address} --key keys/client.key"

    def write(self, name, text):
        Path(name).write_text(
            "import numpy as np\nimport wavesweep as ws\n" + textwrap.dedent(text)
        )

    def run(self, arguments, status=0):
        command = [os.environ["WAVESWEEP_PROGRAM"], *arguments.split()]
        done = subprocess.run(command, capture_output=True, check=False, text=True, timeout=240)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def export(self, sweep, database="results.db"):
        self.run(f"run {sweep} --db {database}")
        return self.run(f"export {database}").stdout

    def rows(self, sweep, database="results.db"):
        return list(csv.DictReader(io.StringIO(self.export(sweep, database))))

    def start(self, arguments, log, folder=".", **environment):
        with open(log, "w") as file:
            process = subprocess.Popen(
                [os.environ["WAVESWEEP_PROGRAM"], *arguments.split()],
                stdout=file,
                stderr=file,
                cwd=folder,
                env={**os.environ, **environment},
            )
        self.started.append(process)
        return process

    def serve(self, options="--accept-models"):
        self.run("keygen keys")
        self.start(f"serve {self.listen} --db farm.db {options}", "serve.log")
        self.await_text("serve.log", "listening on")

    def worker(self, name, options="--accept-models", **environment):
        """In an empty folder of its own."""
        os.mkdir(name)
        connect = f"--connect {self.address} --key ../keys/worker.key --threads 1 --name {name}"
        return self.start(f"worker {connect} {options}", f"{name}.log", name, **environment)

    def eventually(self, condition, limit_s=60):
        end = time.monotonic() + limit_s
        while not (outcome := condition()):
            assert time.monotonic() < end
            time.sleep(0.005)
        return outcome

    def await_text(self, log, text, limit_s=60):
        self.eventually(lambda: text in Path(log).read_text(), limit_s)

    def children(self, pid):
        found = subprocess.run(
            ["pgrep", "-P", str(pid)], capture_output=True, check=False, text=True
        )
        return [int(child) for child in found.stdout.split()]

    def cpu_ticks(self, pid):
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        return int(fields[11]) + int(fields[12])

    def is_running(self, pid):
        try:
            return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
        except OSError:
            return False


@pytest.fixture
def office(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WAVESWEEP_PYTHON", sys.executable)
    monkeypatch.setenv("WAVESWEEP_JOIN_ROOT", str(tmp_path / "root"))
    Path("examples").symlink_to(EXAMPLES)
    office = Office()
    yield office
    for process in office.started:
        process.send_signal(signal.SIGKILL)
        process.wait()
