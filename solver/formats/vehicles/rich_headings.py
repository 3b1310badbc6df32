"""Which column of a vehicle list tells of breaks, reloads, driving time or overtime."""

from solver.formats.cells.kinds import Kind
from solver.formats.stops.columns import Column
from solver.formats.vocabulary import CELLS, words_of

RICH_TOPICS = frozenset({"break", "reload", "trips", "driving", "overtime"})
_LONGEST_SPELL = 6 * 60  # minutes


def rich_field(column: Column, topics: frozenset[str]) -> str:
    """Empty for what is not modelled, such as a cost of breaks."""
    is_amount = column.kind is not Kind.TEXT or not CELLS["unlimited"].isdisjoint(column.values)
    if "break" in topics and _is_when_due(column, topics):
        return "break_after" + _number(column)
    if len(topics & RICH_TOPICS - {"trips"}) > 1:
        return ""
    if "break" in topics:
        return _break_field(column, topics)
    if "overtime" in topics:
        return _overtime_field(column, topics)
    if "driving" in topics and "distance" in topics:
        return "max_distance" if "limit" in topics and "cost" not in topics else ""
    if "driving" in topics:
        return "driving_cost" if "cost" in topics else "max_driving" if "limit" in topics else ""
    if topics & {"cost", "distance", "stops", "capacity"}:
        return ""
    if topics & {"time", "duration"}:
        return "reload_time" if "reload" in topics and "limit" not in topics else ""
    if "trips" in topics:
        return "max_trips" if is_amount else "reloads" if column.is_flag else ""
    return (
        "max_reloads"
        if is_amount and (topics & {"limit", "count"} or not column.is_flag)
        else "reloads"
    )


def _overtime_field(column: Column, topics: frozenset[str]) -> str:
    if "cost" in topics:
        return "overtime_cost"
    if "after" in topics or ("start" in topics and column.kind in (Kind.NUMBER, Kind.SPAN)):
        return "overtime_after"
    return "max_overtime" if topics & {"limit", "allowed"} and not column.is_flag else ""


def _is_when_due(column: Column, topics: frozenset[str]) -> bool:
    """As "Break after 4:30" is, unlike "Break after 11:30"."""
    if topics & {"cost", "distance", "stops", "reload", "overtime"} or column.kind is Kind.TEXT:
        return False
    if "driving" in topics:
        return bool(topics & {"after", "every", "before", "limit"})
    is_late = (
        column.kind is Kind.CLOCK and max(filter(None, column.minutes), default=0) > _LONGEST_SPELL
    )
    return "every" in topics or ("after" in topics and ("shift" in topics or not is_late))


def _number(column: Column) -> str:
    return next(
        (word for word in words_of(column.title) if len(word) == 1 and word in "23456789"), ""
    )


def _break_field(column: Column, topics: frozenset[str]) -> str:
    number, is_moment = _number(column), column.kind is Kind.CLOCK and not column.is_brief
    if topics & {"cost", "every"} or ("after" in topics and not is_moment):
        return ""
    if column.kind in (Kind.WINDOW, Kind.RANGE):
        return "break_window" + number
    if "end" in topics or "before" in topics:
        return "break_due" + number
    if "start" in topics or is_moment:
        return "break_ready" + number
    return "" if column.kind is Kind.TEXT else "break" + number
