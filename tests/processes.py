"""Real processes for tests."""

import json
import os
import shutil
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
import pytest

ROOT = Path(__file__).parent.parent
PATIENCE = 90  # seconds: only there to turn a hang into a failure


def need(program):
    found = shutil.which(program)
    if found is None:
        give_up = pytest.fail if os.environ.get("ISLANDS_TEST_EVERYTHING") else pytest.skip
        give_up(f"{program} is not installed")
    return found


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def results(self):
        return json.loads(self.out[self.out.index("{") :])["results"]  # mpirun may print first

    def assert_refused(self, *words):
        assert self.status == 2, self.err
        assert self.err.count("islands: error:") == 1, self.err
        assert "Traceback" not in self.err
        for word in words:
            assert word in self.err


@dataclass
class Launcher:
    command: list
    environment: dict

    @contextmanager
    def start(self, ranks, *arguments, program=("-m", "islands"), **options):
        prefix = [*self.command, "-n", str(ranks)] if self.command else []
        job = uuid.uuid4().hex
        process = subprocess.Popen(
            [*prefix, sys.executable, *program, *map(str, arguments)],
            env=os.environ | self.environment | {"ISLANDS_TEST_JOB": job},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            **options,
        )
        try:
            yield process
            if process.poll() is not None:  # a job that has ended leaves no process behind
                wait_until(lambda: not members_of(job))
        finally:
            kill_all(members_of(job))
            process.communicate()

    def run(self, ranks, *arguments, **options):
        with self.start(ranks, *arguments, **options) as process:
            return finish(process)


ALONE = Launcher([], {})


def finish(process):
    out, err = process.communicate(timeout=PATIENCE)
    return Outcome(process.returncode, out, err)


def family(process):
    root = psutil.Process(process.pid)
    return [root, *root.children(recursive=True)]


def kill_all(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def members_of(job):
    found = psutil.process_iter(["environ"])
    return [each for each in found if (each.info["environ"] or {}).get("ISLANDS_TEST_JOB") == job]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
