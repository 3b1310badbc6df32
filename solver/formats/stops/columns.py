"""What the headings of a stop list mean."""

import re
from dataclasses import dataclass
from difflib import get_close_matches

from solver.formats.tables.sheet import Row, cell_text
from solver.formats.text import ParseError, shown

# Compared without case, spaces and punctuation. Earlier synonyms of `id` win over later ones.
SYNONYMS = {
    "id": "id stopid customerid custid clientid locationid nodeid orderid custno customerno "
    "customernumber stopno stop node customer client name stopname customername location "
    "label no nr number",
    "x": "x xcoord xcoordinate coordx easting",
    "y": "y ycoord ycoordinate coordy northing",
    "lat": "lat latitude",
    "lon": "lon lng long longitude",
    "demand": "demand demands quantity qty load weight delivery amount size units volume "
    "pallets parcels packages",
    "ready": "ready readytime open opens opening opentime openingtime earliest earliesttime early "
    "earlieststart earliestarrival start starttime from twstart twopen twearly twfrom twbegin "
    "windowstart windowopen windowfrom timewindowstart timefrom notbefore",
    "due": "due duetime duedate close closes closing closetime closingtime latest latesttime late "
    "lateststart latestarrival end endtime to until deadline twend twclose twlate twto "
    "windowend windowclose windowto timewindowend timeto notafter",
    "service": "service servicetime serviceduration duration stoptime dwell dwelltime unloading "
    "unloadtime unloadingtime",
}
_FIELD_OF = {word: field for field, words in SYNONYMS.items() for word in words.split()}
_MINUTES_IN = (
    dict.fromkeys(("min", "mins", "minute", "minutes"), 1.0)
    | dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 60.0)
    | dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1 / 60)
)
_NO_UNIT = re.compile(r"|h+:?m+.*|24 ?h|clock|time|local|optional")
_UNIT = re.compile(rf"(.+?)(?:\s*[(\[](.*)[)\]]|[ _-]({'|'.join(_MINUTES_IN)}|kg|deg))", re.I)
_NOTES = {
    "address", "street", "city", "town", "state", "country", "zip", "postcode", "note", "notes",
    "comment", "comments", "phone", "email", "contact", "date", "description", "district",
    "remarks", "instructions", "reference", "region", "code", "site", "store", "order", "zone",
    "area", "status", "type", "item", "lot", "link",
}  # fmt: skip
_UNSUPPORTED = {
    r"pickups?(demand|qty|quantity|load|weight|amount|id)?|backhaul|collect(ion)?|returns?": (
        "pickups are not supported"
    ),
    r"(ready|due|open|close|start|end|from|to|tw|window|earliest|latest)[a-z]*[2-9]": (
        "second time windows are not supported"
    ),
    r"(time)?windows?|tw|openinghours": "give each window as two columns, ready and due",
    r"(required)?skills?|(allowed|required)?vehicles?(type|id)?": (
        "tying stops to vehicles is not supported"
    ),
    r"priority|prize|optional|penalty|required": "priorities and optional stops are not supported",
    r"release(time|date)?": "release times are not supported",
    r"max(imum)?(route)?(distance|duration|length|stops|time)|shift(length|limit)?|breaks?": (
        "route-length limits and breaks are not supported"
    ),
    r"(vehicle)?capacity": "give the capacity with --capacity, and remove this column",
    r"(is|home|start|end)?depots?(id)?": (
        "several depots are not supported; give the depot's row the id 'depot' instead"
    ),
}


@dataclass(frozen=True)
class Columns:
    fields: dict[str, int]
    notes: dict[str, int]
    minutes_in: dict[str, float]  # for a heading that names its unit, as "service (s)" does


def recognised(row: Row) -> set[str]:
    words = (_split(cell_text(cell))[0] for cell in row.cells)
    return {_FIELD_OF[word] for word in words if word in _FIELD_OF}


def interpret(header: Row) -> Columns:
    titles = {index: cell_text(cell) for index, cell in enumerate(header.cells) if cell != ""}
    words = {index: _split(title)[0] for index, title in titles.items()}
    fields: dict[str, int] = {}
    for word, field in _FIELD_OF.items():
        for index in (index for index in titles if words[index] == word):
            if field not in fields:
                fields[field] = index
            elif field != "id" or words[fields[field]] == word:
                both = f"{shown(titles[fields[field]])} and {shown(titles[index])}"
                cause = f"columns {both} both mean {field}; rename or remove one"
                raise ParseError(header.place, cause)
    notes: dict[str, int] = {}
    for index in sorted(titles.keys() - fields.values()):
        _require_harmless(titles[index], words[index], set(fields), header.place)
        notes[titles[index] + (f" ({index + 1})" if titles[index] in notes else "")] = index
    minutes_in = {}
    for field in fields.keys() & {"ready", "due", "service"}:
        unit = _split(title := titles[fields[field]])[1]
        if unit in _MINUTES_IN:
            minutes_in[field] = _MINUTES_IN[unit]
        elif not _NO_UNIT.fullmatch(unit):
            raise ParseError(header.place, f"column {shown(title)}: the unit must be min, s or h")
    return Columns(fields, notes, minutes_in)


def _split(title: str) -> tuple[str, str]:
    """A heading's word and its unit."""
    found = _UNIT.fullmatch(title)
    name, unit = (found[1], found[2] or found[3] or "") if found else (title, "")
    return re.sub(r"[\W_]", "", name.lower()), unit.lower().strip(" .")


def _require_harmless(title: str, word: str, found: set[str], place: str) -> None:
    """A column that is carried along must not be one that was meant to be obeyed."""
    for pattern, cause in _UNSUPPORTED.items():
        if re.fullmatch(pattern, word):
            raise ParseError(place, f"column {shown(title)}: {cause}")
    if word in _NOTES or word in _FIELD_OF:
        return
    missing = {synonym: field for synonym, field in _FIELD_OF.items() if field not in found}
    near = get_close_matches(word, missing, n=1, cutoff=0.78) or [
        synonym for synonym in missing if len(synonym) > 2 and _one_slip_apart(word, synonym)
    ]
    near += get_close_matches(word, ("demand", "ready", "service"), n=1, cutoff=0.85)
    parts = re.split(r"[\W_]+", title.lower())
    if not _NOTES.intersection(parts):
        telling = (part for part in parts if len(part) > 3 or part in SYNONYMS)
        near += [part for part in telling if missing.get(part, "id") != "id"]
    if near:
        raise ParseError(
            place,
            f"unknown column {shown(title)} (did you mean {_FIELD_OF[near[0]]}?); "
            f"if it is only a note, call it {shown('note ' + title)}",
        )


def _one_slip_apart(word: str, other: str) -> bool:
    """Two letters swapped or one mistyped, which a ratio misses in short words."""
    if len(word) != len(other):
        return False
    differences = sum(ours != theirs for ours, theirs in zip(word, other, strict=True))
    return differences == 1 or (differences == 2 and sorted(word) == sorted(other))
