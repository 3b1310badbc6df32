"""Split a VRPLIB file into its keywords and sections, refusing any that we can't honour.

The `vrplib` package is not used for this: it stops at keywords after sections and at wrapped
full matrices, drops node numbers, and names no lines.
"""

import re
from dataclasses import dataclass, field

from solver.errors import InputError, suggest
from solver.formats.benchmark.numbers import Line, numbered_lines
from solver.text import ParseError, shown

KEYWORDS = {
    "NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME", "SCALE",
    "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE",
    "BEST_KNOWN", "OPTIMUM", "DISTANCE", "VEHICLES_MAX_DURATION", "VEHICLES_MAX_DISTANCE",
    "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST", "VEHICLES_MAX_RELOADS",
}  # fmt: skip
SECTIONS = {
    "NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DEMAND_SECTION", "TIME_WINDOW_SECTION",
    "SERVICE_TIME_SECTION", "DEPOT_SECTION", "DISPLAY_DATA_SECTION", "BACKHAUL_SECTION",
    "PICKUP_AND_DELIVERY_SECTION", "RELEASE_TIME_SECTION", "PRIZE_SECTION",
    "MUTUALLY_EXCLUSIVE_GROUP_SECTION", "CAPACITY_SECTION", "VEHICLES_DEPOT_SECTION",
    "VEHICLES_ALLOWED_CLIENTS_SECTION", "VEHICLES_MAX_DURATION_SECTION",
    "VEHICLES_MAX_DISTANCE_SECTION", "VEHICLES_FIXED_COST_SECTION",
    "VEHICLES_UNIT_DISTANCE_COST_SECTION", "VEHICLES_RELOAD_DEPOT_SECTION",
    "VEHICLES_MAX_RELOADS_SECTION",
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


@dataclass
class Layout:
    keywords: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)
    headings: dict[str, int] = field(default_factory=dict)  # the line of each name

    def word(self, keyword: str) -> str:
        return self.keywords[keyword][1].upper() if keyword in self.keywords else ""

    def value(self, keyword: str) -> tuple[str, int, str]:
        """Its text, its line and its name, as the readers of numbers take them."""
        place, text = self.keywords[keyword]
        return text, place, keyword

    def width(self, section: str) -> int:
        """The values in its first row, after the row's own number."""
        return next((len(text.split()) - 1 for _, text in self.sections.get(section, [])), 0)

    @property
    def has_windows(self) -> bool:
        return "TIME_WINDOW_SECTION" in self.sections

    def require(self, name: str, because: str = "") -> None:
        if name not in self.headings:
            raise InputError(f"{name} is missing{because}")


def is_vrplib(text: str) -> bool:
    return bool(_SIGNATURE.search(text, 0, 20_000))


def split_layout(text: str) -> Layout:
    layout = Layout()
    section: list[Line] | None = None
    ended = False
    for place, line in numbered_lines(text):
        if ended:
            raise ParseError(place, f"{shown(line)} comes after EOF")
        heading = _HEADING.fullmatch(line) if line[0].isalpha() else None
        name = _SYNONYMS.get(heading[1].upper(), heading[1].upper()) if heading else ""
        if heading is None or name in ("INF", "INFINITY", "NAN"):
            if section is None:
                raise ParseError(place, f"{shown(line)} is in no section")
            section.append((place, line))
            continue
        if name in layout.headings and name != "COMMENT":
            raise ParseError(place, f"{name} was already given on line {layout.headings[name]}")
        if name == "EOF":
            ended = True
        elif name in SECTIONS:
            section = layout.sections[name] = [(place, heading[3])] if heading[3] else []
        elif name in KEYWORDS:
            layout.keywords[name], section = (place, heading[3].strip('"')), None
        elif layout.headings or heading[2] or "_" in name:
            raise ParseError(place, _why_not(name))
        else:
            continue  # a title above the first keyword
        layout.headings[name] = place
    return layout


def _why_not(name: str) -> str:
    for pattern, feature in _UNSUPPORTED.items():
        if re.fullmatch(pattern, name):
            return f"{name}: {feature} are not supported"
    return f"unknown keyword or section {name}{suggest(name, KEYWORDS | SECTIONS)}"
