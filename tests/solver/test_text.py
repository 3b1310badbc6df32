import random
import subprocess
import sys

import pytest

from solver.errors import InputError
from solver.notices import collecting
from solver.text import decode
from tests.processes import ROOT


def listed(*names):
    rows = (f"{at},{name},52.0{at}1,5.1{at}3,{at}" for at, name in enumerate(["Depot", *names]))
    return "\n".join(["id,name,lat,lon,demand", *rows, ""])


def decoded(data, encoding=None):
    with collecting() as warnings:
        return decode(data, encoding), warnings


@pytest.mark.parametrize("named", [None, "cp1250"])
@pytest.mark.parametrize("name", ["Mill", "Café", "北京烤鸭店"])
@pytest.mark.parametrize(
    "form", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]
)
def test_unicode_needs_no_warning_and_wins_over_a_named_code_page(form, name, named):
    assert decoded(listed(name).encode(form), named) == (listed(name), [])


@pytest.mark.parametrize(
    "name",
    [
        *("O’Brien’s", "£5 shop", "Brontë House", "Müller", "Hauptstraße 5", "Sœur Marie"),
        *("Château", "Anaïs", "Muñoz", "2ª planta", "São João", "Guimarães", "Ruïne", "Tromsø"),
    ],
)
def test_a_short_western_list_is_read_as_windows_1252(name):
    assert decode(listed(name).encode("cp1252")) == listed(name)


@pytest.mark.parametrize(
    ("names", "page"),
    [
        (["Café"], "cp1252"),
        (["Пекарня"], "cp1251"),
        (["北京烤鸭店", "上海超市"], "gb18030"),
        (["東京商店", "さくらパン"], "cp932"),
    ],
)
def test_a_guess_is_named_in_a_warning(names, page):
    text, (warning,) = decoded(listed(*names).encode(page))
    assert text == listed(*names)
    assert f"guessed to be {page}" in warning and "--encoding" in warning


def test_a_named_code_page_is_obeyed_without_a_warning():
    assert decoded(listed("Łódź").encode("cp1250"), "cp1250") == (listed("Łódź"), [])


@pytest.mark.parametrize("form", ["utf-8", "cp1252"])
def test_the_only_accent_may_come_late(form):
    text = listed(*["Shop"] * 20_000, "Crème")
    assert decode(text.encode(form)) == text


@pytest.mark.parametrize("form", ["utf-8", "cp1252", "utf-16", "utf-16-le"])
@pytest.mark.parametrize("padding", ["\0" * 50, "\x1a"], ids=["zeros", "end of file"])
def test_padding_at_the_end_is_dropped(form, padding):
    assert decode((listed("Café") + padding).encode(form)) == listed("Café")


@pytest.mark.parametrize("named", [None, "latin-1"])
@pytest.mark.parametrize("junk", [random.Random(1).randbytes(2000), b"a\0b\0\0\0c"], ids=["8", "7"])
def test_binary_junk_is_not_text(junk, named):
    with pytest.raises(InputError, match="not a text file"):
        decode(junk, named)


@pytest.mark.parametrize(
    ("named", "complaint"),
    [("ascii", "line 3: the text is not valid ascii"), ("cp9", "unknown encoding 'cp9'")],
)
def test_a_code_page_that_does_not_fit_is_refused(named, complaint):
    with pytest.raises(InputError, match=complaint):
        decode(listed("Café").encode("cp1252"), named)


def test_utf_8_does_not_wait_for_the_detector():
    program = "import sys, solver.text as t; t.decode(b'\\xc3\\xa9'); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).split()
    assert "solver.text" in modules and "chardet" not in modules
