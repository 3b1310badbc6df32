"""What a map knows of streets, houses and areas, in an SQLite database."""

import re
import sqlite3
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from solver.addresses.borders import Borders
from solver.addresses.regions import Codes, Fit
from solver.addresses.spelling import area_key, halves_of, key_of, short_keys

_CELLS_IN_A_DEGREE = 100  # an area is known to about a kilometre
_SCHEMA = """
CREATE TABLE names (key, street, is_short, PRIMARY KEY (key, street)) WITHOUT ROWID;
CREATE TABLE spots (street, name, number, postcode, town, lat, lon);
CREATE TABLE areas (key, lat, lon, km, PRIMARY KEY (key, lat, lon, km)) WITHOUT ROWID;
CREATE TABLE conscribed (lat, lon, PRIMARY KEY (lat, lon)) WITHOUT ROWID;
"""
NEAR_KM = 2.0  # from a house that names an area


class Spot(NamedTuple):
    """A house, or without a number, a point of a street."""

    street: str
    number: str
    postcode: str
    town: str
    lat: float
    lon: float

    @property
    def label(self) -> str:
        parts = f"{self.street} {self.number}", f"{self.postcode} {self.town}"
        return ", ".join(filter(None, map(str.strip, parts)))


class Gazetteer:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database, self._named = database, set[tuple[str, str]]()
        self._spots: dict[str, list[Spot]] = {}
        self.borders = Borders(database)

    @classmethod
    def empty(cls, path: str = ":memory:") -> "Gazetteer":
        database = sqlite3.connect(path)
        database.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;" + _SCHEMA)
        database.executescript(Borders.SCHEMA)
        return cls(database)

    def add(self, spot: Spot, other_names: Iterable[str] = ()) -> None:
        street, run = key_of(spot.street), self._database.execute
        for name in (n for n in (spot.street, *other_names) if (street, n) not in self._named):
            self._named.add((street, name))
            run("REPLACE INTO names VALUES (?, ?, 0)", (key_of(name), street))
            halves = (key for half in halves_of(name) for key in (key_of(half), *short_keys(half)))
            for key in (*short_keys(name), *halves):
                run("INSERT OR IGNORE INTO names VALUES (?, ?, 1)", (key, street))
        for number in re.split("[;,]", spot.number):
            run(
                "INSERT INTO spots VALUES (?, ?, ?, ?, ?, ?, ?)",
                (street, *spot._replace(number=number.strip())),
            )
        for area in filter(None, (spot.postcode, spot.town)):
            self.add_area(area, spot.lat, spot.lon, NEAR_KM)

    def add_area(self, name: str, lat: float, lon: float, km: float) -> None:
        """It reaches so far from that point."""
        cell = [round(axis * _CELLS_IN_A_DEGREE) / _CELLS_IN_A_DEGREE for axis in (lat, lon)]
        rows = ((area_key(each), *cell, km) for each in (name, *halves_of(name)))
        self._database.executemany("INSERT OR IGNORE INTO areas VALUES (?, ?, ?, ?)", rows)

    def add_conscribed(self, lat: float, lon: float) -> None:
        """The house there has a conscription number before its street number."""
        self._database.execute("INSERT OR IGNORE INTO conscribed VALUES (?, ?)", (lat, lon))

    def finish(self) -> None:
        self._database.execute("CREATE INDEX by_street ON spots (street)")
        self._database.commit()

    def close(self) -> None:
        self._database.close()

    def spots_on(self, street: str) -> list[Spot]:
        """Of the streets of that very name, or else of all that it is short for."""
        if (key := key_of(street)) not in self._spots:
            query = """
                SELECT name, number, postcode, town, lat, lon FROM names JOIN spots USING (street)
                WHERE key = ?1 AND is_short = (SELECT min(is_short) FROM names WHERE key = ?1)
            """
            self._spots[key] = list(map(Spot._make, self._database.execute(query, (key,))))
        return self._spots[key]

    def area(self, name: str) -> list[tuple[float, float, float]]:
        """Its points, each with how far it reaches from there."""
        query = "SELECT lat, lon, km FROM areas WHERE key = ?"
        return self._database.execute(query, (area_key(name),)).fetchall()

    def is_conscribed(self, spot: Spot) -> bool:
        query = "SELECT 1 FROM conscribed WHERE lat = ? AND lon = ?"
        return bool(self._database.execute(query, (spot.lat, spot.lon)).fetchone())

    def fit(self, spot: Spot, region: Codes) -> Fit:
        return self.borders.fit(spot.lat, spot.lon, region)

    def knows_areas(self, *, postcodes: bool) -> bool:
        return postcodes in self._kinds_of_areas

    @cached_property
    def street_keys(self) -> list[str]:
        return [
            key
            for (key,) in self._database.execute(
                "SELECT DISTINCT key FROM names WHERE NOT is_short"
            )
        ]

    @cached_property
    def _kinds_of_areas(self) -> set[bool]:
        query = "SELECT DISTINCT key GLOB '*[0-9]*' FROM areas"
        return {bool(is_postcode) for (is_postcode,) in self._database.execute(query)}
