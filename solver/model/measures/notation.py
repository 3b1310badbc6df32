"""Times and amounts, written for people."""

from collections.abc import Iterable


def amount(value: float) -> str:
    """A number without needless digits that never rounds a small excess to nothing."""
    text = f"{value:.4f}".rstrip("0").rstrip(".")
    return f"{value:.2g}" if value and float(text) == 0 else text


def time_text(time: float, *, clock: bool) -> str:
    """A time in the input's own notation. Clock hours run past 24 rather than wrap."""
    if not clock or not 0 <= time < 1e9:
        return amount(time)
    minutes, seconds = divmod(round(time * 60), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def loads_text(loads: Iterable[float]) -> str:
    return " / ".join(amount(round(load, 9)) for load in loads)
