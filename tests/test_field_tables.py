"""The manual follows the records of fields and options."""

import re

import pytest

from solver.fields.records import STOPS, VEHICLES
from solver.formats.lists.headings import read_heading
from solver.formats.lists.patterns import fields_named, patterns_within
from solver.formats.options import OPTIONS, READINGS, flag_of
from tests.processes import ROOT

PAGES = {STOPS: "stop-lists.md", VEHICLES: "vehicle-lists.md"}
HEADER = "| Field | Headings such as | Says | If blank or absent |"
TICKED_STATUSES = "Cancelled", "Out of service"  # their pattern asks for cells, and for no word

of_both_lists = pytest.mark.parametrize("owner", PAGES, ids=lambda owner: owner.name)


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def table_of(owner):
    rows = ((f"`{each.name}`", each.examples, each.help, each.blank) for each in owner.columns)
    lines = ("|" + "".join(f" {cell} |" if cell else " |" for cell in row) for row in rows)
    return "\n".join([HEADER, "| --- | --- | --- | --- |", *lines])


def fields_headed(heading, owner):
    if heading in TICKED_STATUSES:
        patterns = patterns_within(read_heading(heading), owner)
        return [each.field for each in patterns if "ticks_a_status" in each.cells]
    return list(fields_named(read_heading(heading), owner))


@of_both_lists
def test_the_table_of_fields_is_made_of_the_records(owner):
    table = table_of(owner)
    if table not in page(PAGES[owner]).split("\n\n"):
        pytest.fail(f"docs/{PAGES[owner]} must have this table:\n\n{table}", pytrace=False)


@of_both_lists
def test_each_example_of_a_heading_names_its_field(owner):
    """A field without patterns, such as a need, is found by the columns beside it."""
    examples = [(e, f) for f in owner.columns if f.headings for e in f.examples.split(", ")]
    assert [(e, f.name) for e, f in examples if f not in fields_headed(e, owner)] == []


def test_each_option_is_in_the_manual():
    manual = "\n".join(page(path.name) for path in (ROOT / "docs").glob("*.md"))
    assert set(map(flag_of, OPTIONS)) - set(re.findall(r"--[a-z-]+", manual)) == set()


def test_each_subject_of_read_as_is_listed_with_its_forms():
    section = page(PAGES[STOPS]).partition("## Ambiguous cells")[2].partition("\n#")[0]
    rows = (line.split("|")[1:3] for line in section.splitlines() if line.startswith("| `"))
    listed = {
        subject: tuple(re.findall(r"`(.*?)`", forms))
        for subjects, forms in rows
        for subject in re.findall(r"`(\w+)`", subjects)
    }
    assert listed == READINGS
