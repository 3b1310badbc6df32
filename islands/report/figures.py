"""Plotly figures of one instance, as plain data for the page to draw."""

import math
from html import escape
from typing import Any

from plotly.colors import qualitative

from islands.output.document import Entry, measure_of
from solver.fuzzy.variables import EFFORTS, Observation, Rates
from solver.model.measures.notation import time_text

Figure = dict[str, Any]
Picture = dict[str, Any]  # see islands.storage.records.picture_of

_COLOURS = qualitative.D3 + qualitative.Dark24
_MOST_LANES = 120  # vehicles that get a lane of full height
_DECIDED = {"phase", *Rates._fields, *EFFORTS}
_STEERING_KEY = "seen (dotted), decided (solid)"
_STEERING = {
    "rates": (
        "Phase (0 diversify, 1 intensify) and rates",
        ("phase", *Rates._fields, *Observation._fields),
    ),
    "annealing": (
        "Heat, size of removals and tolerated faults",
        ("heat", "removal_size", "tolerance", "restart_chance", "churn", "repeats", "strain"),
    ),
    "breeding": (
        "Steps for crossover, and length of cycles",
        ("breeding_share", "cycle_length", "fertility", "survival", "maturity", "depth"),
    ),
    "effort": (
        "Steps for fleet and subproblems",
        (
            *("fleet_priority", "subproblem_share", "polishing_share"),
            *("fleet_stall", "fleet_shortfall", "convergence", "subproblem_yield"),
        ),
    ),
}


def figures_of(picture: Picture, entry: Entry) -> dict[str, Figure]:
    figures = {}
    if picture["coordinates"] and not picture.get("plan"):  # which has a map of its own
        figures["map"] = _route_map(picture, entry)
    if picture["calls"]:
        figures["timeline"] = _timeline(picture)
    if picture["history"]["island"]:
        figures["convergence"] = _convergence(picture["history"], measure_of(entry))
        for kind, (title, columns) in _STEERING.items():
            # The paper's preset has only the rates, and a run of an earlier release lacks some.
            if known := [name for name in columns if any(picture["history"].get(name, ()))]:
                figures[kind] = _steering(picture["history"], title, known)
    return figures


def _route_map(picture: Picture, entry: Entry) -> Figure:
    points, geographic = picture["coordinates"], picture["geographic"]
    across, up = (1, 0) if geographic else (0, 1)

    def trace(stops: list[int], name: str, mode: str = "markers", **marker: Any) -> dict[str, Any]:
        return {
            "x": [points[stop][across] for stop in stops],
            "y": [points[stop][up] for stop in stops],
            "text": [_label(picture, stop) for stop in stops],
            "name": name,
            "mode": mode,
            "hoverinfo": "text+name",
            "marker": marker,
            "line": {"width": 1.2, "color": marker["color"]},
        }

    size = 6 if len(points) <= 250 else 3
    traces = []
    for index, calls in enumerate(picture["calls"]):
        stops = [stop for stop, _, _, _, *pause in calls if not pause]
        name = _vehicle(picture, index)
        traces.append(trace(stops, name, "lines+markers", color=_colour(index), size=size))
    depots = picture.get("depots", [0])
    traces.append(trace(depots, "depot", color="black", size=12, symbol="square"))
    traces.append(trace(entry["unserved"], "unserved", color="red", size=11, symbol="x"))
    if skipped := [why["customer"] for why in entry.get("skipped", [])]:
        traces.append(trace(skipped, "skipped", color="#aab", size=size))
    # A degree of longitude is shorter than one of latitude.
    stretch = 1 / max(math.cos(math.radians(points[0][0])), 0.05) if geographic else 1
    names = ("longitude", "latitude") if geographic else ("x", "y")
    figure = _figure("Routes", traces, *names, height=520, showlegend=False)
    figure["layout"]["yaxis"] |= {"scaleanchor": "x", "scaleratio": stretch}
    return figure


def _timeline(picture: Picture) -> Figure:
    """Each vehicle has a lane, down which its stops step, so that their windows don't overlap."""
    opening = min(calls[0][1] for calls in picture["calls"])
    end = max(calls[-1][3] for calls in picture["calls"])
    windows: dict[str, list[Any]] = {"x": [], "y": []}
    traces, late = [], picture.get("late", {})
    for index, calls in enumerate(picture["calls"]):
        path: dict[str, list[Any]] = {"x": [], "y": [], "text": []}
        for order, (stop, arrival, start, departure, *pause) in enumerate(calls):
            lane = round(index + 0.6 + 0.8 * order / max(len(calls) - 1, 1), 3)
            path["x"] += [arrival, departure]
            path["y"] += [lane, lane]
            label = escape(pause[0], quote=False) if pause else _label(picture, stop)
            is_late = not pause and str(stop) in late
            text = f"{label} at {_time(picture, start)}"
            path["text"] += [f"{text}, {escape(late[str(stop)])}" if is_late else text] * 2
            if not pause and stop not in picture.get("depots", [0]):
                only = [(picture["ready"][stop], picture["due"][stop])]
                for ready, due in picture.get("windows", {}).get(str(stop), only):
                    ends = ready, end if due is None else due
                    windows["x"] += [*(min(max(time, opening), end) for time in ends), None]
                    windows["y"] += [lane, lane, None]
        line = _line(color=_colour(index), width=2)
        traces.append(path | line | {"name": _vehicle(picture, index), "hoverinfo": "text+name"})
    grey = windows | _line(color="#d5d9df", width=3) | {"hoverinfo": "skip"}
    height = max(520, 18 * min(len(traces), _MOST_LANES))
    title = "Timeline: each vehicle against its stops' windows (grey)"
    figure = _figure(title, [grey, *traces], "time", "vehicle", height=height, showlegend=False)
    figure["layout"]["yaxis"] |= {
        "range": [len(traces) + 0.6, 0.4],
        "dtick": 1 + len(traces) // _MOST_LANES,
        "showgrid": False,
    }
    if picture.get("plan") and len(traces) <= _MOST_LANES:
        names = [escape(vehicle["name"], quote=False) for vehicle in picture["plan"]["vehicles"]]
        lanes = {"tickvals": list(range(1, len(names) + 1)), "ticktext": names, "automargin": True}
        figure["layout"]["yaxis"] |= lanes
    if picture["clock"]:
        step = 60 * math.ceil((end - opening + 1) / 600)
        hours = list(range(int(opening // 60 * 60), int(end) + step, step))
        texts = [_time(picture, hour) for hour in hours]
        figure["layout"]["xaxis"] |= {"tickvals": hours, "ticktext": texts}
    return figure


def _convergence(history: dict[str, list[float]], measure: str) -> Figure:
    traces: list[dict[str, Any]] = []
    for island in sorted(set(history["island"])):
        style = _line(color=_colour(int(island)), shape="hv")
        style |= {"name": f"island {int(island)}", "legendgroup": str(island)}
        below = style | {"yaxis": "y2", "showlegend": False}
        traces.append(_course(history, "distance", island) | style)
        traces.append(_course(history, "vehicles", island) | below)
    figure = _figure("Best plan of each island, in the best run", traces, "seconds", measure)
    figure["layout"]["yaxis"]["domain"] = [0.32, 1]
    figure["layout"]["xaxis"]["anchor"] = "y2"
    fewest, most = min(history["vehicles"]), max(history["vehicles"])
    figure["layout"]["yaxis2"] = {
        "title": {"text": "vehicles"},
        "domain": [0, 0.24],
        "range": [fewest - 0.5, most + 0.5],
        "dtick": 1 + (most - fewest) // 3,
    }
    return figure


def _steering(history: dict[str, list[float]], title: str, columns: list[str]) -> Figure:
    """What the rules saw is dotted, and what they decided is solid."""
    island = min(history["island"])
    traces = [
        _course(history, name, island)
        | {"name": name.replace("_", " ")}
        | _line(width=1.5, dash="solid" if name in _DECIDED else "dot")
        for name in columns
    ]
    figure = _figure(f"{title}, on island {int(island)}", traces, "seconds", "")
    figure["layout"]["yaxis"] |= {"range": [0, 1.02], "title": {"text": _STEERING_KEY}}
    return figure


def _figure(title: str, traces: list[dict[str, Any]], x: str, y: str, **layout: Any) -> Figure:
    return {
        "data": traces,
        "layout": {
            "title": {"text": title, "font": {"size": 14}, "x": 0.02},
            "xaxis": {"title": {"text": x}, "zeroline": False},
            "yaxis": {"title": {"text": y}, "zeroline": False},
            "margin": {"l": 65, "r": 15, "t": 45, "b": 45},
            "hovermode": "closest",
            "height": 340,
        }
        | layout,
    }


def _course(history: dict[str, list[float]], column: str, island: float) -> dict[str, Any]:
    """One island's values of a column, against time."""
    rows = [row for row, at in enumerate(history["island"]) if at == island]
    seconds, values = history["seconds"], history[column]
    return {"x": [seconds[row] for row in rows], "y": [values[row] for row in rows]}


def _line(**style: Any) -> dict[str, Any]:
    return {"mode": "lines", "line": style}


def _label(picture: Picture, stop: int) -> str:
    """Plotly reads tags in labels."""
    return escape(picture["ids"][stop], quote=False)


def _time(picture: Picture, time: float) -> str:
    return time_text(round(time, 2), clock=picture["clock"])


def _colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def _vehicle(picture: Picture, index: int) -> str:
    name = picture["vehicle_names"][index] if "vehicle_names" in picture else str(index + 1)
    return f"vehicle {name}" if name.isdigit() else escape(name)
