"""The sheets of a workbook of any kind, as their owner sees them."""

import io
import re
import warnings
from collections.abc import Iterator
from zipfile import ZipFile

from solver.errors import InputError
from solver.formats.tables.sheet import Sheet
from solver.formats.tables.stored_sheet import StoredSheet
from solver.limits import require_workbook_size, require_workbook_text

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(rb"\W{0,9}<(\?xml|html|table|!doctype)", re.I)
_OTHER_ARCHIVES = {  # by a member
    "xl/workbook.bin": "a binary (.xlsb) workbook",
    "Index/Document.iwa": "a Numbers document",
}
_SAVE_AGAIN = "open it in a spreadsheet, and save it as .xlsx or CSV"
_PROTECTED = "the workbook is protected by a password; save a copy without one"


def is_workbook(data: bytes) -> bool:
    if _MARKUP.match(data):
        raise InputError(f"this is a table in XML or HTML, as some .xls exports are; {_SAVE_AGAIN}")
    return data.startswith((_ZIP, _COMPOUND_FILE))


def workbook_sheets(data: bytes) -> list[Sheet]:
    try:
        stored: list[StoredSheet] = []
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            for sheet in _in_archive(data) if data.startswith(_ZIP) else _in_compound_file(data):
                stored.append(sheet)
                _require_room(stored)
        sheets = [sheet.finished(is_alone=len(stored) == 1) for sheet in stored]
        _require_room(stored)  # Merged cells have now been filled.
        return sheets
    except InputError:
        raise
    except Exception as error:  # The libraries pass on whatever their parsers raise.
        if "is encrypted" in str(error):
            raise InputError(_PROTECTED) from None
        cause = str(error) or type(error).__name__
        raise InputError(f"this is damaged, or not a workbook that can be read ({cause})") from None


def _require_room(sheets: list[StoredSheet]) -> None:
    """Each cell counts as one character more, as it would in CSV."""
    require_workbook_text(sum(s.characters + s.width * len(s.rows) for s in sheets))


def _in_archive(data: bytes) -> Iterator[StoredSheet]:
    archive = ZipFile(io.BytesIO(data))
    members = archive.namelist()
    for member in _OTHER_ARCHIVES.keys() & members:
        raise InputError(f"this is {_OTHER_ARCHIVES[member]}; {_SAVE_AGAIN}")
    require_workbook_size(sum(entry.file_size for entry in archive.infolist()))
    manifest = "META-INF/manifest.xml"
    if manifest in members and b":encryption-data" in archive.read(manifest):
        raise InputError(_PROTECTED)
    if "content.xml" in members:
        from solver.formats.tables.ods import ods_sheets

        return ods_sheets(archive.read("content.xml"))
    from solver.formats.tables.xlsx import xlsx_sheets

    return xlsx_sheets(data)


def _in_compound_file(data: bytes) -> Iterator[StoredSheet]:
    from solver.formats.tables.xls import xls_sheets

    if "EncryptedPackage".encode("utf-16-le") in data:  # A protected .xlsx is wrapped in one.
        raise InputError(_PROTECTED)
    require_workbook_size(len(data))
    return xls_sheets(data)
