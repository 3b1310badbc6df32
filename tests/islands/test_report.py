import os
import re
import subprocess

from tests.processes import PATIENCE, need

QUICK = ("--runs", 1, "--generations", 15, "--islands", 2)
HOSTILE = "</script><script>document.title='hacked'</script><a href='x'>link</a>"


def rendered(page):
    """The page as headless Chromium has it after its scripts have run, and its console."""
    command = [
        need("chromium"),
        *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
        *("--disable-background-networking", "--disable-component-update"),
        *(["--no-sandbox"] if os.geteuid() == 0 else []),
        f"--user-data-dir={page.parent / 'profile'}",
        *("--window-size=1300,3000", "--virtual-time-budget=10000", "--enable-logging=stderr"),
        *("--dump-dom", page.as_uri()),
    ]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, check=True)
    without_code = re.sub(r"<script.*?</script>", "", done.stdout, flags=re.S)
    return without_code, [line for line in done.stderr.splitlines() if ":CONSOLE" in line]


def test_draws_every_figure_offline_and_keeps_text_as_text(cli, write, tmp_path):
    stops = write(f"id,x,y,demand\ndepot,0,0,0\n{HOSTILE},3,4,9\n<b>a</b>,1,2,1", "<i>.csv")
    cli(stops, "--capacity", 5, *QUICK, "--out", "one")
    cli("C101", *QUICK, "--out", "other")
    assert cli("report", "one", "other").status == 0
    page, console = rendered(tmp_path / "report.html")
    assert console == []  # a request to the network would be refused, and logged here
    assert page.count('js-plotly-plot"') == 1 + 7  # a proven optimum has no search to draw
    assert "<title>islands report</title>" in page
    assert "&lt;/script&gt;" in page and "&lt;i&gt;" in page and "<i>" not in page


def test_merges_the_folders_of_a_job_array_into_the_class_table(cli, tmp_path):
    for task, name in enumerate(["C101", "C102", "C101"]):
        cli(name, *QUICK, "--out", f"array/{task}")
    outcome = cli("report", "array")
    assert re.search(r"^C1 +2 +10\.00 ", outcome.out, re.M)
    assert (tmp_path / "array" / "report.html").read_text().count("<section") == 2


def test_a_problem_without_coordinates_or_customers_has_no_map(cli, write, tmp_path):
    cli(write("id\ndepot"), "--distances", write("0", "matrix"), "--out", "out")
    assert cli("report", "out").status == 0
    assert 'class="figure ' not in (tmp_path / "out" / "report.html").read_text()


def test_a_damaged_folder_is_refused(cli, write):
    write('{"format": 1, "results": [{"instance": "a"}]}', "results.json")
    cli("report", ".").assert_refused("damaged")
