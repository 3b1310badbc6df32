"""The limits on size that an extract has, and a profile for OSRM that obeys them.

It is not enough to give car.lua another `vehicle_height` and so on. It reads only the first of a
way's tags for a measure, no tag for goods vehicles, and of nodes only a height restrictor.
"""

import json
import os
import re
from collections import Counter
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from solver.cache import cache_subfolder
from solver.errors import RoadError
from solver.model.measures.units import METRIC_SIZE_OF
from solver.roads.extract import Extract, in_lua
from solver.roads.sizes import CAR, Size

_MEASURE_OF = {
    f"{stem}{kind}{direction}": measure
    for measure, stems in {
        "height": ["maxheight", "barrier"],
        "width": ["maxwidth", "width", "est_width", "narrow"],
        "length": ["maxlength"],
        "gross_weight": ["maxweight", "maxweightrating", "maxgcweight", "hgv", "goods"],
    }.items()
    for stem in stems
    for kind in ("", ":physical", ":hgv", ":goods", ":lanes")
    for direction in ("", ":forward", ":backward")
}
_LEAST_HGV, _NARROW = 3_500.0, 2.2  # kilograms; metres, as in car.lua
_LOW = 3.0  # metres, where the map says only that it is low
_NOT_FOR_ALL = "no", "private", "agricultural", "forestry", "destination", "delivery"
_IN_WORDS = {
    **{f"hgv={word}": _LEAST_HGV for word in _NOT_FOR_ALL},
    **{f"goods={word}": CAR.gross_weight for word in _NOT_FOR_ALL},
    **dict.fromkeys(("maxheight=below_default", "barrier=height_restrictor"), _LOW),
    **dict.fromkeys(("narrow=yes", "width=narrow"), _NARROW),
}
_FACTOR_OF = METRIC_SIZE_OF | {"'": 0.3048, "lbs": METRIC_SIZE_OF["lb"], "st": 907.18474}
_AMOUNT = re.compile(r"(\d*\.?\d+) *([a-z]*'?)(?: *(\d+))?")  # as 3.5, 7.5 t or 12'6"


class Sign(NamedTuple):
    key: str
    value: str
    limit: float  # in metres or kilograms
    uses: int


class Signs:
    def __init__(self, extract: Extract) -> None:
        cached = cache_subfolder(f"roads/{extract.digest}") / "signs.json"
        try:
            tags = json.loads(cached.read_text())
        except (OSError, ValueError):
            tags = sorted(_count_tags(extract).items())
            partial = cached.with_suffix(f".{os.getpid()}.json")
            partial.write_text(json.dumps(tags))
            partial.replace(cached)
        signs = (Sign(key, value, _limit(key, value), uses) for (key, value), uses in tags)
        self._signs = [sign for sign in signs if sign.limit]

    def count_against(self, size: Size) -> int:
        return sum(sign.uses for sign in self._against(size))

    def rules_for(self, size: Size) -> str:
        """In Lua, to follow car.lua. Empty if all of a car's roads are open to that size."""
        bans = [f"ban({in_lua(s.key)}, {in_lua(s.value)})\n" for s in self._against(size)]
        return Path(__file__).with_name("truck.lua").read_text() % "".join(bans) if bans else ""

    def _against(self, size: Size) -> list[Sign]:
        return [sign for sign in self._signs if sign.limit < getattr(size, _MEASURE_OF[sign.key])]


def _count_tags(extract: Extract) -> Counter[tuple[str, str]]:
    if not find_spec("osmium"):
        raise RoadError("a map's limits on height or weight need osmium: pip install osmium")
    import osmium

    source, found = osmium.io.File(extract.path, extract.suffix[1:]), Counter[tuple[str, str]]()
    things = osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.WAY)
    thing: Any
    try:
        for thing in things.with_filter(osmium.filter.KeyFilter(*_MEASURE_OF)):
            if thing.is_node() or "highway" in thing.tags or "route" in thing.tags:
                found.update((key, value) for key, value in thing.tags if key in _MEASURE_OF)
    except RuntimeError as error:
        raise RoadError(f"{extract.path.name}: it can't be read: {error}") from None
    return found


def _limit(key: str, value: str) -> float:
    """0 for none. Of several lanes, the most open counts."""
    if "|" in value:
        limits = [_limit(key, lane) for lane in value.split("|")]
        return max(limits) * all(limits)
    if not (found := _AMOUNT.match(re.sub("[′’]", "'", value.lower().replace(",", ".")))):
        return _IN_WORDS.get(f"{key.partition(':')[0]}={value}", 0.0)
    number, unit, inches = found.groups()
    factor = _FACTOR_OF.get(unit, 1_000 if _MEASURE_OF[key] == "gross_weight" else 1)
    rest = int(inches or 0) * {"'": 0.0254, "ft": 0.0254, "m": 0.01}.get(unit, 0)
    return round(float(number) * factor + rest, 3)
