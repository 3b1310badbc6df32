"""A lock that never outlives its holder for long, on any file system."""

from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLease, Timeout

LEASE_SECONDS = 10.0  # releases that share a folder must agree on this
_POLL_SECONDS = 0.1


def take_lock(path: Path, *, wait: bool) -> BaseFileLock:
    """Raises `Timeout` if another process holds it and we are not to wait.

    The system drops its own lock when the holder dies. Some cluster file systems have none, and
    a plain marker file would stay for ever after a kill, so there the holder renews a lease.
    """
    try:
        lock: BaseFileLock = FileLock(path, fallback_to_soft=False)
        lock.acquire(timeout=-1 if wait else 0.5, poll_interval=_POLL_SECONDS)
    except Timeout:
        raise
    except (OSError, NotImplementedError):
        lock = SoftFileLease(path.with_suffix(".lease"), lease_duration=LEASE_SECONDS)
        lock.acquire(timeout=-1 if wait else 1.5 * LEASE_SECONDS, poll_interval=_POLL_SECONDS)
    return lock
