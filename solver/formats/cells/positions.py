"""Degrees with their signs, and a pair of coordinates in one cell."""

import re

from solver.formats.tables.sheet import Cell

Position = tuple[float, float]
_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_ANGLE = rf"""({_NUMBER})(?: ?[°º](?: ?({_NUMBER}) ?['′’](?: ?({_NUMBER}) ?(?:["″”]|''))?)?)?"""
_DEGREES = re.compile(rf"([-+NSEW]?) ?{_ANGLE} ?([NSEW]?)")
_WELL_KNOWN_TEXT = re.compile(r"POINT ?\( ?(\S+) (\S+) ?\)", re.I)
_COORDINATE = re.compile(r"[-+]?\d+([.,]\d+)?")
_LONGEST = 80  # characters


def degrees(cell: Cell) -> float | None:
    """Of 52.07, 52.07 N or 52°04'12"N. The comma of 52,125 can only be a decimal one."""
    found = _DEGREES.fullmatch(cell) if isinstance(cell, str) else None
    if not found:
        return None
    if found[2] == cell:  # as most are
        return float(found[2].replace(",", "."))
    parts = (float(part.replace(",", ".")) for part in found.groups("0")[1:4])
    angle = sum(part / 60**order for order, part in enumerate(parts))
    return -angle if {found[1], found[5]} & {"-", "S", "W"} else angle


def pair(cell: Cell) -> tuple[str, str] | None:
    """The two coordinates as written, but latitude first where the cell says which that is."""
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    point = _WELL_KNOWN_TEXT.fullmatch(cell)
    text = f"{point[2]};{point[1]}" if point else cell.strip("()[] ")
    for divider in (r" ?[;/|] ?", ", ", "(?<=[NSEW]),? ", " ", ","):
        halves = re.split(divider, text)
        if len(halves) == 2 and all(map(_is_coordinate, halves)):
            is_turned = re.search("[EW]", halves[0]) or re.search("[NS]", halves[1])
            return (halves[1], halves[0]) if is_turned else (halves[0], halves[1])
    return None


def names_its_order(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(re.search("[NSEW]", cell.upper()))


def _is_coordinate(text: str) -> bool:
    return bool(_COORDINATE.fullmatch(text)) or degrees(text) is not None
