"""CSV and its kin."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from solver.formats.tables.sheet import Cell, Row, Sheet
from solver.text import ParseError

_LONG_ROW = 500  # cells


class _PackedCells(Sequence[Cell]):
    """A matrix's row as one string: a string for each cell would take ten times the memory."""

    def __init__(self, cells: list[str]) -> None:
        self._text, self._count = "\0".join(cells), len(cells)  # no text file has a NUL

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[str]:
        return iter(self._text.split("\0"))

    def __getitem__(self, index: Any) -> Any:
        return self._text.partition("\0")[0] if index == 0 else self._text.split("\0")[index]


def text_sheet(text: str, *, one_column: bool = False) -> Sheet:
    declared = re.match(r'"?sep=(.)"?\n', text, re.I)  # Excel's own hint
    delimiter = declared[1] if declared else "\t" if one_column else _delimiter(text)
    lines = (found[0] for found in re.finditer(r".*\n|.+", text))
    if delimiter == " ":
        lines = (line.replace("\t", " ") for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    last_line = text.count("\n") + (not text.endswith("\n"))
    rows: list[Row] = []
    line = 1
    try:
        for cells in reader:
            if line < reader.line_num == last_line and text.count('"') % 2:
                raise ParseError(line, "a quotation mark is opened and never closed")
            trimmed = list(map(str.strip, cells))
            is_fence = len(trimmed) == 1 and re.fullmatch(r"```\w*", trimmed[0])  # of Markdown
            if any(trimmed) and not (is_fence or (declared and line == 1)):
                is_long = len(trimmed) > _LONG_ROW
                rows.append(Row(f"line {line}", _PackedCells(trimmed) if is_long else trimmed))
            line = reader.line_num + 1
    except csv.Error as error:
        cause = f"not a row of a table: {error}"
        if "field limit" in str(error):
            limit = f"the limit is {csv.field_size_limit():,} characters"
            cause = f"a cell is too long, or a quotation mark is never closed: {limit}"
        raise ParseError(line, cause) from None
    return Sheet(rows, delimiter)


def _delimiter(text: str) -> str:
    """The one that splits the most lines alike. A comma comes last, as it may be a decimal one."""
    sample = text[:200_000].split("\n", 60)[:60]
    lines = [
        line for line in re.sub(r'"[^"]*"', "q", "\n".join(sample)).split("\n") if line.strip()
    ]

    def agreement(delimiter: str) -> tuple[int, bool]:
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
        return counts.total() + max(counts.values(), default=0), delimiter != ","

    best = max("\t;|,", key=agreement)
    return best if 2 * agreement(best)[0] > len(lines) else " "


def without_apostrophe(text: str) -> str:
    """We write one before text that a spreadsheet would run as a formula, or that begins so."""
    return re.sub(r"^'(?='*\s*[=+\-@＝＋－＠])", "", text)
