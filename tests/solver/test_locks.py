"""Locks on a file system that has none of its own."""

import errno
import fcntl
import socket

import pytest
from filelock import Timeout

from solver import locks


@pytest.fixture(params=[errno.ENOSYS, errno.ENOLCK])
def path(request, monkeypatch, tmp_path):
    def missing(*_):
        raise OSError(request.param, "no locks here")

    monkeypatch.setattr(fcntl, "flock", missing)
    monkeypatch.setattr(locks, "LEASE_SECONDS", 0.6)
    return tmp_path / "lock"


def test_a_live_holder_keeps_others_out(path):
    held = locks.take_lock(path, wait=False)
    with pytest.raises(Timeout):
        locks.take_lock(path, wait=False)
    held.release()


@pytest.mark.parametrize("wait", [False, True])
def test_a_holder_that_was_killed_on_another_node_does_not(path, wait):
    held, lease = locks.take_lock(path, wait=False), path.with_suffix(".lease")
    left_behind = lease.read_text().replace(socket.gethostname(), "another-node")
    held.release()
    lease.write_text(left_behind)
    path.write_text("1\nanother-node\n")  # the marker that the first release left
    taken = locks.take_lock(path, wait=wait)
    assert "another-node" not in lease.read_text()
    taken.release()
