"""The server that a report's map may load its tiles from."""

import re
from dataclasses import dataclass

from solver.errors import InputError

OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_TEMPLATE = re.compile(r"(https?://)(\{s\}\.)?([a-z0-9.-]+(?::\d+)?)/[!-~]+", re.I)


@dataclass(frozen=True)
class Tiles:
    url: str
    host: str
    origin: str  # as a content security policy names it
    needs_referer: bool  # which a page that is opened from disk doesn't send


def tiles_at(url: str | None) -> Tiles:
    """By default OpenStreetMap's own."""
    url = url or OPENSTREETMAP
    found, holes = _TEMPLATE.fullmatch(url), set(re.findall(r"\{-?(.*?)\}", url))
    if not found or not set("zxy") <= holes <= set("zxysr"):
        raise InputError(f"--tiles must look like https://HOST/{{z}}/{{x}}/{{y}}.png, not {url!r}")
    scheme, subdomain, host = found.groups()
    origin = f"{scheme}{'*.' if subdomain else ''}{host}"
    return Tiles(url, host, origin, host.lower().endswith("tile.openstreetmap.org"))
