"""Opening a workbook with openpyxl, which must not parse an overlong sheet nor mangle text."""

import io
import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from typing import IO, Any
from xml.etree.ElementTree import fromstring, tostring
from zipfile import ZipFile

from solver.limits import MAX_SHEET_ROWS

_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_VALUE = re.compile(rb"<(?:\w+:)?[vt](?: [^>]*)?(?<!/)>[^<]")
_STRING_START = re.compile(rb"<(?=(?:\w+:)?si[\s>/])")
_STRINGS_AT_ONCE = 1_000
_LEAST_BYTES_IN_A_ROW = 20
_HEAD = 60  # rows that are enough to tell what a sheet holds


class Archive(ZipFile):
    """Of a sheet past the limit it gives only the head, since that sheet may not be needed."""

    def __init__(self, data: bytes) -> None:
        super().__init__(io.BytesIO(data))
        self.overlong: dict[str, int] = {}  # by member, its filled rows
        self._heads: dict[str, bytes] = {}

    def open(self, name: Any, *arguments: Any, **options: Any) -> IO[bytes]:
        head = self._heads.get(name)
        return io.BytesIO(head) if head else super().open(name, *arguments, **options)

    def load(self) -> Any:
        """The workbook, to be streamed. Its text is still escaped."""
        from openpyxl.reader.excel import ExcelReader
        from openpyxl.xml.constants import SHARED_STRINGS

        for entry in self.infolist():
            if entry.file_size > _LEAST_BYTES_IN_A_ROW * MAX_SHEET_ROWS:
                self._cut_if_overlong(entry.filename)
        reader = ExcelReader(self.fp, read_only=True, data_only=True)
        reader.archive, reader.read_strings = self, lambda: None
        reader.read_manifest()
        if part := reader.package.find(SHARED_STRINGS):
            reader.shared_strings = _SharedStrings(self.read(part.PartName[1:]))
        reader.read()
        return reader.wb

    def _cut_if_overlong(self, name: str) -> None:
        content = self.read(name)
        if content.count(b"row>") <= MAX_SHEET_ROWS or not (end := _ROW_END.search(content)):
            return
        *rows, tail = content.split(end[0])
        filled = sum(map(bool, map(_VALUE.search, rows)))
        if filled > MAX_SHEET_ROWS:
            self.overlong[name], self._heads[name] = filled, end[0].join([*rows[:_HEAD], tail])


class _SharedStrings:
    """Parsed a block at a time, and only if a cell asks. openpyxl's own reader drops each
    "x005F_", after which an escape can't be told from text that is like one."""

    def __init__(self, content: bytes) -> None:
        if content.startswith((BOM_UTF16_LE, BOM_UTF16_BE)):
            content = tostring(fromstring(content))
        closing = content.rfind(b"</")
        self._opening, *self._items = _STRING_START.split(content[:closing])
        self._closing, self._blocks = content[closing:], dict[int, list[str]]()

    def __getitem__(self, index: int) -> str:
        first = index - index % _STRINGS_AT_ONCE
        if first not in self._blocks:
            items = self._items[first : first + _STRINGS_AT_ONCE]
            table = fromstring(b"<".join([self._opening, *items]) + self._closing)
            space = table.tag.removesuffix("sst")
            runs = ([item, *item.findall(space + "r")] for item in table)
            self._blocks[first] = [
                "".join(r.findtext(space + "t", "") for r in own) for own in runs
            ]
        return self._blocks[first][index - first]
