import re
import shlex

import pytest

import islands
from islands.cli.arguments import parse
from islands.cli.commands import read_options
from solver.formats.reading import read_problem


@pytest.fixture
def read(write):
    def of(content, **options):
        return islands.read(write(content), **{"capacity": 80, "speed": 60} | options)

    return of


@pytest.fixture
def settle(write):
    """Reads a file that must be refused, and again with the first option that the message gives."""

    def of(content, cause):
        path, arguments = write(content), ["--capacity", "80", "--speed", "60"]
        with pytest.raises(islands.InputError, match=cause) as refusal:
            read_problem(path, read_options(parse([str(path), *arguments])))
        option = re.search(r"--(column|ignore|sheet|read-as) ('.*?'|[^\s,;]+)", str(refusal.value))
        arguments += shlex.split(option[0])
        return read_problem(path, read_options(parse([str(path), *arguments])))

    return of
