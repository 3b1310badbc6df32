"""`mpirun -n N python -m benchmarks.migration INSTANCE`: what talking costs, as a table row."""

import pickle
import sys
import time
from collections import Counter
from typing import Any

from mpi4py import MPI

import islands
from islands.parallel.mpi import MpiTransport
from islands.parallel.transport import Channel
from islands.parallel.workers import Workers, serve
from islands.runner import Runner
from islands.settings import Settings
from islands.signals import Signals
from solver.config import load_config


class MeteredTransport(MpiTransport):
    """Counts messages, their bytes, and the processor time of sending and receiving them."""

    def __init__(self) -> None:
        super().__init__(MPI.COMM_WORLD)
        self.meter: Counter[tuple[Channel, str]] = Counter()

    def send(self, rank: int, channel: Channel, message: object) -> None:
        started = time.thread_time_ns()
        super().send(rank, channel, message)
        self.meter[channel, "nanoseconds"] += time.thread_time_ns() - started

    def poll(self, rank: int | None, channel: Channel) -> Any:
        started = time.thread_time_ns()
        message = super().poll(rank, channel)
        if message is not None and not isinstance(message, str):
            self.meter[channel, "nanoseconds"] += time.thread_time_ns() - started
            self.meter[channel, "messages"] += 1
            self.meter[channel, "bytes"] += len(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
        return message


def main(instance: str) -> None:
    world = MeteredTransport()
    if world.rank:
        serve(world, Signals())
        MPI.COMM_WORLD.gather(world.meter)
        return
    workers = Workers(world, Signals())
    workers.warm_up()
    settings = Settings.resolve(
        load_config("default"),
        objective="fleet",
        coordinator="fuzzy",
        runs=1,
        generations=50,
        time_limit=None,
        migrate_every=None,
        seed=1,
    )
    result = Runner(workers, islands.read(instance), settings).solve()
    world.dismiss()
    total = sum(MPI.COMM_WORLD.gather(world.meter) or [], Counter[tuple[Channel, str]]())
    messages, own = total[Channel.MIGRANTS, "messages"], world.meter
    cells = [
        str(world.size),
        f"{total[Channel.MIGRANTS, 'bytes'] / messages:.0f}",
        f"{total[Channel.MIGRANTS, 'nanoseconds'] / messages / 1e6:.2f} ms",
        f"{own[Channel.REPORTS, 'messages'] / result.seconds:.0f}",
        f"{own[Channel.REPORTS, 'bytes'] / result.seconds / 1e3:.0f} kB",
        f"{result.vehicles} / {result.distance:.2f}",
    ]
    print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main(sys.argv[1])
