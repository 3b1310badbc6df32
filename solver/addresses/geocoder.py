"""Asking the one Nominatim or Photon server that the user has named, as their policies allow."""

import hashlib
import json
import math
import os
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from http.client import HTTPException
from typing import Any
from urllib.parse import urlencode, urlsplit

from solver.addresses.gazetteer import Gazetteer, Spot
from solver.addresses.matching import match
from solver.addresses.placement import Miss, Placement
from solver.cache import cache_subfolder
from solver.errors import RoadError
from solver.roads.client import TRIES, Client

SECONDS_APART = 1.05  # Nominatim's policy allows one request a second
_MOST_ANSWERS, _AREA_KM = 10, 1.0
_SECONDS_TO_KEEP_NOTHING = 24 * 3600  # as the map may have been mended since
_QUERIES = {"search": {"format": "jsonv2", "addressdetails": 1}, "api": {}}  # Nominatim, Photon
_STREETS = "road", "street", "pedestrian", "square", "footway", "place"
_TOWNS = "city", "town", "village", "municipality"
_NO_AREAS = {*_STREETS, "house_number", "housenumber", "name", "type"}


class Geocoder:
    """It is as strict with the server's answers as with an extract, since Photon guesses."""

    def __init__(self, url: str) -> None:
        self._client = Client(url, option="--geocoder")
        path = urlsplit(url).path.rstrip("/")
        service = path.rpartition("/")[2].removesuffix(".php")
        each_kind = {kind: f"{path}/{kind}" for kind in _QUERIES}
        self._paths = {service: path} if service in _QUERIES else each_kind
        self.name, self._last_request = self._client.name, -math.inf

    def match(self, address: str) -> Placement | Miss:
        with closing(Gazetteer.empty()) as gazetteer:
            try:
                labels = [_add(gazetteer, *answer) for answer in _answers(self._reply(address))]
            except RoadError:
                raise
            except (LookupError, TypeError, ValueError, AttributeError, RecursionError):
                raise RoadError(f"{self.name}: its reply is not Nominatim's or Photon's") from None
            found = match(address, gazetteer)
        if isinstance(found, Miss) and not found.candidates:
            return Miss(found.cause, list(dict.fromkeys(filter(None, labels)))[:3])
        return found

    def _reply(self, address: str) -> Any:
        query = " ".join(address.split())
        name = hashlib.sha256(ascii((self.name.rstrip("/"), query.casefold())).encode()).hexdigest()
        path = cache_subfolder("geocoder") / f"{name[:32]}.json"
        with suppress(OSError, LookupError, TypeError, ValueError, AttributeError):
            reply, age = json.loads(path.read_bytes()), time.time() - path.stat().st_mtime
            if list(_answers(reply)) or age < _SECONDS_TO_KEEP_NOTHING:
                return reply
        reply = json.loads(body := self._ask(query))
        list(_answers(reply))  # so that nothing else is kept
        with suppress(OSError):
            (partial := path.with_suffix(f".{os.getpid()}")).write_bytes(body)
            partial.replace(path)
        return reply

    def _ask(self, query: str) -> bytes:
        """A server that says that it is asked too much is not asked again."""
        failures = 0
        while failures < TRIES:
            service, path = next(iter(self._paths.items()))
            terms = {"q": query, "limit": _MOST_ANSWERS, **_QUERIES[service]}
            time.sleep(max(self._last_request + SECONDS_APART * 2**failures - time.monotonic(), 0))
            try:
                status, body = self._client.get(f"{path}?{urlencode(terms, errors='replace')}")
                cause = f"it answers with HTTP status {status}"
            except (OSError, HTTPException) as error:
                status, cause = 503, getattr(error, "strerror", None) or str(error) or "no reply"
            self._last_request = time.monotonic()
            if status == 200:
                return body
            if status == 404 and len(self._paths) > 1:
                del self._paths[service]
            elif status < 500:
                raise RoadError(f"{self.name}: {cause}; the answers so far are kept")
            else:
                failures += 1
        raise RoadError(f"{self.name}: {cause}, after {TRIES} tries; the answers so far are kept")


def _answers(reply: Any) -> Iterator[tuple[dict[str, Any], float, float]]:
    """The parts of each one's address, and its position."""
    if isinstance(reply, list):
        for each in reply:
            parts = each.get("address") or _parts_of(each["display_name"])
            yield {"name": each.get("display_name"), **parts}, *_position(each["lat"], each["lon"])
        return
    for feature in reply["features"]:
        parts, (lon, lat) = feature["properties"], feature["geometry"]["coordinates"]
        is_street = parts.get("type") == "street" or parts.get("osm_key") == "highway"
        yield {"street": parts.get("name") if is_street else None, **parts}, *_position(lat, lon)


def _parts_of(name: str) -> dict[str, str]:
    """Of "5, Mill Lane, Eastby", where a server gives no details."""
    parts = name.split(", ")
    at = next((at for at, part in enumerate(parts[:2]) if part[:1].isdigit() and len(part) < 5), -1)
    found = {"house_number": parts[at] if at >= 0 else "", "road": parts[at + 1]}
    return found | {f"area {number}": part for number, part in enumerate(parts[at + 2 :])}


def _position(lat: Any, lon: Any) -> tuple[float, float]:
    if not (abs(float(lat)) <= 90 and abs(float(lon)) <= 180):
        raise ValueError(lat, lon)
    return float(lat), float(lon)


def _add(gazetteer: Gazetteer, parts: dict[str, Any], lat: float, lon: float) -> str:
    """Returns what it is called."""

    def first(*keys: str) -> str:
        return str(next(filter(None, map(parts.get, keys)), ""))

    number = first("house_number", "housenumber")
    spot = Spot(first(*_STREETS), number, first("postcode"), first(*_TOWNS), lat, lon)
    if not spot.street:
        return first("name")
    gazetteer.add(spot)
    for key, area in parts.items():
        if isinstance(area, str) and key not in _NO_AREAS and not key.startswith("osm_"):
            gazetteer.add_area(area, lat, lon, _AREA_KM)
    return spot.label
