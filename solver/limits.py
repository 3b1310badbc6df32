"""The largest input that is accepted, checked before the memory for it is allocated."""

import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from solver.errors import InputError, LimitError

MAX_CUSTOMERS = 100_000
MAX_MATRIX_CUSTOMERS = 10_000
MAX_FILE_BYTES = 1_000_000_000
MAX_WORKBOOK_BYTES = 100_000_000  # unpacked
MAX_WORKBOOK_CELLS = 5_000_000
MAX_WORKBOOK_TEXT = 50_000_000  # characters, however often a stored text is used
MAX_SHEET_ROWS = MAX_CUSTOMERS + 2  # with the headings and a depot
MAX_WINDOWS = 1_000
MAX_DIMENSIONS = 100  # of a load
MAX_MAGNITUDE = 1e15  # beyond it, float64 no longer counts whole units
TOO_MANY_WINDOWS = f"too many time windows: the limit for a stop or a break is {MAX_WINDOWS:,}"


def require_size(customers: int, *, matrix: bool) -> None:
    limit = MAX_MATRIX_CUSTOMERS if matrix else MAX_CUSTOMERS
    if customers > limit:
        kind = "with a matrix" if matrix else "given by coordinates"
        raise InputError(
            f"{customers:,} customers, but the limit for a problem {kind} is {limit:,}"
        )


def require_dimensions(dimensions: int) -> None:
    if dimensions > MAX_DIMENSIONS:
        raise InputError(f"a load has {dimensions:,} dimensions, but the limit is {MAX_DIMENSIONS}")


def require_workbook_size(unpacked: int) -> None:
    if unpacked > MAX_WORKBOOK_BYTES:
        raise InputError(
            f"the workbook unpacks to {unpacked:,} bytes, but the limit is {MAX_WORKBOOK_BYTES:,}"
        )
    require_memory(5 * unpacked, f"a workbook that unpacks to {unpacked:,} bytes")


def require_workbook_text(characters: int) -> None:
    if characters > MAX_WORKBOOK_TEXT:
        raise LimitError(f"the workbook's cells hold more than {MAX_WORKBOOK_TEXT:,} characters")


def require_memory(needed: float, purpose: str, processes: int = 1, once: float = 0) -> None:
    """Refuse work for which each of `processes` on this node needs `needed` more bytes, and this
    one `once` more besides."""
    for room, wanted, whose in (
        (_process_room(), once + needed, "this process's limit leaves"),
        (_node_room(), once + needed * processes, "this machine has free"),
    ):
        if wanted > room:
            sharing = f" ({processes} ranks on this node)" if wanted > once + needed else ""
            raise InputError(
                f"{purpose} needs about {wanted / 1e6:,.0f} MB of memory{sharing}, "
                f"but {whose} only {max(room, 0) / 1e6:,.0f} MB"
            )


def _process_room() -> float:
    """What `ulimit -v` and `ulimit -d` leave."""
    if not hasattr(psutil, "RLIMIT_AS"):
        return math.inf
    process = psutil.Process()
    used = process.memory_info()
    caps = ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data))
    rooms = [(process.rlimit(kind)[0], taken) for kind, taken in caps]
    return min((cap - taken for cap, taken in rooms if cap >= 0), default=math.inf)


def _node_room() -> float:
    """Free memory, or less if a container or a scheduler has put us in a smaller cgroup."""
    rooms: list[float] = [psutil.virtual_memory().available]
    for folder, cap_file in _cgroups():
        with suppress(OSError, ValueError):  # no such controller, or no cap
            cap = int((folder / cap_file).read_text())
            usage = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
            rooms.append(cap - int(usage.get("anon", usage.get("total_rss", 0))))
    return min(rooms)


def _cgroups() -> Iterator[tuple[Path, str]]:
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controller, group = line.split(":", 2)
            if controller in ("", "memory"):
                cap_file = "memory.limit_in_bytes" if controller else "memory.max"
                for level in (Path(group), *Path(group).parents):
                    yield Path(f"/sys/fs/cgroup/{controller}{level}"), cap_file
