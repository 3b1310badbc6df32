"""A workbook's cell as its number format shows it: 02134, 15%, 21/12/2026."""

import re
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal

_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]|AM/PM|General|y+|m+|d+|h+|s+|.', re.I | re.S)
_BY_LOCALE = {"mm-dd-yy": "yyyy-mm-dd", "m/d/yy h:mm": "yyyy-mm-dd hh:mm"}  # built-in 14 and 22
_DIGITS = ("0", "#", "?")


class Shown(str):
    """What a cell shows, in place of its format, from a workbook that stores this."""


def displayed(value: object, number_format: str) -> str:
    """Empty for a format that we don't follow, such as a fraction or one with conditions."""
    if isinstance(number_format, Shown):
        return str(number_format)
    sections = _BY_LOCALE.get(number_format, number_format).split(";")
    if re.search(r"\[[<>=]|[0#?]/[0#?1-9]|E[+-]", number_format):
        return ""
    if isinstance(value, float):
        has_own_section = value < 0 and len(sections) > 1
        text = _number(abs(value), _TOKEN.findall(sections[has_own_section]))
        return "-" + text if text and value < 0 and not has_own_section else text
    if isinstance(value, time | timedelta | datetime):
        return _moment(value, _TOKEN.findall(sections[0]))
    return ""


def _number(value: float, tokens: list[str]) -> str:
    places = [at for at, token in enumerate(tokens) if token in _DIGITS]
    if not places or not value < 1e15 or "," in tokens[places[-1] :]:
        return ""
    point = tokens.index(".") if tokens.count(".") == 1 else len(tokens)
    whole_places, decimals = (
        [at for at in places if at < point],
        [at for at in places if at > point],
    )
    scaled = Decimal(repr(value)) * 100 ** tokens.count("%")
    rounded = scaled.quantize(Decimal(10) ** -len(decimals), ROUND_HALF_UP, Context(prec=999))
    whole, _, fraction = f"{rounded:f}".partition(".")
    is_grouped = "," in tokens[places[0] : point]
    shown = ["" if token == "," and is_grouped else _literal(token) for token in tokens]
    digits = list(f"{int(whole):,}" if is_grouped else whole) if whole != "0" else []
    for at in reversed(whole_places):
        shown[at] = digits.pop() if digits else "0" * (tokens[at] == "0")
    shown[places[0]] = "".join(digits) + shown[places[0]]
    for order, at in enumerate(decimals):
        shown[at] = fraction[order] if tokens[at] == "0" or int(fraction[order:]) else ""
    return "".join(shown).strip() if whole_places else ""


def _moment(value: time | timedelta | datetime, tokens: list[str]) -> str:
    midnight = datetime.combine(date(1899, 12, 31), time())
    if isinstance(value, timedelta):
        value = midnight + value
    elif isinstance(value, time):
        value = datetime.combine(midnight, value)
    codes = [token.lower() for token in tokens]
    hour = (value.hour % 12 or 12) if "am/pm" in codes else value.hour
    elapsed = round((value - midnight).total_seconds())
    numbers = {
        "y": value.year % 100,
        "m": value.month,
        "d": value.day,
        "h": hour,
        "s": value.second,
    }
    numbers |= {"[h": elapsed // 3600, "[m": elapsed // 60, "[s": elapsed}
    names = {"yyyy": "%Y", "mmm": "%b", "mmmm": "%B", "ddd": "%a", "dddd": "%A", "am/pm": "%p"}
    parts = [
        (at, code.lstrip("[")[0]) for at, code in enumerate(codes) if re.match(r"\[?[ymdhs]", code)
    ]
    shown = list(map(_literal, tokens))
    for order, (at, letter) in enumerate(parts):
        code = codes[at].rstrip("]")
        before, after = parts[max(order - 1, 0)][1], parts[min(order + 1, len(parts) - 1)][1]
        is_minute = code in ("m", "mm") and (before == "h" or after == "s")
        number = value.minute if is_minute else numbers["[" * (code[0] == "[") + letter]
        shown[at] = f"{number:0{min(len(code.lstrip('[')), 2)}}"
    for at, code in enumerate(codes):
        shown[at] = value.strftime(names[code]) if code in names else shown[at]
    return "".join(shown).strip()


def _literal(token: str) -> str:
    if token.startswith("[$"):  # a currency, then a locale
        return token[2:-1].partition("-")[0]
    if len(token) > 1 and token[0] in "[_*":  # a colour, or padding
        return ""
    return token.strip('"').removeprefix("\\")
