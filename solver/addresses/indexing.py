"""An extract's gazetteer, made once and kept in the cache."""

import hashlib
import os
import sqlite3
from collections import defaultdict
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path
from statistics import fmean
from typing import Any

from solver.addresses.gazetteer import Gazetteer, Spot
from solver.addresses.regions import codes_of
from solver.addresses.spelling import names_in
from solver.cache import cache_subfolder
from solver.errors import InputError
from solver.roads.extract import Extract
from solver.roads.table import Progress

# How far a place reaches from its centre, in km.
_REACH = {"city": 20, "municipality": 20, "town": 8, "borough": 6, "village": 4}
_REACH |= dict.fromkeys(("suburb", "quarter", "neighbourhood", "hamlet"), 3)
_REACH |= {"county": 80, **dict.fromkeys(("province", "region", "state"), 700)}
_NUMBERS = "addr:housenumber", "addr:conscriptionnumber", "addr:streetnumber"
_CODES = "ISO3166-2", "ISO3166-1", "ISO3166-1:alpha2"
_NO_STREETS = {"bus_stop", "platform", "proposed", "elevator", "services", "rest_area"}
_STEP_DEGREES = 0.002  # between the points of a street that are kept
_Point = tuple[float, float]
_Member = tuple[str, int]  # its type and id


def gazetteer_of(extract: Extract, progress: Progress) -> Gazetteer:
    """The cache's file is named after the code that has made it."""
    sources = sorted(path for path in Path(__file__).parent.iterdir() if path.is_file())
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
            pages = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
            # The index of streets is written last, so the file's end is read too.
            last = "SELECT max(street) FROM spots INDEXED BY by_street"
            database.execute(last).fetchall()
            return bool(database.execute(pages).fetchone()[0] == path.stat().st_size)
    except sqlite3.Error:
        return False


def _index(extract: Extract, gazetteer: Gazetteer) -> None:
    import osmium

    source = osmium.io.File(extract.path, extract.suffix[1:])
    streets, pending = _Relations(source), list[tuple[_Member, dict[str, str], _Point]]()
    things = osmium.FileProcessor(source).with_locations()
    things = things.with_areas(osmium.filter.KeyFilter(*_NUMBERS, "admin_level", *_CODES))
    wanted = osmium.filter.KeyFilter(*_NUMBERS, "highway", "place", "admin_level", *_CODES)
    thing: Any
    for thing in things.with_filter(wanted):
        tags = thing.tags
        if any(key in tags for key in _NUMBERS) and (points := _points(thing)):
            lat, lon = (round(fmean(axis), 7) for axis in zip(*set(points), strict=True))
            member = ("r", thing.orig_id()) if thing.is_area() else (thing.type_str(), thing.id)
            if member in streets.of_house:
                pending.append((member, dict(tags), (lat, lon)))
            else:
                _add_house(gazetteer, tags, lat, lon)
        if thing.is_area():
            _add_border(gazetteer, thing)
        if "name" not in tags:
            continue
        if thing.is_node() and tags.get("place") in _REACH:
            names, km = names_in(tags), _REACH[tags["place"]]
            # A circle around a state's centre would take in its neighbours.
            if km <= _REACH["city"] or not any(map(codes_of, names)):
                for name in names:
                    gazetteer.add_area(name, thing.lat, thing.lon, km)
        elif thing.is_way() and (
            tags.get("highway", "platform") not in _NO_STREETS or tags.get("place") == "square"
        ):
            for shared in streets.of_way.get(thing.id, ()):
                shared.setdefault("addr:street", tags["name"])
            cells = {
                (lat // _STEP_DEGREES, lon // _STEP_DEGREES): (lat, lon)
                for lat, lon in _points(thing)
            }
            for point in cells.values():
                gazetteer.add(Spot(tags["name"], "", "", "", *point), names_in(tags))
    for member, own, point in pending:
        for shared in streets.of_house[member]:
            _add_house(gazetteer, shared | own, *point)
    gazetteer.finish()


class _Relations:
    """The tags that associatedStreet relations give their houses, by house and by street."""

    def __init__(self, source: Any) -> None:
        import osmium

        self.of_house = defaultdict[_Member, list[dict[str, str]]](list)
        self.of_way = defaultdict[int, list[dict[str, str]]](list)
        kinds = osmium.filter.TagFilter(("type", "associatedStreet"), ("type", "street"))
        relation: Any
        for relation in osmium.FileProcessor(source, osmium.osm.RELATION).with_filter(kinds):
            shared = {key: text for key, text in relation.tags if key not in _NUMBERS}
            if "name" in shared:
                shared.setdefault("addr:street", shared["name"])
            for member in relation.members:
                if member.role != "street":
                    self.of_house[member.type, member.ref].append(shared)
                elif member.type == "w":
                    self.of_way[member.ref].append(shared)


def _add_house(gazetteer: Gazetteer, tags: Any, lat: float, lon: float) -> None:
    number, *halves = (tags.get(key, "") for key in _NUMBERS)
    if all(halves) or (any(halves) and "/" in number):
        gazetteer.add_conscribed(lat, lon)
    number = "/".join(halves) if all(halves) else number or "".join(halves)
    state = tags.get("addr:state") or tags.get("addr:province", "")
    gazetteer.borders.add_point(state, tags.get("addr:country", ""), lat, lon)
    if street := tags.get("addr:street") or tags.get("addr:place"):
        areas = tags.get("addr:postcode", ""), tags.get("addr:city", "")
        gazetteer.add(Spot(street, number, *areas, lat, lon))


def _add_border(gazetteer: Gazetteer, area: Any) -> None:
    """Of a state or a country that lies whole within the extract."""
    names = [area.tags[key] for key in _CODES if key in area.tags]
    if area.tags.get("admin_level") in ("2", "4"):
        names += names_in(area.tags)
    if name := next(filter(codes_of, names), None):
        rings = [ring for outer in area.outer_rings() for ring in (outer, *area.inner_rings(outer))]
        gazetteer.borders.add_outline(name, [[(n.lat, n.lon) for n in ring] for ring in rings])


def _points(thing: Any) -> list[_Point]:
    """At an extract's edge, a way lacks some. A closed way comes again as an area."""
    if thing.is_node():
        return [(thing.lat, thing.lon)]
    if thing.is_area():
        nodes = [] if thing.from_way() else (node for ring in thing.outer_rings() for node in ring)
    else:
        nodes = thing.nodes if thing.is_way() else []
    return [(node.lat, node.lon) for node in nodes if node.location.valid()]
