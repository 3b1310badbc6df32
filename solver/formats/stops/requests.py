"""What stops ask of the plan beyond loads and times: vehicles, prizes, priorities and groups."""

import math
import re
from collections.abc import Mapping
from typing import Any

from solver.errors import suggest
from solver.formats.cells.amounts import is_number
from solver.formats.cells.kinds import is_nothing
from solver.formats.cells.names import names_in
from solver.formats.cells.periods import Scale
from solver.formats.lists.headings import read_heading
from solver.formats.lists.table import Table
from solver.formats.lists.values import read_values
from solver.formats.tables.sheet import cell_text
from solver.formats.vocabulary import PRIORITY_OF, squashed, tick_in
from solver.notices import listing, warn
from solver.text import ParseError, shown


def settle_requests(table: Table) -> None:
    """A column that asks for nothing is a note. One that needs what isn't given is asked about."""
    for key in table.keys("skills", "vehicles", "banned", "optional", "required", "priority"):
        column = table.fields[key]
        is_alike = key == "priority" and len(set(column.texts[1:])) < 2
        is_usual = all(map(tick_in, column.values)) if key == "required" else column.asks_nothing
        if is_alike or (is_usual and not (column.values and "prize" in table.fields)):
            table.drop(column)
        elif key in ("optional", "required") and "prize" not in table.fields:
            doubt = "makes stops optional, and each needs a prize, the cost of leaving it out"
            table.ask_about(column, doubt)
        elif key in ("skills", "vehicles", "banned") and not table.other:
            table.ask_about(column, "ties stops to vehicles, and no --fleet lists those")


def read_requests(table: Table, stops: Mapping[int, int]) -> dict[str, Any]:
    """Arguments for a `Problem`. `stops` has the number of each customer's row."""
    texts, groups = table.texts("skills"), dict[str, list[int]]()
    skills = {stop: names_in(texts[row]) for row, stop in stops.items() if texts[row]}
    allowed, every = _vehicles(table, "vehicles", stops), table.other.names if table.other else {}
    for stop, banned in _vehicles(table, "banned", stops).items():
        allowed[stop] = allowed.get(stop, set().union(*every.values())) - banned
    for row, stop in stops.items() if "group" in table.fields else ():
        if not is_nothing(label := table.texts("group")[row]):
            groups.setdefault(label.casefold(), []).append(stop)
    return {"skills": skills, "allowed": allowed, "groups": list(groups.values())}


def read_prizes(table: Table) -> list[float]:
    """A stop without one must be served."""
    prizes = [value or math.inf for value in read_values(table, "prize", Scale())]
    for key in table.keys("optional", "required"):
        for at, tick in enumerate(read_values(table, key, Scale())):
            if tick == (key == "required"):
                prizes[at] = math.inf
            elif tick is not None and prizes[at] == math.inf:
                prizes[at] = 0.0
                place = table.rows[at].place
                warn(f"{place} is optional and has no prize, so it is served only if free")
    return prizes


def read_priorities(table: Table, prizes: list[float]) -> tuple[list[float], bool]:
    """Higher comes first. Also returns whether that is only a guess, as the file doesn't say.

    A blank is last among numbers, and normal among words.
    """
    if not (column := table.fields.get("priority")):
        return [0.0] * len(prizes), False
    cells = [re.sub(r"(?i)^P(rio)? ?(?=\d+$)", "", cell_text(cell)) for cell in column.cells]
    words = {text: _priority_word(text) for text in set(cells) if not is_nothing(text)}
    if odd := [shown(text) for text, word in words.items() if not (word or is_number(text))]:
        table.ask_about(column, f"has {listing(sorted(odd))}, and not low, normal, high or urgent")
        return [0.0] * len(prizes), False
    by_row = zip(table.rows, cells, strict=True)
    if any(words.values()):
        for row, text in by_row:
            if text in words and not words[text]:
                raise ParseError(row.place, f"priority {shown(text)} is not high, normal or low")
        usual = (PRIORITY_OF["normal"] if prize == math.inf else 0 for prize in prizes)
        levels = (words.get(text) or blank for text, blank in zip(cells, usual, strict=True))
        return list(map(float, levels)), False
    values = [table.number(text, row.place, "priority") for row, text in by_row]
    is_coded = any(text[:1] in ("P", "p") for text in column.texts)  # P1 comes first
    shown_order = "rank" if is_coded else _headed_order(column.title)
    order = table.options.read_as.get("priority", shown_order)
    table.units["priority"] = f"numbers, the {'lowest' if order == 'rank' else 'highest'} first"
    last, is_open = max(values), not order and len(set(filter(None, values))) > 1
    return [value and last + 1 - value for value in values] if order == "rank" else values, is_open


def _priority_word(text: str) -> str | None:
    """Of "High", "1 - High" or a tick."""
    if is_number(text):
        return None
    ticked = {True: "high", False: "normal", None: ""}[tick_in(text)]
    return PRIORITY_OF.get(squashed(text).strip("0123456789")) or PRIORITY_OF.get(ticked)


def _headed_order(title: str) -> str:
    heading = read_heading(title)
    words = " ".join(word.text for word in heading.words)
    if heading.says("rank") or re.search(r"\b1 (is )?(high|first|most)", words):
        return "rank"
    return "score" if heading.says("score") or re.search(r"\b1 (is )?low", words) else ""


def _vehicles(table: Table, key: str, stops: Mapping[int, int]) -> dict[int, set[str]]:
    known, found, texts = table.other.names if table.other else {}, {}, table.texts(key)
    for row, stop in stops.items():
        names = names_in(texts[row], known) if texts[row].strip("-–—") else []
        for name in (name for name in names if name not in known):
            cause = f"no vehicle is called {shown(name)}{suggest(name, known)}"
            hint = f"to plan without the column, add {table.as_note(table.fields[key])}"
            raise ParseError(table.rows[row].place, f"{cause}; {hint}")
        if names:
            found[stop] = {own for name in names for own in known[name]}
    return found
