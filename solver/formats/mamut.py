"""MAMUT-routing's instances with speeds by period and class of leg.

The sum of the routes' durations counts. The classes are in a second file, which the first names.
"""

import gzip
import hashlib
import io
import math
import re
import zlib
from pathlib import Path

import numpy as np

from solver.errors import InputError
from solver.formats.vroom.values import Value
from solver.limits import require_size
from solver.model.definition.problem import Problem
from solver.model.definition.traffic import Traffic
from solver.model.definition.vehicle import Vehicle
from solver.text import decode, naming, parse_json, read_bytes

_MOST_NESTED = 20
_BESIDE_THE_CLASSES = 1_000_000  # bytes of their file


def is_mamut(text: str) -> bool:
    is_object = text.lstrip().startswith("{")
    return is_object and all(re.search(rf'"{key}"\s*:', text) for key in ("num_customers", "td"))


def parse_mamut(text: str, path: Path) -> Problem:
    document = Value(parse_json(text, most_nested=_MOST_NESTED)).object()
    model, stops = document["td"].object(), document["num_customers"].whole() + 1
    if model["model"].text() != "igp-profile":
        raise model["model"].refusal('only "igp-profile" can be read')
    if document.get("depot", 0).whole():
        raise document["depot"].refusal("must be 0")
    require_size(stops - 1, matrix=True)

    def listed(key: str, usual: object = None) -> list[Value]:
        entries = (document[key] if usual is None else document.get(key, [usual] * stops)).items()
        if len(entries) != stops:
            raise document[key].refusal(f"has {len(entries)} entries for {stops} stops")
        return entries

    ready, due = zip(*map(_pair, listed("time_windows", document["horizon"].content)), strict=True)
    return Problem(
        name=re.sub(r"\.vrp$", "", path.stem),
        coordinates=list(map(_pair, listed("coordinates"))),
        demand=[each.number() for each in listed("demands")],
        service=[each.number() for each in listed("service_times", 0)],
        ready=ready,
        due=due,
        capacity=document["vehicle_capacity"].number(),
        vehicles=document.get("num_vehicles", 0).whole() or None,
        fleet=[Vehicle(count=None, distance_cost=0, time_cost=1)],
        traffic=_traffic(model),
        leg_classes=_classes(model, path, stops),
    )


def _pair(value: Value) -> list[float]:
    if len(numbers := value.numbers()) != 2:
        raise value.refusal("must be two numbers")
    return numbers


def _traffic(model: Value) -> Traffic:
    """The first period has no beginning, and the last no end."""
    periods = list(map(_pair, model["time_periods"].items()))
    if not periods:
        raise model["time_periods"].refusal("must have a period")
    periods[0][0], periods[-1][1] = -math.inf, math.inf
    speeds = [row.numbers() for row in model["speeds"].items()]
    return Traffic([(start, end) for start, end in periods], speeds)


def _classes(model: Value, path: Path, stops: int) -> np.typing.NDArray[np.uint8]:
    name = model["categories_path"].text()
    if not name.isprintable() or name in ("", "..") or Path(name).name != name:
        raise model["categories_path"].refusal("must name a file in the same folder")
    with naming(path.with_name(name)):
        content = _unpacked(read_bytes(path.with_name(name)), stops**2 * 2 + _BESIDE_THE_CLASSES)
        digest = model.get("categories_sha256", "").text()
        if digest and digest != hashlib.sha256(content).hexdigest():
            raise InputError("these are not the classes that the instance was made with")
        rows = Value(parse_json(decode(content, None))).object()["categories"]
        texts = [row.text() for row in rows.items()]
        if len(texts) != stops or not all(re.fullmatch(rf"[0-9]{{{stops}}}", row) for row in texts):
            raise rows.refusal(f"must be {stops} rows of {stops} digits")
    return np.frombuffer("".join(texts).encode(), np.uint8).reshape(stops, stops) - np.uint8(48)


def _unpacked(content: bytes, most: int) -> bytes:
    try:
        is_packed = content.startswith(b"\x1f\x8b")
        return gzip.GzipFile(fileobj=io.BytesIO(content)).read(most) if is_packed else content
    except (OSError, EOFError, zlib.error):
        raise InputError("this gzip file is damaged") from None
