"""Large arrays that all ranks read: sent in pieces, and held once on each node."""

import mmap
import os
import pickle
import tempfile
from contextlib import ExitStack, suppress
from itertools import accumulate
from pathlib import Path
from typing import Any

_PIECE = 1 << 28  # bytes; MPI counts in 32 bits
_ALIGNMENT = 64


def broadcast(world: Any, value: object) -> Any:
    """Rank 0's `value`, with its arrays in the node's common memory. All ranks must call this."""
    from mpi4py import MPI

    arrays: list[pickle.PickleBuffer] = []
    outline = pickle.dumps(value, protocol=5, buffer_callback=arrays.append)
    outline, sizes = world.bcast((outline, [len(array.raw()) for array in arrays]))
    *starts, total = accumulate((size + -size % _ALIGNMENT for size in sizes), initial=0)

    node = world.Split_type(MPI.COMM_TYPE_SHARED, key=world.rank)
    common = _common_memory(node, total)
    memory = memoryview(common or bytearray(total))
    parts = [memory[start : start + size] for start, size in zip(starts, sizes, strict=True)]
    for part, array in zip(parts, arrays, strict=False):  # only rank 0 has any
        part[:] = array.raw()
    is_writer = node.rank == 0 or common is None
    writers = world.Split(int(is_writer), key=world.rank)
    if is_writer:
        for start in range(0, total, _PIECE):
            writers.Bcast(memory[start : start + _PIECE])
    node.Barrier()
    for communicator in (writers, node):
        communicator.Free()
    return pickle.loads(outline, buffers=parts)


def _common_memory(node: Any, size: int) -> mmap.mmap | None:
    """None if the ranks have no folder in common with that much room.

    MPI's shared windows would do, but with a small /dev/shm, as in a container, they end in a bus
    error. And they must be freed in step, whereas this goes with its last array.
    """
    folders = ("/dev/shm", tempfile.gettempdir()) if hasattr(os, "posix_fallocate") else ()
    for folder in folders if node.size > 1 else ():
        with ExitStack() as files:
            name = file = memory = None
            with suppress(OSError):
                if node.rank == 0:
                    descriptor, name = tempfile.mkstemp(prefix="islands-", dir=folder)
                    os.close(descriptor)
            name = node.bcast(name)
            with suppress(OSError):
                file = name and files.enter_context(Path(name).open("r+b"))
            node.Barrier()
            if name and node.rank == 0:
                Path(name).unlink()  # while it is empty, so that a kill leaves nothing behind
            with suppress(OSError):
                if file and node.rank == 0:
                    os.posix_fallocate(file.fileno(), 0, size)
            node.Barrier()
            with suppress(OSError, ValueError):  # the latter if the file has not got its size
                memory = mmap.mmap(file.fileno(), size) if file else None
            if all(node.allgather(memory is not None)):
                return memory
    return None
