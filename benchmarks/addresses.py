"""How well and how fast an extract's own addresses are found, typed in many ways."""

import random
import re
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from solver.addresses.finder import Finder
from solver.addresses.indexing import gazetteer_of
from solver.addresses.placement import Miss, Placement
from solver.roads.extract import Extract
from solver.roads.sources import Sources
from solver.roads.table import silent

_MISPLACED_METRES = 50  # from every node and building that has the address
_SHORT = {"katu": "k.", "tie": "t.", "straße": "str.", "Street": "St", "Avenue": "Ave"}


class _House(NamedTuple):
    street: str
    number: str
    postcode: str
    town: str
    country: str


_WAYS_TO_TYPE: list[Callable[[_House], str]] = [
    lambda h: f"{h.street} {h.number}",
    lambda h: f"{h.number} {h.street}",
    lambda h: f"{h.street} {h.number}".upper(),
    lambda h: f"{h.street} {h.number} {h.town}".lower(),
    lambda h: f"{h.street} {h.number}, {h.postcode} {h.town}",
    lambda h: f"{h.number} {h.street}, {h.town} {h.postcode}",
    lambda h: f"{h.street} {h.number} {h.postcode}",
    lambda h: (
        f"{re.sub('|'.join(f'{w}$' for w in _SHORT), lambda m: _SHORT[m[0]], h.street)} {h.number}"
    ),
    lambda h: f"{h.street} {h.number}, {h.town}, {h.country}",
    lambda h: f"Store 112, c/o Ann Lee, {h.street} {h.number}, PO Box 45, {h.town}",
]


def address_table(path: Path, count: int) -> str:
    houses, draw = _houses(path), random.Random(1)
    asked = [
        (house, draw.choice(_WAYS_TO_TYPE)(house)) for house in draw.choices([*houses], k=count)
    ]
    started = time.monotonic()
    with closing(gazetteer_of(Extract(path), silent)):
        indexed = time.monotonic()
    found = Finder((), Sources([str(path)]), None, silent).find([text for _, text in asked])
    seconds = time.monotonic() - indexed
    fates = Counter(_fate(found[text], house, houses) for house, text in asked)
    cells = [f"{count:,}", *(str(fates[f]) for f in ("found", "by street", "refused", "misplaced"))]
    return (
        "| Addresses | Found | By street | Refused | Misplaced | Time | Indexing |\n"
        "| --- | --- | --- | --- | --- | --- | --- |\n"
        f"| {' | '.join(cells)} | {seconds:.1f} s | {indexed - started:.1f} s |"
    )


def _houses(path: Path) -> dict[_House, list[tuple[float, float]]]:
    """Read apart from the index. A building counts by its corners and its middle."""
    import osmium

    found = defaultdict[_House, list[tuple[float, float]]](list)
    things = osmium.FileProcessor(path, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    thing: Any
    for thing in things.with_filter(osmium.filter.KeyFilter("addr:housenumber")):
        parts = ("street", "housenumber", "postcode", "city", "country")
        house = _House(*(thing.tags.get(f"addr:{part}", "") for part in parts))
        nodes = [thing] if thing.is_node() else thing.nodes
        points = [(node.lat, node.lon) for node in nodes if node.location.valid()]
        if house.street and points:
            found[house] += [*points, tuple(np.mean(points, axis=0))]
    return found


def _fate(
    found: Placement | Miss, house: _House, houses: dict[_House, list[tuple[float, float]]]
) -> str:
    if isinstance(found, Miss):
        return "refused"
    own = [point for other, points in houses.items() if other[:2] == house[:2] for point in points]
    north, east = 111_200 * np.subtract(own, found.position).T
    metres = np.hypot(north, east * np.cos(np.radians(found.position[0]))).min()
    return "by street" if found.caution else "misplaced" if metres > _MISPLACED_METRES else "found"
