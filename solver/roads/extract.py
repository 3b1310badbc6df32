"""An OpenStreetMap extract: prepared for OSRM once, and served on loopback while it is needed."""

import hashlib
import os
import shutil
import socket
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import lru_cache
from pathlib import Path

from solver.cache import cache_subfolder
from solver.errors import InputError, RoadError
from solver.roads.client import BYTES_PER_POINT, Client
from solver.roads.programs import Programs, find_programs, last_words
from solver.roads.table import Progress

_LONGEST_URL = 24_000  # bytes; osrm-routed drops one of over 25,024
_BLOCK = _LONGEST_URL // (2 * BYTES_PER_POINT)  # points each way, in one request
# OSRM avoids networks of fewer nodes. Its own 1,000 are more than a town's centre has.
_SMALLEST_NETWORK = 100
_PATIENCE = 20  # a large map takes long to answer, but can't be unreachable
_START_SECONDS, _START_TRIES = 600, 3
_SUFFIXES = {b"BZh": ".osm.bz2", b"\x1f\x8b": ".osm.gz", b"<?xml": ".osm", b"<osm": ".osm"}


# By digest and profile, the ports of the servers that a service keeps up for its workers.
RUNNING: dict[tuple[str, str], int] = {}


class Extract:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        try:
            with path.open("rb") as file:
                start = file.read(20).removeprefix(b"\xef\xbb\xbf")
            facts = path.stat()
            self.digest = _digest(self.path, facts.st_ino, facts.st_size, facts.st_ctime_ns)
        except OSError as error:
            hint = "; a server's address begins with http://" if ":" in str(path) else ""
            raise InputError(f"--roads {path}: {error.strerror}{hint}") from None
        marked = (suffix for mark, suffix in _SUFFIXES.items() if start.startswith(mark))
        self.suffix = ".osm.pbf" if b"OSMHeader" in start else next(marked, "")
        if not self.suffix:
            raise InputError(f"--roads {path}: this is not an OpenStreetMap extract")

    @contextmanager
    def served(self, profile: str, progress: Progress, bans: str = "") -> Iterator[Client]:
        """`bans` are Lua, which makes a truck's profile of that one."""
        port = None if bans else RUNNING.get((self.digest, profile))
        is_up = port and _is_open(port)
        with nullcontext(port) if is_up else self.running(profile, progress, bans) as at:
            client = Client(f"http://127.0.0.1:{at}", _PATIENCE, _BLOCK)
            client.name = self.path.name
            yield client

    @contextmanager
    def running(self, profile: str, progress: Progress, bans: str = "") -> Iterator[int]:
        """Yields its port."""
        programs = find_programs()
        try:
            graph = self._prepared(programs, profile, bans, progress)
            with (
                tempfile.TemporaryDirectory() as scratch,
                _serving(programs, graph, Path(scratch, "log")) as port,
            ):
                yield port
        except OSError as error:
            raise RoadError(f"{self.path.name}: OSRM can't be run: {error}") from None

    def _prepared(self, programs: Programs, profile: str, bans: str, progress: Progress) -> Path:
        """A graph is readable only by the build of OSRM that has made it."""
        from solver.locks import take_lock  # slow to import

        rules = programs.profiles / f"{profile}.lua"
        files = Path(programs.path("extract")).stat(), rules.stat()
        stamps = [(file.st_size, file.st_mtime) for file in files]
        build = hashlib.sha256(f"{stamps, _SMALLEST_NETWORK}{bans}".encode()).hexdigest()[:8]
        folder = cache_subfolder(f"roads/{self.digest}") / f"{profile}-{build}"
        lock = take_lock(folder.with_suffix(".lock"), wait=True)
        try:
            if not (folder / "ready").exists():
                shutil.rmtree(folder, ignore_errors=True)  # of a job that was interrupted
                folder.mkdir()
                rules = _truck_profile(rules, bans, folder) if bans else rules
                self._prepare(programs, rules, folder, progress)
        finally:
            lock.release()
        return folder / self._graph

    @property
    def _graph(self) -> str:
        """OSRM cuts the endings that it knows out of its input's name, and ".gz" is none."""
        return "map.gz.osrm" if self.suffix == ".osm.gz" else "map.osrm"

    def _prepare(self, programs: Programs, rules: Path, folder: Path, progress: Progress) -> None:
        source, graph, log = folder / f"map{self.suffix}", self._graph, folder / "log"
        try:
            source.symlink_to(self.path)  # OSRM writes beside its input
        except OSError:
            shutil.copyfile(self.path, source)
        title = f"Preparing {self.path.name} for {rules.stem}, once"
        extract = "extract", "-p", rules, "--small-component-size", _SMALLEST_NETWORK, source.name
        steps = [extract, ("partition", graph), ("customize", graph)]
        for done, (name, *arguments) in enumerate(steps):
            progress(title, done, len(steps))
            with programs.running(str(name), *arguments, folder=folder, log=log) as process:
                if process.wait():
                    cause = f"osrm-{name} failed for {rules.stem}: {last_words(log)}"
                    raise RoadError(f"{self.path.name}: {cause}")
        progress(title, len(steps), len(steps))
        source.unlink()
        (folder / "ready").touch()


def in_lua(text: str) -> str:
    """Each byte is escaped, so that no text from a map is run as code."""
    return '"' + "".join(f"\\{byte:03}" for byte in os.fsencode(text)) + '"'


def _truck_profile(car: Path, bans: str, folder: Path) -> Path:
    search = f"package.path = {in_lua(f'{car.parent}/?.lua;')} .. package.path"
    path = folder.absolute() / "truck.lua"
    path.write_text(f"{search}\nlocal car = dofile({in_lua(str(car))})\n{bans}")
    return path


@lru_cache(maxsize=8)
def _digest(path: Path, *_version: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def _is_open(port: int) -> bool:
    with socket.socket() as probe:
        return not probe.connect_ex(("127.0.0.1", port))


@contextmanager
def _serving(programs: Programs, graph: Path, log: Path) -> Iterator[int]:
    """Only its own log shows that the port is ours, and wasn't taken meanwhile."""
    for _ in range(_START_TRIES):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        options = "-a", "MLD", "-i", "127.0.0.1", "-p", port, "--max-table-size", _BLOCK
        server = programs.running("routed", *options, graph.name, folder=graph.parent, log=log)
        with server as process:
            deadline = time.monotonic() + _START_SECONDS
            while process.poll() is None and time.monotonic() < deadline:
                if b"waiting for requests" in log.read_bytes():
                    yield port
                    return
                time.sleep(0.02)
    raise RoadError(
        f"osrm-routed did not start: {last_words(log)}; to prepare anew, delete {graph.parent}"
    )
