"""Which column of a vehicle list tells of breaks, reloads, driving time or overtime."""

from solver.formats.cells.kinds import Kind
from solver.formats.stops.columns import Column
from solver.formats.vocabulary import CELLS, words_of

RICH_TOPICS = frozenset({"break", "reload", "trips", "driving", "overtime"})


def rich_field(column: Column, topics: frozenset[str]) -> str:
    """Empty for what is not modelled, such as a break after so many hours of driving."""
    is_amount = column.kind is not Kind.TEXT or not CELLS["unlimited"].isdisjoint(column.values)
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


def _break_field(column: Column, topics: frozenset[str]) -> str:
    words = words_of(column.title)
    number = next((word for word in words if len(word) == 1 and word in "23456789"), "")
    is_moment = column.kind is Kind.CLOCK and not column.is_brief
    if topics & {"cost", "every"} or ("after" in topics and not is_moment):
        return ""
    if column.kind in (Kind.WINDOW, Kind.RANGE):
        return "break_window" + number
    if "end" in topics or "before" in topics:
        return "break_due" + number
    if "start" in topics or is_moment:
        return "break_ready" + number
    return "" if column.kind is Kind.TEXT else "break" + number
