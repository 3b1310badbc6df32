"""An extract's gazetteer, made once and kept in the cache."""

import hashlib
import os
import sqlite3
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path
from statistics import fmean
from typing import Any

from solver.addresses.gazetteer import Gazetteer, Spot
from solver.cache import cache_subfolder
from solver.errors import InputError
from solver.roads.extract import Extract
from solver.roads.table import Progress

# How far a place reaches from its centre, in km.
_REACH = {"city": 20, "municipality": 20, "town": 8, "borough": 6, "village": 4}
_REACH |= dict.fromkeys(("suburb", "quarter", "neighbourhood", "hamlet"), 3)
_REACH |= {"county": 80, **dict.fromkeys(("province", "region", "state"), 700)}
_OTHER_NAMES = "name", "alt_name", "official_name", "short_name"
_NO_STREETS = {"bus_stop", "platform", "proposed", "elevator", "services", "rest_area"}
_STEP_DEGREES = 0.002  # between the points of a street that are kept


def gazetteer_of(extract: Extract, progress: Progress) -> Gazetteer:
    """The cache's file is named after the code that has made it."""
    sources = (
        Path(__file__).with_name(name)
        for name in ("indexing.py", "gazetteer.py", "spelling.py", "spelling.toml")
    )
    version = hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()[:8]
    path = cache_subfolder(f"roads/{extract.digest}") / f"addresses-{version}.sqlite"
    if not _is_sound(path):
        if not find_spec("osmium"):
            raise InputError("finding addresses in an extract needs: pip install 'islands[roads]'")
        progress(title := f"Indexing the addresses of {extract.path.name}", 0, 1)
        partial = path.with_suffix(f".{os.getpid()}")
        try:
            partial.unlink(missing_ok=True)
            with closing(Gazetteer.empty(str(partial))) as gazetteer:
                _index(extract, gazetteer)
            partial.replace(path)
        except (OSError, RuntimeError, sqlite3.Error) as error:
            raise InputError(f"{extract.path}: its addresses can't be indexed: {error}") from None
        finally:
            partial.unlink(missing_ok=True)
        progress(title, 1, 1)
    return Gazetteer(sqlite3.connect(path))


def _is_sound(path: Path) -> bool:
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as database:
            return bool(database.execute("PRAGMA index_info(by_street)").fetchall())
    except sqlite3.Error:
        return False


def _index(extract: Extract, gazetteer: Gazetteer) -> None:
    import osmium

    source = osmium.io.File(extract.path, extract.suffix[1:])
    things = osmium.FileProcessor(source).with_locations()
    things = things.with_areas(osmium.filter.KeyFilter("addr:housenumber"))
    thing: Any
    for thing in things.with_filter(
        osmium.filter.KeyFilter("addr:housenumber", "highway", "place")
    ):
        tags = thing.tags
        street = tags.get("addr:street") or tags.get("addr:place")
        if street and "addr:housenumber" in tags and (points := _points(thing)):
            parts = (tags.get(f"addr:{part}", "") for part in ("housenumber", "postcode", "city"))
            lat, lon = (round(fmean(axis), 7) for axis in zip(*set(points), strict=True))
            gazetteer.add(Spot._make([street, *parts, lat, lon]))
        if "name" not in tags:
            continue
        if thing.is_node() and tags.get("place") in _REACH:
            for name in _names(tags):
                gazetteer.add_area(name, thing.lat, thing.lon, _REACH[tags["place"]])
        elif thing.is_way() and (
            tags.get("highway", "platform") not in _NO_STREETS or tags.get("place") == "square"
        ):
            cells = {
                (lat // _STEP_DEGREES, lon // _STEP_DEGREES): (lat, lon)
                for lat, lon in _points(thing)
            }
            for point in cells.values():
                gazetteer.add(Spot(tags["name"], "", "", "", *point), _names(tags))
    gazetteer.finish()


def _points(thing: Any) -> list[tuple[float, float]]:
    """At an extract's edge, a way lacks some. A closed way comes again as an area."""
    if thing.is_node():
        return [(thing.lat, thing.lon)]
    if thing.is_area():
        nodes = [] if thing.from_way() else (node for ring in thing.outer_rings() for node in ring)
    else:
        nodes = thing.nodes if thing.is_way() else []
    return [(node.lat, node.lon) for node in nodes if node.location.valid()]


def _names(tags: Any) -> list[str]:
    """In any language."""
    keys = ((tag.k.partition(":"), tag.v) for tag in tags)
    named = (
        text for (key, _, language), text in keys if key in _OTHER_NAMES and len(language) <= 3
    )
    return [name for text in named for name in text.split(";")]
