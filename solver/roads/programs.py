"""OSRM's programs: where they are, and how they are run so that none outlives us."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from solver.errors import RoadError

_NAMES = ("extract", "partition", "customize", "routed")
_MISSING = (
    "an extract needs OSRM, which was not found. With Python 3.12 or later: "
    'pip install "islands[roads]". With any: pip install --target osrm-files --python-version 3.12 '
    "--only-binary :all: --no-deps osrm-bindings, and put osrm-files/osrm/bin on the PATH. "
    "Or give the URL of a server"
)
# Its standard input closes however we end, even by SIGKILL.
_WARDEN = """
import os, signal, subprocess, sys, threading
signal.signal(signal.SIGINT, lambda *_: None)
child = subprocess.Popen(sys.argv[1:], stdin=subprocess.DEVNULL)
signal.signal(signal.SIGTERM, lambda *_: child.kill())
threading.Thread(target=lambda: (os.read(0, 1), child.kill()), daemon=True).start()
os._exit(min(abs(child.wait()), 255))
"""


@dataclass(frozen=True)
class Programs:
    folder: Path
    profiles: Path

    def path(self, name: str) -> str:
        return shutil.which(f"osrm-{name}", path=self.folder) or ""

    @contextmanager
    def running(
        self, name: str, *arguments: object, folder: Path, log: Path
    ) -> Iterator["subprocess.Popen[bytes]"]:
        """Name files from within `folder`, since OSRM cuts ".osm" out of any part of a path."""
        command = [sys.executable, "-I", "-S", "-c", _WARDEN, self.path(name), *map(str, arguments)]
        with (
            log.open("wb") as output,
            subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=output, stderr=output, cwd=folder
            ) as process,
        ):
            yield process  # leaving closes the pipe, and waits


def find_programs() -> Programs:
    """Those of the `osrm-bindings` package, or else those on the PATH."""
    package, on_path = find_spec("osrm"), shutil.which("osrm-routed")
    homes = (package and package.submodule_search_locations) or ()
    folders = [Path(home, "bin").absolute() for home in homes]
    for folder in folders + ([Path(on_path).resolve().parent] if on_path else []):
        if all(Programs(folder, folder).path(name) for name in _NAMES):
            return Programs(folder, _profiles_beside(folder))
    raise RoadError(_MISSING)


def last_words(log: Path) -> str:
    lines = log.read_text("utf-8", "replace").strip().splitlines() or ["it gave no reason"]
    return next((line for line in reversed(lines) if "[error]" in line), lines[-1])[-300:]


def _profiles_beside(folder: Path) -> Path:
    usual = ("share/profiles", "share/osrm/profiles", "share/osrm-backend/profiles", "profiles")
    chosen = os.environ.get("ISLANDS_OSRM_PROFILES")
    places = [Path(chosen)] if chosen else [*(folder.parent / at for at in usual), Path("/opt")]
    for profiles in places:
        if (profiles / "car.lua").exists():
            return profiles.absolute()
    raise RoadError(
        f"OSRM is in {folder}, but its car.lua was not found; "
        "set ISLANDS_OSRM_PROFILES to the folder of its profiles"
    )
