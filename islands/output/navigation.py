"""Links that open a stop or a route in Google Maps: in its app on a phone, or in the browser."""

from collections.abc import Iterator, Sequence
from typing import Any
from urllib.parse import urlencode

_TRAVEL_MODES = {"car": "driving", "bicycle": "bicycling", "foot": "walking"}
_MOST_WAYPOINTS, _LONGEST_URL = 9, 2_048  # the limits of Google's Maps URLs


def goal_of(place: dict[str, Any], *, geographic: bool) -> str:
    """Empty if a map can't find it."""
    return "{:.6f},{:.6f}".format(*place["position"]) if geographic else place["address"]


def link_to(goals: Sequence[str], profile: str) -> str:
    """From wherever the driver is, by way of each in turn."""
    query = {"api": 1, "destination": goals[-1], "travelmode": _TRAVEL_MODES[profile]}
    if goals[1:]:
        query["waypoints"] = "|".join(goal.replace("|", " ") for goal in goals[:-1])
    return f"https://www.google.com/maps/dir/?{urlencode(query, safe=',', errors='replace')}"


def route_links(stops: Sequence[tuple[str, str]], profile: str) -> Iterator[dict[str, str]]:
    """`stops` are each one's number or name, and its goal. A link takes as many as it may."""
    while stops:
        size = min(_MOST_WAYPOINTS + 1, len(stops))
        goals = [goal for _, goal in stops[:size]]
        while len(url := link_to(goals[:size], profile)) > _LONGEST_URL and size > 1:
            size -= 1
        names = [name for name, _ in stops[:size] if name.isdecimal()] or [stops[0][0]]
        yield {"label": " to ".join(dict.fromkeys([names[0], names[-1]])), "url": url}
        stops = stops[size:]
