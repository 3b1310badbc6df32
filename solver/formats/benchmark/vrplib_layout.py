"""Split a VRPLIB file into its keywords and sections, refusing any that we can't honour.

The `vrplib` package is not used for this: it stops at keywords after sections and at wrapped
full matrices, drops node numbers, and names no lines.
"""

import re
from collections.abc import Sequence

import numpy as np

from solver.errors import InputError, StopError, suggest
from solver.fields.records import OF_A_VEHICLE
from solver.formats.benchmark.numbers import Line, count, in_number_order, numbered_lines, row
from solver.limits import require_size
from solver.model.measures.travel import Floats
from solver.text import ParseError, shown

# Each is a keyword for all vehicles, or a section with a row for each.
VEHICLE_TERMS = {field.vrplib: field.name for field in OF_A_VEHICLE if field.vrplib}
BOTH_WAYS = "PICKUP_AND_DELIVERY_SECTION"
_KEYWORDS = {
    "NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME", "SCALE",
    "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE",
    "BEST_KNOWN", "OPTIMUM", "DISTANCE", *VEHICLE_TERMS,
}  # fmt: skip
_BY_NODE = {
    "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "DEMAND_SECTION", "BACKHAUL_SECTION", BOTH_WAYS,
    "TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION", "RELEASE_TIME_SECTION", "PRIZE_SECTION",
}  # fmt: skip
_SECTIONS = {
    *_BY_NODE, "EDGE_WEIGHT_SECTION", "DEPOT_SECTION", "MUTUALLY_EXCLUSIVE_GROUP_SECTION",
    "CAPACITY_SECTION", "VEHICLES_DEPOT_SECTION", "VEHICLES_ALLOWED_CLIENTS_SECTION",
    "VEHICLES_RELOAD_DEPOT_SECTION", *(f"{term}_SECTION" for term in VEHICLE_TERMS),
}  # fmt: skip
_SYNONYMS = {
    "SALESMEN": "VEHICLES",
    "NUM_VEHICLES": "VEHICLES",
    "TIME_WINDOWS_SECTION": "TIME_WINDOW_SECTION",
    "LINEHAUL_SECTION": "DEMAND_SECTION",
}
_UNSUPPORTED = {
    r".*OVERTIME.*": "overtime rates",
    r"FIXED_EDGES.*|EDGE_DATA.*": "fixed and listed edges",
}
_HEADING = re.compile(r"([A-Za-z][A-Za-z_0-9]*)[ \t]*([:=]?)[ \t]*(.*)")
_SIGNATURE = re.compile(
    r"^[ \t]*((DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*[:=]|(NODE_COORD|EDGE_WEIGHT|DEMAND)_SECTION)",
    re.I | re.M,
)


def is_vrplib(text: str) -> bool:
    return bool(_SIGNATURE.search(text, 0, 20_000))


class Layout:
    """The file's nodes become stops in its `order`, which has the depots first."""

    def __init__(self, text: str) -> None:
        self.keywords: dict[str, str] = {}
        self.sections: dict[str, list[Line]] = {}
        self.headings: dict[str, int] = {}  # the line of each keyword and section
        self._split(text)
        self.kind = self.word("TYPE").split(" ")[0]
        self.require("DIMENSION")
        self.size = count(*self.value("DIMENSION"))
        require_size(self.size - 1, matrix=False)
        tables = (self.sections.get(name, []) for name in _BY_NODE)
        labels = {line.split()[0] for lines in tables for _, line in lines}
        self.first = 0 if "0" in labels and str(self.size) not in labels else 1
        self.depots = list(dict.fromkeys(self.listed("DEPOT_SECTION"))) or [0]
        self.order = [*self.depots, *sorted(set(range(self.size)).difference(self.depots))]
        self._stops = {node: stop for stop, node in enumerate(self.order)}
        self._lines: dict[str, list[Line]] = {}  # by the name of each column that has been read

    def __contains__(self, name: str) -> bool:
        return name in self.headings

    def require(self, name: str, because: str = "") -> None:
        if name not in self:
            raise InputError(f"{name} is missing{because}")

    def refusal(self, name: str, cause: str) -> ParseError:
        return ParseError(self.headings[name], f"{name} {cause}")

    def word(self, keyword: str) -> str:
        return self.keywords.get(keyword, "").upper()

    def choice(self, keyword: str, known: Sequence[str]) -> str:
        if (word := self.word(keyword)) and word not in known:
            raise self.refusal(keyword, f"{word} is not supported{suggest(word, known)}")
        return word

    def value(self, keyword: str) -> tuple[str, int, str]:
        """Its text, its line and its name, as the readers of numbers take them."""
        return self.keywords[keyword], self.headings[keyword], keyword

    def rows(self, section: str, counted_by: str, what: str, first: int) -> list[Line]:
        """A section's lines in order. The keyword `counted_by` says how many there must be."""
        lines, size = self.sections[section], count(*self.value(counted_by))
        if len(lines) != size:
            raise self.refusal(section, f"has {len(lines)} rows, but {counted_by} is {size}")
        return in_number_order(lines, what, first)

    def table(self, section: str, columns: Sequence[str]) -> Floats:
        """A section's values, with a row for each stop."""
        by_node = self.rows(section, "DIMENSION", "node", self.first)
        lines = [by_node[node] for node in self.order]
        self._lines |= dict.fromkeys(columns, lines)
        return np.array([row(line, ("node", *columns))[1:] for line in lines])

    def listed(self, section: str) -> list[int]:
        """The nodes in a list that -1 may end, counted from 0."""
        lines = self.sections.get(section, [])
        return [self._node(t, at) for at, line in lines for t in line.split() if t != "-1"]

    def stop(self, token: str, place: int) -> int:
        """The number in the problem of a node that the file names."""
        return self._stops[self._node(token, place)]

    def placed(self, error: StopError) -> InputError:
        """The same complaint, about the line that holds the value which it begins with."""
        cause = f"node {self.order[error.stop] + self.first}: {error.cause}"
        subject = error.cause.replace("the time window", "due").removeprefix("its ")
        lines = self._lines.get(re.split(r"\W", subject)[0])
        return ParseError(lines[error.stop][0], cause) if lines else InputError(cause)

    def _node(self, token: str, place: int) -> int:
        node = count(token, place, "node", self.first) - self.first
        if node >= self.size:
            raise ParseError(place, f"node {token} is beyond the DIMENSION of {self.size}")
        return node

    def _split(self, text: str) -> None:
        section: list[Line] | None = None
        for place, line in numbered_lines(text):
            if "EOF" in self.headings:
                raise ParseError(place, f"{shown(line)} comes after EOF")
            heading = _HEADING.fullmatch(line) if line[0].isalpha() else None
            name = _SYNONYMS.get(heading[1].upper(), heading[1].upper()) if heading else ""
            if heading is None or name in ("INF", "INFINITY", "NAN"):
                if section is None:
                    raise ParseError(place, f"{shown(line)} is in no section")
                section.append((place, line))
                continue
            if name in self and name != "COMMENT":
                raise ParseError(place, f"{name} was already given on line {self.headings[name]}")
            if name in _SECTIONS:
                section = self.sections[name] = [(place, heading[3])] if heading[3] else []
            elif name in _KEYWORDS or name == "EOF":
                self.keywords[name], section = heading[3].strip('"'), None
            elif self.headings or heading[2] or "_" in name:
                raise ParseError(place, _why_not(name))
            else:
                continue  # a title above the first keyword
            self.headings[name] = place


def _why_not(name: str) -> str:
    for pattern, feature in _UNSUPPORTED.items():
        if re.fullmatch(pattern, name):
            return f"{name}: {feature} are not supported"
    return f"unknown keyword or section {name}{suggest(name, _KEYWORDS | _SECTIONS)}"
