"""Each list of release d1491a1's tests and examples is read as that release read it.

The fixture has one list a line, with its options and its reading, or null if it was refused.
"""

import base64
import json
import warnings
from pathlib import Path

import pytest

import islands
from solver.upgrading.breaks import with_all_breaks
from tests.readings import reading_of

RECORD = Path(__file__).parents[2] / "fixtures" / "readings-d1491a1.jsonl"
LISTS = dict(enumerate(map(json.loads, RECORD.read_bytes().splitlines()), start=1))

# The exceptions go by line. These were guesses, and are questions.
ASKED = {
    251: "both mean demand",
    256: "give different times",
    260: "marks a pickup",
    268: "say what a vehicle carries",
    297: "may hold time windows",
    312: "in the afternoon or in the night",
    314: "without a unit",
    387: "look like degrees",
    495: "may hold gross weights",
    865: "rows are hidden",
    **dict.fromkeys([575, 580, 585, 590, 915], "may be open or over"),
    **dict.fromkeys([599, 602, 604, 607], "may count the vehicles"),
}
# These differ in just the fields named.
CHANGED = {
    258: {"notes", "setup"},  # a setup time is obeyed
    306: {"ids"},  # a file has one encoding
    316: {"units"},  # the load is known to be parcels
    892: {"day", "fleet", "due"},  # vehicles with days make a week
    **dict.fromkeys([6, 10, 14, 16, 18, 20, 22, 27, 33], frozenset({"objective"})),  # VRPLIB's own
}
# Closed hours, code pages, a stop that is called Total, No return, and banned vehicles.
NO_LONGER_REFUSED = {286, 288, 289, 779, 781, 784, 787, 801, 826, 856}


@pytest.fixture
def read(write):
    def save(content, name):
        is_binary = isinstance(content, dict)
        return write(base64.b64decode(content["base64"]) if is_binary else content, f"{name}.csv")

    def of(line):
        entry = LISTS[line]
        files = {name: save(content, name) for name, content in entry["files"].items()}
        with warnings.catch_warnings(action="ignore", category=islands.InputWarning):
            try:
                problem = islands.read(save(entry["stops"], "stops"), **entry["options"] | files)
                problem = with_all_breaks(problem)  # That release had every break due.
            except islands.InputError as refusal:
                return str(refusal)
        return reading_of(problem)

    return of


def test_each_list_is_read_or_refused_as_it_was(read):
    for line in sorted(LISTS.keys() - {*ASKED, *CHANGED, *NO_LONGER_REFUSED}):
        found, recorded = read(line), LISTS[line]["reading"]
        assert found == recorded if recorded else isinstance(found, str), f"line {line}"


def test_the_exceptions_are_just_those_that_are_meant(read):
    for line, doubt in ASKED.items():
        assert doubt in read(line), f"line {line}"
    for line, fields in CHANGED.items():
        found, recorded = read(line), LISTS[line]["reading"]
        assert {key for key in found | recorded if found.get(key) != recorded.get(key)} == fields
    for line in NO_LONGER_REFUSED:
        assert isinstance(read(line), dict), f"line {line}"
