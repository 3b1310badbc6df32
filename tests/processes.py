"""Real processes for tests."""

import json
import os
import shutil
import subprocess
import sys
import time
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
        process = subprocess.Popen(
            [*prefix, sys.executable, *program, *map(str, arguments)],
            env=os.environ | self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            **options,
        )
        try:
            yield process
        finally:
            if process.poll() is None:
                kill_all(family(process))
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


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
