"""Which state and country a point is in, by a map's tags and outlines."""

import json
import math
import sqlite3
from collections import defaultdict
from functools import cache, cached_property

import numpy as np

from solver.addresses.regions import Codes, Fit, codes_of, fit_of, is_state
from solver.model.measures.travel import Floats

_KM_IN_A_DEGREE = 111.2
_SURE_KM = 2.0  # from a house whose region is its neighbours' too, if the map has no other


class Borders:
    SCHEMA = """
    CREATE TABLE tagged (lat, lon, state, country, PRIMARY KEY (lat, lon)) WITHOUT ROWID;
    CREATE TABLE cells (lat, lon, state, country, UNIQUE (lat, lon, state, country));
    CREATE TABLE outlines (name, rings);
    """

    def __init__(self, database: sqlite3.Connection) -> None:
        self._run, self.fit = database.execute, cache(self._fit)

    def add_point(self, state: str, country: str, lat: float, lon: float) -> None:
        if state or country:
            self._run("REPLACE INTO tagged VALUES (?, ?, ?, ?)", (lat, lon, state, country))
            cell = round(lat, 2), round(lon, 2), state, country
            self._run("INSERT OR IGNORE INTO cells VALUES (?, ?, ?, ?)", cell)

    def add_outline(self, name: str, rings: list[list[tuple[float, float]]]) -> None:
        if rings:
            self._run("INSERT INTO outlines VALUES (?, ?)", (name, json.dumps(rings)))

    def _fit(self, lat: float, lon: float, region: Codes) -> Fit:
        """By its own tags, or else by the outlines, or else by the nearest houses that tell."""
        query = "SELECT state, country FROM tagged WHERE lat = ? AND lon = ?"
        for state, country in self._run(query, (lat, lon)):
            if (fit := fit_of(_place(state, country), region)) is not Fit.UNKNOWN:
                return fit
        around = [codes for codes, edges in self._outlines if _encloses(edges, lat, lon)]
        if fits := {fit_of(codes, region) for codes in around} - {Fit.UNKNOWN}:
            return max(fits)
        beyond = {code for codes, _ in self._outlines for code in codes}.difference(*around)
        if region <= beyond or any(map(is_state, region & beyond)):
            return Fit.OUTSIDE
        km = dict.fromkeys(Fit, math.inf)
        for codes, points in self._cells.items():
            fit = fit_of(codes, region) if beyond.isdisjoint(codes) else Fit.UNKNOWN
            km[fit] = min(km[fit], kilometres(np.array([[lat, lon]]), points).min())
        if km[Fit.INSIDE] == km[Fit.OUTSIDE]:
            return Fit.UNKNOWN
        if km[Fit.INSIDE] == math.inf and km[Fit.OUTSIDE] < _SURE_KM:
            return Fit.OUTSIDE
        return Fit.INSIDE if km[Fit.INSIDE] < km[Fit.OUTSIDE] else Fit.DOUBTED

    @cached_property
    def _cells(self) -> dict[Codes, Floats]:
        found = defaultdict[Codes, list[tuple[float, float]]](list)
        for lat, lon, state, country in self._run("SELECT * FROM cells"):
            found[_place(state, country)].append((lat, lon))
        return {codes: np.array(points) for codes, points in found.items()}

    @cached_property
    def _outlines(self) -> list[tuple[Codes, Floats]]:
        """Each with its edges, as rows of two points."""
        return [
            (codes_of(name), np.vstack([np.hstack([r[:-1], r[1:]]) for r in json.loads(rings)]))
            for name, rings in self._run("SELECT name, rings FROM outlines")
        ]


def kilometres(these: Floats, those: Floats) -> Floats:
    """Between each of these and each of those, where they are near."""
    narrowing = math.cos(math.radians(these[0, 0])) if len(these) else 1.0
    north, east = (these[:, None, axis] - those[None, :, axis] for axis in (0, 1))
    return _KM_IN_A_DEGREE * np.hypot(north, east * narrowing)


@cache
def _place(state: str, country: str) -> Codes:
    """As a state, "CA" is California and not Canada."""
    lands = Codes(code for code in codes_of(country) if not is_state(code))
    states = (code for code in codes_of(state) if is_state(code))
    return Codes(code for code in states if not lands or code[:2] in lands) or lands


def _encloses(edges: Floats, lat: float, lon: float) -> bool:
    """A line from the point to the east then crosses an odd number of them."""
    lat1, lon1, lat2, lon2 = edges[(edges[:, 0] > lat) != (edges[:, 2] > lat)].T
    return bool(np.count_nonzero(lon1 + (lat - lat1) * (lon2 - lon1) / (lat2 - lat1) > lon) % 2)
