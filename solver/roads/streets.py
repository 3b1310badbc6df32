"""An extract's streets, to draw behind the routes."""

import os
from array import array
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from zipfile import is_zipfile

import numpy as np

from solver.cache import cache_subfolder
from solver.model.measures.travel import Floats
from solver.roads.extract import Extract

# By rank. Where there are too many to draw, the last ranks are left out.
_RANKS = (
    "motorway trunk motorway_link trunk_link primary",
    "secondary tertiary primary_link secondary_link tertiary_link",
    "residential unclassified living_street pedestrian road",
    "service cycleway footway path track",
)
_RANK_OF = {kind: rank for rank, kinds in enumerate(_RANKS) for kind in kinds.split()}
_MOST_POINTS = 150_000
_MARGIN, _LEAST_MARGIN = 0.3, 0.005  # of the stops' extent; degrees


def streets_around(extract: Extract, points: Floats) -> list[list[Floats]]:
    """By rank, lines of latitude and longitude. There are none without the osmium package."""
    cached = cache_subfolder(f"roads/{extract.digest}") / "streets.npz"
    if not is_zipfile(cached) and find_spec("osmium"):
        with suppress(OSError, RuntimeError):  # a map can do without them
            _save_streets(extract, cached)
    if not is_zipfile(cached):
        return []
    with np.load(cached) as stored:
        corners, starts, ranks = stored["corners"] / 1e7, stored["starts"], stored["ranks"]
    if not len(starts):
        return []
    margin = max(_MARGIN * np.ptp(points, axis=0).max(), _LEAST_MARGIN)
    is_inside = (corners >= points.min(axis=0) - margin) & (corners <= points.max(axis=0) + margin)
    is_near = np.logical_or.reduceat(is_inside.all(axis=1), starts)
    ends, found, room = np.append(starts[1:], len(corners)), list[list[Floats]](), _MOST_POINTS
    for rank in range(len(_RANKS)):
        chosen = np.flatnonzero(is_near & (ranks == rank))
        room -= int((ends - starts)[chosen].sum())
        if room < 0:
            break
        found.append([corners[starts[at] : ends[at]] for at in chosen])
    return found


def _save_streets(extract: Extract, path: Path) -> None:
    import osmium

    source = osmium.io.File(extract.path, extract.suffix[1:])
    ways = osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    ways = ways.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
    corners, starts, ranks = array("i"), list[int](), list[int]()
    way: Any
    for way in ways.with_filter(osmium.filter.KeyFilter("highway")):
        if (rank := _RANK_OF.get(way.tags["highway"])) is not None:
            own = [axis for node in way.nodes if node.location.valid() for axis in (node.y, node.x)]
            if len(own) > 2:
                starts.append(len(corners) // 2)
                ranks.append(rank)
                corners.extend(own)
    partial = path.with_suffix(f".{os.getpid()}.npz")
    np.savez(partial, corners=np.reshape(corners, (-1, 2)), starts=starts, ranks=ranks)
    partial.replace(path)
