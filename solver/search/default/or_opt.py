"""Shorten one long route by iterated local search (Martin, Otto and Felten, 1991).

A kick swaps two short segments. Then the stops whose legs have changed look for a segment to
reverse (2-opt), or two to swap (or-opt of any length). If the route ends up longer, all is undone.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.compiler.kernels import as_int, inline, kernel, record, routine
from solver.search.chance import below
from solver.search.network import Network, Records, leg_distance

NEIGHBOURS = 10
LONGEST_KICK = 50  # stops in a segment
MOST_REVERSALS = 300  # since the kick

Integers = NDArray[np.int64]
STATE = record(
    [
        ("random", "u8"),
        ("customers", "i8"),
        ("is_symmetric", "i8"),  # so that a segment is as long backwards
        ("waiting", "i8"),
        ("reversals", "i8"),
        ("excess", "f8"),  # over the length before the kick
    ]
)


class Tour(NamedTuple):
    state: Records
    order: Integers  # sites, with the depot at both ends
    place: Integers  # of each site in `order`; 0 for the depot and for those of other routes
    waiting: Integers  # sites that are to look for a move
    is_waiting: Integers
    reversals: Integers  # rows of a first and a last place


def new_tour(network: Network, seed: int) -> Tour:
    state = np.zeros(1, STATE)[0]
    state.random = seed
    state.is_symmetric = np.array_equal(network.distance, network.distance_in)
    order, place, waiting, is_waiting = np.zeros((4, len(network.sites) + 1), np.int64)
    return Tour(state, order, place, waiting, is_waiting, np.zeros((MOST_REVERSALS, 2), np.int64))


def set_route(tour: Tour, route: list[int]) -> None:
    count = tour.state.customers = tour.state.waiting = len(route)
    tour.place[:] = tour.is_waiting[:] = 0
    tour.order[: count + 2], tour.waiting[:count] = [0, *route, 0], route
    tour.place[route], tour.is_waiting[route] = np.arange(1, count + 1), 1


def route_of(tour: Tour) -> list[int]:
    return tour.order[1 : tour.state.customers + 1].tolist()


@kernel
def shorten_tour(network: Network, tour: Tour, looks: int) -> None:
    """Goes on past `looks` until the route is no longer than it was."""
    state = tour.state
    while state.customers > 2 and (looks > 0 or state.excess > 0):
        if state.excess > 0 and (not state.waiting or state.reversals > MOST_REVERSALS - 3):
            _undo(tour)
        elif not state.waiting:
            _kick(network, tour)
        else:
            state.waiting -= 1
            site = tour.waiting[state.waiting]
            tour.is_waiting[site] = 0
            if not (state.is_symmetric and _try_reversal(network, tour, site)):
                _try_swap(network, tour, site)
        if state.excess <= 0:
            state.excess, state.reversals = 0.0, 0
        looks -= 1


@inline
def _leg(network: Network, tour: Tour, start: int, end: int) -> float:
    return leg_distance(network, tour.order[start], tour.order[end])


@routine
def _try_reversal(network: Network, tour: Tour, site: int) -> bool:
    """Join `site` to a neighbour in place of its leg out, or of its leg in."""
    here = tour.place[site]
    for side in range(2):
        dropped = _leg(network, tour, here - side, here - side + 1)
        for rank in range(min(NEIGHBOURS, network.after.shape[1])):
            there = tour.place[network.after[site, rank]]
            if there and _leg(network, tour, here, there) < dropped:
                one, other = min(here, there) - side, max(here, there) - side
                change = _leg(network, tour, one, other) + _leg(network, tour, one + 1, other + 1)
                change -= _leg(network, tour, one, one + 1) + _leg(network, tour, other, other + 1)
                if change < -1e-9 * network.spacing:
                    _wake(tour, one)
                    _wake(tour, other)
                    _reverse(tour, one + 1, other)
                    tour.state.excess += change
                    return True
    return False


@routine
def _try_swap(network: Network, tour: Tour, site: int) -> None:
    """Cut three legs, and lead the start of each to the end of the next."""
    first, listed = tour.place[site], min(NEIGHBOURS, network.after.shape[1])
    for rank in range(listed):
        second = tour.place[network.after[site, rank]] - 1
        if second < 0:
            continue
        gain = _leg(network, tour, first, first + 1) - _leg(network, tour, first, second + 1)
        if not second or gain <= 0:
            continue
        for onward in range(listed):
            third = tour.place[network.after[tour.order[second], onward]] - 1
            is_in_turn = int(first < second) + int(second < third) + int(third < first) == 2
            if third >= 0 and is_in_turn:
                change = _swap_change(network, tour, first, second, third)
                if change < -1e-9 * network.spacing:
                    _swap(tour, first, second, third)
                    tour.state.excess += change
                    return


@inline
def _swap_change(network: Network, tour: Tour, first: int, second: int, third: int) -> float:
    change = _leg(network, tour, first, second + 1) - _leg(network, tour, first, first + 1)
    change += _leg(network, tour, second, third + 1) - _leg(network, tour, second, second + 1)
    return change + _leg(network, tour, third, first + 1) - _leg(network, tour, third, third + 1)


@routine
def _swap(tour: Tour, first: int, second: int, third: int) -> None:
    """The two segments between cuts after these places change places."""
    low, high = min(first, second, third), max(first, second, third)
    middle = first + second + third - low - high
    _wake(tour, low)
    _wake(tour, middle)
    _wake(tour, high)
    _reverse(tour, low + 1, middle)
    _reverse(tour, middle + 1, high)
    _reverse(tour, low + 1, high)


@routine
def _kick(network: Network, tour: Tour) -> None:
    state = tour.state
    first = below(state, state.customers - 1)
    second = first + 1 + below(state, min(LONGEST_KICK, state.customers - first - 1))
    third = second + 1 + below(state, min(LONGEST_KICK, state.customers - second))
    state.excess += _swap_change(network, tour, first, second, third)
    _swap(tour, first, second, third)


@routine
def _undo(tour: Tour) -> None:
    state = tour.state
    for index in range(state.reversals - 1, -1, -1):
        _turn(tour, tour.reversals[index, 0], tour.reversals[index, 1])
    for slot in range(state.waiting):
        tour.is_waiting[tour.waiting[slot]] = 0
    state.waiting, state.excess = 0, 0.0


@routine
def _wake(tour: Tour, cut: int) -> None:
    for place in range(cut, cut + 2):
        site = tour.order[place]
        if site and not tour.is_waiting[site]:
            tour.waiting[tour.state.waiting], tour.is_waiting[site] = site, 1
            tour.state.waiting += 1


@routine
def _reverse(tour: Tour, first: int, last: int) -> None:
    index = as_int(tour.state.reversals)
    tour.reversals[index, 0], tour.reversals[index, 1] = first, last
    tour.state.reversals += 1
    _turn(tour, first, last)


@routine
def _turn(tour: Tour, first: int, last: int) -> None:
    order = tour.order
    while first < last:
        order[first], order[last] = order[last], order[first]
        tour.place[order[first]], tour.place[order[last]] = first, last
        first, last = first + 1, last - 1
