"""A stand-in for an OSRM server on loopback, which can be told to misbehave."""

import json
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np


def metres_between(origins, destinations):
    """Of points as longitude and latitude. Going east takes twice as far."""
    steps = (np.array(destinations)[None] - np.array(origins)[:, None]) * 1e5
    return np.rint(np.abs(steps).sum(axis=2) + steps[..., 0].clip(min=0))


def usual_reply(service, points, query, most):
    if service == "nearest":
        return {"code": "InvalidService"}
    if service == "route":
        metres = metres_between(points, points).diagonal(1).sum()
        route = {"geometry": {"coordinates": points}, "distance": metres, "duration": metres / 10}
        return {"code": "Ok", "routes": [route]}
    origins, ends = (
        [points[int(at)] for at in query[key][0].split(";")] for key in ("sources", "destinations")
    )
    if len(origins) * len(ends) > most**2:
        return {"code": "TooBig", "message": "Too many table coordinates"}
    metres = metres_between(origins, ends)
    return {"code": "Ok", "distances": metres.tolist(), "durations": (metres / 10).tolist()}


@contextmanager
def mock_osrm(tamper=lambda reply, handler: reply, most=100):
    """`tamper` returns a reply, or None if it has answered. `asked` lists the requests."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            parts = urlsplit(self.path)
            self.service, _, _, places = parts.path.split("/")[-4:]
            points = [list(map(float, place.split(","))) for place in places.split(";")]
            server.asked.append(self)
            with suppress(OSError):  # the client has given up
                reply = tamper(usual_reply(self.service, points, parse_qs(parts.query), most), self)
                if reply is not None:
                    self.answer(200 if reply["code"] == "Ok" else 400, json.dumps(reply))

        def answer(self, status, text, **headers):
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(text.encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.url = [], f"http://127.0.0.1:{server.server_port}"
        server.closing = threading.Event()
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
