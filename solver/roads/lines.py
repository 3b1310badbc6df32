"""The course of a route along the roads."""

import numpy as np

from solver.errors import RoadError
from solver.model.measures.travel import Floats
from solver.roads.client import Client, Refusal

_MOST_WAYPOINTS = 100
# A table allows turning round at a stop, so the route must too, or it would be longer.
_QUERY = "overview=full&geometries=geojson&continue_straight=false"


def fetch_line(client: Client, profile: str, stops: Floats, most: int = _MOST_WAYPOINTS) -> Floats:
    """Rows of latitude and longitude. `stops` are waypoints."""
    if len(stops) > most:
        parts = (stops[first : first + most] for first in range(0, len(stops) - 1, most - 1))
        return np.vstack([fetch_line(client, profile, part, most) for part in parts])
    try:
        reply = client.ask("route", profile, stops, _QUERY)
        line = np.array(reply["routes"][0]["geometry"]["coordinates"], np.float64)[:, 1::-1]
    except Refusal as refusal:
        if refusal.code != "TooBig" or len(stops) < 3:
            raise
        return fetch_line(client, profile, stops, (len(stops) + 1) // 2)
    except (LookupError, TypeError, ValueError):
        line = np.zeros((0, 2))
    if not len(line) or line.shape[1] != 2 or not (np.abs(line) <= 180).all():
        raise RoadError(f"{client.name}: its route has no geometry")
    return line


def encoded(line: Floats) -> str:
    """In Google's polyline format, to five decimals."""
    steps = map(int, np.diff(np.rint(line * 1e5), axis=0, prepend=0).ravel().tolist())
    signs = []
    for step in steps:
        bits = ~(step << 1) if step < 0 else step << 1
        while bits >= 32:
            signs.append(chr(63 + (32 | bits & 31)))
            bits >>= 5
        signs.append(chr(63 + bits))
    return "".join(signs)
