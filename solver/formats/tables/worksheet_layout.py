"""What openpyxl leaves out when it streams a sheet: hidden rows, merged cells and formulas."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import iterparse


@dataclass
class Layout:
    hidden_rows: set[int] = field(default_factory=set)
    # By top row: the index of each range's first column, and its last row.
    merged: defaultdict[int, list[tuple[int, int]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    uncomputed: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column


def read_layout(sheet: Any, is_stale: bool) -> Layout:
    """A library that can't compute a formula stores no value, or stores 0 and marks the workbook
    as stale. As 0 may be true, it is doubted only in a column whose formulas all give it."""
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    layout, number = Layout(), 0
    zeros: dict[tuple[int, int], str] = {}
    computed_columns = set()
    with sheet._get_source() as source:
        for _, element in iterparse(source):
            if element.tag.endswith("}mergeCell"):
                left, top, _, bottom = range_boundaries(element.attrib["ref"])
                layout.merged[top].append((left - 1, bottom))
            elif element.tag.endswith("}row"):
                number, column = int(element.get("r", number + 1)), 0
                if element.get("hidden") in ("1", "true"):
                    layout.hidden_rows.add(number)
                namespace = element.tag.removesuffix("row")
                for cell in element if element.find(f"*/{namespace}f") is not None else ():
                    name, formula = cell.get("r"), cell.findtext(f"{namespace}f")
                    column = coordinate_to_tuple(name)[1] if name else column + 1
                    value = cell.findtext(f"{namespace}v")
                    if formula is None:
                        continue
                    if not value and cell.get("t") not in ("str", "inlineStr"):
                        layout.uncomputed[number, column] = f"={formula}"
                    elif is_stale and value == "0":
                        zeros[number, column] = f"={formula}"
                    else:
                        computed_columns.add(column)
                element.clear()
    layout.uncomputed |= {at: text for at, text in zeros.items() if at[1] not in computed_columns}
    return layout
