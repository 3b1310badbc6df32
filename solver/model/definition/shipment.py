"""Goods that go from one customer to another."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from solver.errors import InputError, StopError
from solver.model.definition import validation


@dataclass(frozen=True)
class Shipment:
    """One vehicle serves both ends on one trip, the pickup first, or neither is served.

    Args:
        pickup: A customer's number. Its windows, service and other rules are the problem's.
        delivery: Likewise.
        load: Aboard between them: a number, or one for each dimension of the loads.
    """

    pickup: int
    delivery: int
    load: float | Sequence[float] = 0.0

    def __post_init__(self) -> None:
        for end in ("pickup", "delivery"):
            number = validation.whole(f"a shipment's {end}", getattr(self, end), 1)
            object.__setattr__(self, end, number)
        object.__setattr__(self, "load", validation.amounts("a shipment's load", self.load))

    @property
    def loads(self) -> tuple[float, ...]:
        return self.load if isinstance(self.load, tuple) else ()


def checked_shipments(given: Any, customers: Collection[int]) -> tuple[Shipment, ...]:
    shipments, seen = tuple(validation.listed("shipments", given)), set()
    for shipment in shipments:
        if not isinstance(shipment, Shipment):
            kind = type(shipment).__name__
            raise InputError(f"shipments must be a list of islands.Shipment, not of {kind}")
        for stop in (shipment.pickup, shipment.delivery):
            if stop not in customers:
                raise InputError(f"shipments: {stop} is not the number of a customer")
            if stop in seen:
                raise StopError(stop, "shipment: a stop can be one end of only one")
            seen.add(stop)
    return shipments
