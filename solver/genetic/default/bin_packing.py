"""Loads that fill their vehicles almost exactly.

Moving a few customers at a time seldom finds such a fit. So vehicles are filled one by one, around
the heaviest load left, going back when one can't be (bin completion: Korf, 2002).
"""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np
from numpy.random import Generator

from solver.model.solution import Routes
from solver.search.network import Network

MOST_CUSTOMERS = 200
MOST_SLACK = 0.005  # share of the fleet's capacity
RESTARTS, ROUNDS = 30, 60  # a search that has gone wrong early never comes back
CHOICES_PER_ROUND = 100


def is_tight(network: Network, vehicles: int) -> bool:
    room = vehicles * network.capacity
    return bool(0 <= room - network.sites["demand"].sum() <= MOST_SLACK * room)


def pack_vehicles(network: Network, vehicles: int, random: Generator) -> Iterator[Routes | None]:
    """Yields once a round, and each packing that it finds, in the order of the windows."""
    for _ in range(RESTARTS):
        search = _Packer(network, random).pack(list(range(1, len(network.sites))), vehicles)
        for choices, groups in enumerate(search, start=1):
            if groups:
                yield [sorted(group, key=network.sites["due"].__getitem__) for group in groups]
            elif choices % CHOICES_PER_ROUND == 0:
                yield None
            if groups or choices >= ROUNDS * CHOICES_PER_ROUND:
                break
        else:
            return  # there is none


class _Packer:
    """Its generators yield None for each choice made, so that the work can pause."""

    def __init__(self, network: Network, random: Generator) -> None:
        self._capacity, self._demand = network.capacity, network.sites["demand"].tolist()
        # Heavy loads first leaves the light ones to fill gaps with. Noise makes restarts differ.
        noise = random.uniform(0.7, 1, len(self._demand))
        self._urgency = (network.sites["demand"] * noise).tolist()

    def pack(self, waiting: list[int], vehicles: int) -> Iterator[Routes | None]:
        total = sum(self._demand[stop] for stop in waiting)
        if total <= self._capacity:
            yield [waiting]
            return
        heaviest = max(waiting, key=self._demand.__getitem__)
        others = sorted(set(waiting) - {heaviest}, key=self._urgency.__getitem__, reverse=True)
        least = total - (vehicles - 1) * self._capacity  # or the rest won't fit
        for group in self._completions(heaviest, others, least):
            if group is None:
                yield None
                continue
            for rest in self.pack([stop for stop in others if stop not in group], vehicles - 1):
                yield rest and [group, *rest]

    def _completions(
        self, first: int, others: list[int], least: float
    ) -> Iterator[list[int] | None]:
        loads = [self._demand[stop] for stop in others]
        still_to_come = [*accumulate(reversed(loads), initial=0.0)][::-1]
        lightest = [*accumulate(reversed(loads), min, initial=np.inf)][::-1]
        choices = [([first], self._demand[first], 0)]
        while choices:
            group, load, start = choices.pop()
            yield group if load >= least else None
            for at in reversed(range(start, len(others))):
                fuller = load + loads[at]
                is_dead_end = fuller < least and fuller + lightest[at + 1] > self._capacity
                can_fill = load + still_to_come[at] >= least
                if fuller <= self._capacity and can_fill and not is_dead_end:
                    choices.append(([*group, others[at]], fuller, at + 1))
