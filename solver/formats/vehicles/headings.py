"""Which column of a vehicle list gives which field."""

from contextlib import suppress

from solver.errors import InputError
from solver.formats.cells.amounts import without_currency
from solver.formats.cells.kinds import Kind, column_kind
from solver.formats.notices import warn
from solver.formats.options import ReadOptions, typed
from solver.formats.stops.columns import Column, column_called
from solver.formats.stops.constraints import is_flag
from solver.formats.stops.dimensions import dimension_of
from solver.formats.vehicles.rich_headings import RICH_TOPICS, rich_field
from solver.formats.vocabulary import DIMENSION_OF, VEHICLE_WORDS, parts_of, squashed, words_of

_SHORTEST_STEM = 5  # letters of a word that is also sought within longer ones
_MOST_USUAL_COUNT = 100
_TIMES = (Kind.CLOCK, Kind.WINDOW, Kind.RANGE, Kind.SPAN)
_AMOUNTS = (Kind.NUMBER, Kind.LOAD, Kind.FORMULA)


def topics_of(title: str) -> set[str]:
    """The groups of `vocabulary.toml` that its words belong to."""
    words = {*words_of(title), squashed(title)}
    words |= {part for word in words_of(title) for part in parts_of(word)}
    words |= {word.removesuffix("s") for word in words}
    joined = squashed(title)
    words |= {"cost"} if without_currency(title) != title.strip() else set()
    return {
        topic
        for topic, known in VEHICLE_WORDS.items()
        if any(w in words or (len(w) >= _SHORTEST_STEM and w in joined) for w in known)
    }


def assign_fields(columns: list[Column], options: ReadOptions) -> dict[str, Column]:
    """A capacity's field is followed by its dimension. An empty column asks for nothing."""
    told = {f: column_called(h, columns, "--fleet-column") for f, h in options.fleet_column.items()}
    fields = {_with_dimension(field, column): column for field, column in told.items()}
    ignored = {squashed(title) for title in options.ignore}
    left = [c for c in columns if c not in told.values() and squashed(c.title) not in ignored]
    for column in naming_columns(left)[:1] + left:
        if not any(column.texts):
            continue
        field = _with_dimension(_field_of(column, columns), column)
        if field in told or (field == "name" and field in fields):
            continue
        if field in fields:
            raise InputError(
                f"columns {fields[field]} and {column} both mean {field}, and only one can be "
                f"obeyed; add {column.as_note}, or say what it is with --fleet-column"
            )
        if field:
            fields[field] = column
        else:
            _question(column)
    return fields


def naming_columns(columns: list[Column]) -> list[Column]:
    """First those that tell all rows apart, and of those, any but a type."""

    def is_naming(column: Column) -> bool:
        with suppress(InputError):
            return any(column.texts) and _field_of(column, columns) == "name"
        return False

    found = filter(is_naming, columns)
    return sorted(
        found, key=lambda c: (len(set(c.texts)) < len(c.texts), "type" in c.heading.roles)
    )


def _with_dimension(field: str, column: Column) -> str:
    return f"capacity {dimension_of(column)}".strip() if field == "capacity" else field


def _field_of(column: Column, columns: list[Column]) -> str:
    topics, roles = topics_of(column.title), column.heading.roles
    side = "end" if "end" in topics and "start" not in topics else "start"
    is_least = words_of(column.title)[:1] in (["min"], ["minimum"])
    if is_least or column.heading.is_negated:
        return ""
    if VEHICLE_WORDS["profile"].intersection(words_of(column.title)) and column.kind is Kind.TEXT:
        return "profile"
    is_usual = "speed" in topics or (is_flag(column) and "return" in topics)  # "Round trip"
    if topics & RICH_TOPICS and not is_usual:
        return rich_field(column, topics)
    if "cost" in topics:
        are_amounts = column_kind(list(map(without_currency, column.cells))) is not Kind.TEXT
        return _cost_field(column, topics) if are_amounts else ""
    if "skills" in topics:
        return "skills"
    if "speed" in topics:  # the greatest is not the usual one
        return "speed_factor" if "factor" in topics else "" if "limit" in topics else "speed"
    if axis := next((axis for axis in ("lat", "lon", "x", "y") if axis in roles), ""):
        is_size = len(axis) > 1 and column.heading.unit("length") in ("m", "ft")  # "Länge (m)"
        return "" if is_size else f"{side}_{axis}"
    if is_flag(column) and (field := _flag_field(topics)):
        return field
    if "active" in topics and {squashed(text) for text in column.texts} & VEHICLE_WORDS["active"]:
        return "active"
    if column.kind is Kind.CLOCK and not topics & {"start", "end"}:
        if topics & {"open", "close", "return"}:
            return "ready" if "open" in topics else "due"
        return "max_duration" if topics & {"limit", "shift", "duration"} else ""
    is_name = "name" in topics and not topics & {"time", "shift"}  # "Van 1" is Dutch for "from 1"
    if column.kind in (Kind.WINDOW, Kind.RANGE) and not is_name:
        return "hours"
    if {"start", "end"} <= topics:  # "Latest start" is neither
        return "depot" if column.kind is Kind.TEXT else ""
    if "start" in topics or "end" in topics:
        return _end_field(column, topics, side, columns)
    if "depot" in topics and "address" not in roles:
        return "depot"
    if column.kind is not Kind.TEXT and (field := _amount_field(column, topics, columns)):
        return field
    is_bare = all(topics_of(w) & {"name", "number"} or w == "no" for w in words_of(column.title))
    is_name = is_name and (is_bare or column.kind in (Kind.TEXT, Kind.RANGE))
    return "name" if is_name or column.heading.is_label else ""


def _flag_field(topics: set[str]) -> str:
    if "return" in topics:
        return "returns"
    return "open" if {"open", "route"} <= topics else "active" if "active" in topics else ""


def _cost_field(column: Column, topics: set[str]) -> str:
    """One that says no more than "cost" is fixed."""
    words = words_of(column.title)
    if "stops" in topics or any(word.isdigit() for word in words):  # per stop, or per 100 km
        return ""
    if "distance" in topics:
        return "distance_cost"
    if "time" in topics and "fixed" not in topics:
        return "time_cost"
    are_bare = all(word == "per" or topics_of(word) & {"cost", "name"} for word in words)
    return "fixed_cost" if "fixed" in topics or (are_bare and "expense" in topics) else ""


def _end_field(column: Column, topics: set[str], side: str, columns: list[Column]) -> str:
    """ "Start" may be a time or a place."""
    is_time = column.kind is Kind.CLOCK or bool(topics & {"time", "shift", "open", "moment"})
    if column.kind in (Kind.NUMBER, Kind.EMPTY) and not is_time and "depot" not in topics:
        if column.kind is Kind.EMPTY:  # all 0: the start is the same either way
            timed = (c for c in columns if c is not column and topics_of(c.title) == {"end"})
            is_time = any(c.kind not in (Kind.EMPTY, Kind.TEXT) for c in timed)
        else:
            time = typed(
                "--fleet-column", f"{'ready' if side == 'start' else 'due'}={column.title}"
            )
            place = typed("--fleet-column", f"{side}={column.title}")
            raise InputError(f"column {column} may hold times or depots; add {time} or {place}")
    return ("ready" if side == "start" else "due") if is_time else side


def _amount_field(column: Column, topics: set[str], columns: list[Column]) -> str:
    if "stops" in topics:
        return "max_stops"
    if "distance" in topics:
        return "max_distance" if "limit" in topics or column.heading.is_plain else ""
    if topics & {"time", "shift"}:
        return "max_duration" if topics & {"limit", "shift"} or column.heading.is_plain else ""
    is_load = dimension_of(column) in DIMENSION_OF.values() or "capacity" in topics
    if is_load and "aside" not in topics:  # "Vehicle weight" may be its own
        return "capacity" if topics & {"capacity", "limit"} or "name" not in topics else ""
    if column.heading.word in VEHICLE_WORDS["number"] and _are_serial(column):
        return "name"
    if "count" in topics:
        return "count"
    is_named = any(c.kind is Kind.TEXT and "name" in topics_of(c.title) for c in columns)
    return "count" if is_named and column.heading.word in VEHICLE_WORDS["number"] else ""


def _are_serial(column: Column) -> bool:
    """As 1, 2, 3 or 101, 107 are, unlike counts."""
    numbers = [int(text) for text in column.texts if text.isdecimal() and len(text) < 12]
    is_run = len(numbers) > 2 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return is_run or min(numbers, default=0) > _MOST_USUAL_COUNT


def _question(column: Column) -> None:
    """One that is not understood may have been meant to be obeyed."""
    topics = topics_of(column.title)
    if column.kind is Kind.EMPTY or "aside" in topics:
        return
    if topics & RICH_TOPICS:
        cause = "such a rule of breaks, reloads, driving or overtime is not supported"
        raise InputError(f"column {column}: {cause}; to plan without it, add {column.as_note}")
    is_doubtful = column.kind in (*_AMOUNTS, *_TIMES) or is_flag(column)
    is_note = column.heading.is_note and not topics & {"cost", "limit", "distance", "active"}
    if is_doubtful and not is_note:
        example = typed("--fleet-column", f"FIELD={column.title}")
        raise InputError(
            f"column {column} is not understood; add {column.as_note} if it is a note, "
            f"or name its field with {example}"
        )
    if not is_note:
        warn(f"column {column} is not obeyed")
