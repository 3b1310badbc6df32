"""Nominatim at /n and Photon at /p, with replies shaped as Nominatim's format_json.py shapes them.

An address has one name for each level: the local one, unless a language is asked for. Only the
answer itself has `namedetails`, and a plain house has none.
"""

import json
import re
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit

from solver.text import folded

PHOTON_LABELS = {"road": "street", "town": "city", "village": "city", "hamlet": "district"}


class Place(NamedTuple):
    label: str  # its key in an address
    names: dict
    at: tuple = ()  # without one, it is never an answer
    number: str = ""
    within: list = ()  # the smallest first

    def name(self, language):
        return self.names.get(f"name:{language}", self.names.get("name", ""))


@contextmanager
def serving(places, guesses=False):
    """One that guesses answers with all whose street begins like a word of the query."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            url = urlsplit(self.path)
            terms = {key: value for key, (value,) in parse_qs(url.query).items()}
            mock.asked.append((time.monotonic(), terms, self.headers["User-Agent"]))
            found = guessed(places, terms["q"]) if guesses else searched(places, terms["q"])
            shape = {"/n/search": nominatim, "/p/api": photon}.get(url.path)
            status = mock.statuses.pop(0) if mock.statuses else mock.status
            self.send_response(status or (200 if shape else 404))
            self.end_headers()
            self.wfile.write(mock.body or json.dumps(shape and shape(found, terms)).encode())

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as mock:
        mock.asked, mock.status, mock.statuses, mock.body = [], None, [], b""
        mock.url = f"http://127.0.0.1:{mock.server_port}"
        threading.Thread(target=mock.serve_forever, args=[0.01], daemon=True).start()
        yield mock
        mock.shutdown()


def guessed(places, query):
    return [each for each in places if each.within[0].name("")[:3].lower() in query.lower()]


def searched(places, query):
    """The houses of that number and street, or else the places that the query begins with."""

    def is_named(place):
        names = (half for name in place.names.values() for half in name.split(" - "))
        return any(words_of(name)[0] in asked for name in names)

    asked = words_of(query)
    houses = [
        each for each in places if {*each.number.split("/")} & {*asked} and is_named(each.within[0])
    ]
    return houses or [each for each in places if each.at and is_named(each)]


def words_of(text):
    return re.findall(r"[\w/]+", folded(text))


def address_of(place, language):
    parts = {"house_number": place.number} if place.number else {}
    for each in (each for each in (place, *place.within) if each.names):
        parts.setdefault(each.label, each.name(language))
        if "ISO3166-2" in each.names:
            parts["ISO3166-2-lvl4"] = each.names["ISO3166-2"]
        if each.label == "country":
            parts["country_code"] = each.names["ref"]
    return parts


def nominatim(found, terms):
    assert terms["format"] == "jsonv2"
    reply = []
    for each in found:
        address = address_of(each, terms.get("accept-language"))
        answer = {"lat": f"{each.at[0]:.7f}", "lon": f"{each.at[1]:.7f}"}
        answer |= {"name": each.name(""), "display_name": ", ".join(address.values())}
        answer |= {"address": address} if terms.get("addressdetails") else {}
        answer |= {"namedetails": each.names or None} if terms.get("namedetails") else {}
        reply.append(answer)
    return reply


def photon(found, terms):
    assert terms.keys() <= {"q", "limit", "lang"}
    labels = PHOTON_LABELS | {"house_number": "housenumber", "country_code": "countrycode"}
    features = [
        {
            "geometry": {"type": "Point", "coordinates": each.at[::-1]},
            "properties": {
                labels.get(key, key): text
                for key, text in address_of(each, terms.get("lang")).items()
                if not key.startswith("ISO")
            },
        }
        for each in found
    ]
    return {"type": "FeatureCollection", "features": features}
