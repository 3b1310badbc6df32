"""The file of the addresses that a job has placed. A planner may correct its coordinates."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from solver.addresses.placement import CREDIT, Placement
from solver.formats.cells.amounts import Numbers
from solver.formats.tables.delimited import text_sheet, without_apostrophe
from solver.text import ParseError, naming, read_text

_HEADINGS = "address", "lat", "lon", "found as", "caution", "found at", "credit"


def saved_rows(placements: Iterable[Placement]) -> Iterator[tuple[str | float, ...]]:
    """`found at` tells later whether `lat` and `lon` were corrected."""
    yield _HEADINGS
    for each in {each.address: each for each in placements}.values():
        yield (
            each.address,
            *each.position,
            each.label,
            each.caution,
            _rounded(each.position),
            CREDIT,
        )


def read_saved(paths: Iterable[str], encoding: str | None) -> Iterator[Placement]:
    """A row without coordinates is to be looked up again."""
    for path in map(Path, paths):
        with naming(path):
            sheet = text_sheet(read_text(path, encoding))
            header, *rows = sheet.rows
            at = {str(title).casefold(): index for index, title in enumerate(header.cells)}
            if not at.keys() >= {*_HEADINGS[:3]}:
                raise ParseError(header.place, "the columns address, lat and lon are needed")
            numbers = Numbers((row.cell(at[k]) for row in rows for k in ("lat", "lon")), ",")
            for row in rows:
                address, lat, lon, label, caution, found_at, _ = (
                    without_apostrophe(row.text(at[key])) if key in at else "" for key in _HEADINGS
                )
                if not (lat or lon):
                    continue
                position = numbers.read(lat, row.place, "lat"), numbers.read(lon, row.place, "lon")
                if abs(position[0]) > 90 or abs(position[1]) > 180:
                    raise ParseError(row.place, f"{lat}, {lon} is no latitude and longitude")
                if found_at != _rounded(position):
                    label, caution = "Corrected by the planner", ""
                yield Placement(address, position, label, caution, str(path))


def _rounded(position: tuple[float, float]) -> str:
    return "at {:.5f} {:.5f}".format(*position)
