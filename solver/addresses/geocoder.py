"""Asking the one Nominatim or Photon server that the user has named, as their policies allow."""

import hashlib
import json
import math
import os
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from http.client import HTTPException
from typing import Any, NamedTuple
from urllib.parse import urlencode, urlsplit

from solver.addresses.asides import for_a_server
from solver.addresses.gazetteer import Gazetteer, Spot
from solver.addresses.matching import match
from solver.addresses.placement import Miss, Placement
from solver.addresses.regions import codes_of
from solver.addresses.spelling import halves_of, key_of, names_in
from solver.cache import cache_subfolder
from solver.errors import RoadError
from solver.roads.client import TRIES, Client

SECONDS_APART = 1.05  # the public Nominatim's policy allows one request a second
PUBLIC = re.compile(r"(.+\.)?((openstreetmap|osm)\.[a-z]+|komoot\.(io|de))\.?")
_MOST_ANSWERS, _AREA_KM = 10, 1.0
_NAMESAKE_DEGREES = 0.5  # beyond which a place of the same name is another
_SECONDS_TO_KEEP_NOTHING = 24 * 3600  # as the map may have been mended since
# Nominatim's, and Photon's.
_QUERIES = {"search": {"format": "jsonv2", "addressdetails": 1, "namedetails": 1}, "api": {}}
_LANGUAGE_TERMS = {"search": "accept-language", "api": "lang"}
_STREETS = "road", "street", "pedestrian", "square", "footway", "place"
_TOWNS = "city", "town", "village", "municipality"
# A house without a street is numbered within the smallest of these.
_SETTLEMENTS = (
    *("locality", "isolated_dwelling", "farm", "neighbourhood", "quarter", "hamlet", "suburb"),
    *("village", "town", "city_district", "district", "city"),
)
_NO_AREAS = re.compile(
    "|".join([*_STREETS, "house_?number", "name", "type", "country.*", "osm_.*", "ISO3166.*"])
)


class _Answer(NamedTuple):
    parts: dict[str, Any]  # of its address
    names: list[str]  # of itself, in any language. Nominatim gives none for its street or its town
    lat: float
    lon: float

    def first(self, *keys: str) -> str:
        return str(next(filter(None, map(self.parts.get, keys)), ""))


class Geocoder:
    """It is as strict with the server's answers as with an extract, since Photon guesses."""

    def __init__(self, url: str) -> None:
        self._client = Client(url, option="--geocoder")
        path = urlsplit(url).path.rstrip("/")
        service = path.rpartition("/")[2].removesuffix(".php")
        each_kind = {kind: f"{path}/{kind}" for kind in _QUERIES}
        self._paths = {service: path} if service in _QUERIES else each_kind
        self.name, self._last_request = self._client.name, -math.inf
        self.is_paced = bool(PUBLIC.fullmatch(urlsplit(url).hostname or ""))

    def match(self, address: str, names: Sequence[str] = ()) -> Placement | Miss:
        """`names` are people's, which are not sent."""
        try:
            return self._match(address, for_a_server(address, names))
        except RoadError:
            raise
        except (LookupError, TypeError, ValueError, AttributeError, RecursionError):
            raise RoadError(f"{self.name}: its reply is not Nominatim's or Photon's") from None

    def _match(self, address: str, query: str) -> Placement | Miss:
        """It asks again, in other words, only while that may help."""
        answers, namesakes = self._answers(query), list[_Answer]()
        found = _judged(address, answers, namesakes)
        if (pair := re.search(r"\b(\d+\w?)[-/](\d+\w?)\b", query)) and _is_open(found):
            for half in pair.groups():
                answers += self._answers(query.replace(pair[0], half, 1))
            found = _judged(address, answers, namesakes)
        asked = {query}
        while answers and isinstance(found, Miss) and not found.is_ambiguous:
            # A town or a street has its other names only when it is the answer itself.
            name = found.unknown or re.sub(r"\b\d\S*\s?", "", query)
            if name in asked or key_of(name) not in key_of(re.sub(r"\b\d\S*", "", query)):
                return _judged(address, answers + self._answers(query, "en"), namesakes)
            asked.add(name)
            namesakes += self._answers(name)
            found = _judged(address, answers, namesakes)
        return found

    def _answers(self, query: str, language: str = "") -> list[_Answer]:
        return list(_answers(self._reply(query, language))) if query.strip() else []

    def _reply(self, query: str, language: str) -> Any:
        key = self.name.rstrip("/"), query.casefold(), *filter(None, [language])
        name = hashlib.sha256(ascii(key).encode()).hexdigest()
        path = cache_subfolder("geocoder") / f"{name[:32]}.json"
        with suppress(OSError, LookupError, TypeError, ValueError, AttributeError):
            reply, age = json.loads(path.read_bytes()), time.time() - path.stat().st_mtime
            if list(_answers(reply)) or age < _SECONDS_TO_KEEP_NOTHING:
                return reply
        reply = json.loads(body := self._ask(query, language))
        list(_answers(reply))  # so that nothing else is kept
        with suppress(OSError):
            (partial := path.with_suffix(f".{os.getpid()}")).write_bytes(body)
            partial.replace(path)
        return reply

    def _ask(self, query: str, language: str) -> bytes:
        """A server that says that it is asked too much, even at the public pace, is left alone."""
        failures = 0
        while failures < TRIES:
            service, path = next(iter(self._paths.items()))
            terms = {"q": query, "limit": _MOST_ANSWERS, **_QUERIES[service]}
            terms |= {_LANGUAGE_TERMS[service]: language} if language else {}
            pause = SECONDS_APART * 2**failures if self.is_paced or failures else 0
            time.sleep(max(self._last_request + pause - time.monotonic(), 0))
            was_hurried = (
                not self.is_paced and time.monotonic() < self._last_request + SECONDS_APART
            )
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
            elif status == 400 and language:  # Photon may have been set up without it
                return b"[]"
            elif status == 429 and was_hurried:
                self.is_paced = True
            elif status < 500:
                raise RoadError(f"{self.name}: {cause}; the answers so far are kept")
            else:
                failures += 1
        raise RoadError(f"{self.name}: {cause}, after {TRIES} tries; the answers so far are kept")


def _is_open(found: Placement | Miss) -> bool:
    return bool(found.caution) if isinstance(found, Placement) else not found.is_ambiguous


def _judged(address: str, answers: list[_Answer], namesakes: list[_Answer]) -> Placement | Miss:
    with closing(Gazetteer.empty()) as gazetteer:
        labels = [_add(gazetteer, answer, answers + namesakes) for answer in answers]
        found = match(address, gazetteer)
    if isinstance(found, Miss) and not found.candidates:
        return replace(found, candidates=list(dict.fromkeys(filter(None, labels)))[:3])
    return found


def _answers(reply: Any) -> Iterator[_Answer]:
    if isinstance(reply, list):
        for each in reply:
            parts = each.get("address") or _parts_of(each["display_name"])
            names = names_in((each.get("namedetails") or {}).items())
            position = _position(each["lat"], each["lon"])
            yield _Answer({"name": each.get("display_name"), **parts}, names, *position)
        return
    for feature in reply["features"]:
        parts, (lon, lat) = feature["properties"], feature["geometry"]["coordinates"]
        is_street = parts.get("type") == "street" or parts.get("osm_key") == "highway"
        street = parts.get("name") if is_street else None
        yield _Answer({"street": street, **parts}, [], *_position(lat, lon))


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


def _add(gazetteer: Gazetteer, answer: _Answer, others: list[_Answer]) -> str:
    """Returns what it is called."""
    parts, _, lat, lon = answer
    number = answer.first("house_number", "housenumber")
    street = answer.first(*_STREETS) or (number and answer.first(*_SETTLEMENTS))
    if not street:
        return answer.first("name")
    spot = Spot(street, number, answer.first("postcode"), answer.first(*_TOWNS), lat, lon)
    gazetteer.add(spot, _other_names(street, answer, others))
    for key, area in parts.items():
        if isinstance(area, str) and not _NO_AREAS.fullmatch(key):
            for name in (area, *_other_names(area, answer, others)):
                gazetteer.add_area(name, lat, lon, _AREA_KM)
    country = answer.first("country_code", "countrycode", "country")
    states = [text for key, text in parts.items() if key.startswith("ISO3166-2")]
    states += [answer.first("state", "province")]
    gazetteer.borders.add_point(next(filter(codes_of, states), ""), country, lat, lon)
    return spot.label


def _other_names(name: str, of: _Answer, others: list[_Answer]) -> Iterator[str]:
    """Of a street or an area in that answer's address."""
    keys = {key_of(each) for each in (name, *halves_of(name))}
    for other in others:
        is_near = math.dist((of.lat, of.lon), (other.lat, other.lon)) < _NAMESAKE_DEGREES
        if is_near and not other.first("house_number") and keys & set(map(key_of, other.names)):
            yield from other.names
