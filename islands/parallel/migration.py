"""How plans move between islands: round a ring, and within a team that shares one plan."""

from collections.abc import Callable

from numpy.random import Generator

from islands.parallel.transport import Channel, Transport, receive
from solver.genetic.default.sharing import Contribution, SharedPlan
from solver.genetic.individual import Individual

_FAREWELL = "farewell"  # the sender's run is over


class Ring:
    """Migrants are taken in one interval after they are sent, which hides uneven work.

    If `repeatable`, an island waits for a migrant that is late; otherwise it goes on without.
    """

    def __init__(
        self, transport: Transport, stride: int, pulse: Callable[[], object], *, repeatable: bool
    ) -> None:
        self._transport, self._pulse, self._repeatable = transport, pulse, repeatable
        self._next = (transport.rank + stride) % transport.size
        self._previous = (transport.rank - stride) % transport.size
        self._has_sent = self._is_over = False

    def exchange(self, *emigrants: Individual) -> list[Individual]:
        self._transport.send(self._next, Channel.MIGRANTS, emigrants)
        is_due, self._has_sent = self._has_sent, True
        if self._repeatable:
            return self._take(wait=True) if is_due else []
        migrants = []
        while arrived := self._take(wait=False):
            migrants += arrived
        return migrants

    def leave(self) -> None:
        self._transport.send(self._next, Channel.MIGRANTS, _FAREWELL)

    def drain(self) -> None:
        while not self._is_over:
            self._take(wait=True)

    def _take(self, *, wait: bool) -> list[Individual]:
        if self._is_over:
            return []
        if wait:
            message = receive(self._transport, self._previous, Channel.MIGRANTS, self._pulse)
        else:
            message = self._transport.poll(self._previous, Channel.MIGRANTS)
        self._is_over = message == _FAREWELL
        return list(message) if isinstance(message, tuple) else []


class Team:
    """Neighbouring ranks that meet to merge their parts of a plan, until one of them is done."""

    def __init__(
        self,
        transport: Transport,
        members: range,
        plan: SharedPlan,
        random: Generator,
        pulse: Callable[[], object],
    ) -> None:
        self._transport, self._members, self._plan, self._pulse = transport, members, plan, pulse
        self._random = random
        self.has_parted = False

    def meet(self, *, last: bool) -> Individual:
        """Returns the merged plan."""
        own = self._transport.rank
        message: tuple[Contribution, bool] = self._plan.contribution(), last
        for rank in self._members:
            if rank != own:
                self._transport.send(rank, Channel.PARTS, message)
        messages = [
            message if rank == own else receive(self._transport, rank, Channel.PARTS, self._pulse)
            for rank in self._members
        ]
        whole = self._plan.merge([contribution for contribution, _ in messages])
        self.has_parted = any(leaving for _, leaving in messages)
        if self.has_parted:
            self._plan.hand_out(0, 1, self._random)
        else:
            self._plan.hand_out(self._members.index(own), len(self._members), self._random)
        return whole
