"""A workbook writes what XML can't hold as _x000D_, and such text itself as _x005F_x000D_.

See ST_Xstring in ECMA-376. openpyxl neither writes nor reads these escapes.
"""

import re

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_UNWRITABLE = "[\0-\x08\x0b-\x1f\ufffe\uffff]"
_TO_ESCAPE = re.compile(f"{_UNWRITABLE}|_(?=x[0-9A-Fa-f]{{4}}(_|{_UNWRITABLE}))")


def escaped(text: str) -> str:
    return _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", _paired(text))


def unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    return _paired(_ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)).replace("\0", "")


def _paired(text: str) -> str:
    """Two surrogates are one character, and one alone is none."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
