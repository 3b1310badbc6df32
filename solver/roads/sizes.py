"""Vehicles that are larger than a car, and which of them share their roads."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

_MOST_CLASSES = 4  # each takes a preparation of the extract, and two matrices


class Size(NamedTuple):
    """In metres and kilograms. A measure is 0 if it is no more than a car's."""

    height: float = 0.0
    width: float = 0.0
    length: float = 0.0
    gross_weight: float = 0.0

    @property
    def profile(self) -> str:
        """What its roads are called, in messages and in saved files."""
        values = *self[:3], self.gross_weight / 1000
        words = zip(values, ("m high", "m wide", "m long", "t"), strict=True)
        stated = ", ".join(f"{value:.10g} {unit}" for value, unit in words if value)
        return f"truck ({stated})" if stated else "car"


CAR = Size(2.0, 1.9, 4.8, 2_000.0)  # of OSRM's car.lua


def size_classes(sizes: Iterable[Size], closed_to: Callable[[Size], int]) -> dict[Size, Size]:
    """For each, a size that is no smaller, whose roads it takes.

    `closed_to` counts the map's limits that a size is over. Those that no limit tells apart share
    a class. While there are too many classes, the two that lose the least by it are joined. The
    first is never joined, so that the smallest vehicles reach all that they can.
    """

    def loss(pair: tuple[list[Size], list[Size]]) -> int:
        shared = closed_to(_envelope(pair[0] + pair[1]))
        return sum(len(own) * (shared - closed_to(_envelope(own))) for own in pair)

    classes: list[list[Size]] = []
    for size in sorted(set(sizes), key=lambda size: (closed_to(size), size)):
        peers = (own for own in classes if closed_to(own[0]) == closed_to(size))
        if same := next((own for own in peers if not loss((own, [size]))), None):
            same.append(size)
        else:
            classes.append([size])
    while sum(closed_to(own[0]) > 0 for own in classes) > _MOST_CLASSES:
        smaller, larger = min(pairwise(classes[1:]), key=loss)
        classes.remove(smaller)
        larger += smaller
    return {size: _envelope(own) for own in classes for size in own}


def _envelope(sizes: list[Size]) -> Size:
    return Size(*map(max, zip(*sizes, strict=True)))
