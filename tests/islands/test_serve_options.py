"""The options of `islands serve` that its other tests leave out, on real servers."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.town import crossing
from benchmarks.waiting import tiny_request
from tests.screens import give, plan
from tests.services import service, until

NAME = "plan.example.org"
HOUSES = {"Mill Lane": 52.0, "Acorn Street": 52.1}  # by their latitudes


class Nominatim(BaseHTTPRequestHandler):
    def do_GET(self):
        found = [
            {"lat": str(north), "lon": "5.0", "display_name": f"1, {street}, Eastby"}
            | {"address": {"house_number": "1", "road": street, "town": "Eastby"}}
            for street, north in HOUSES.items()
            if street.split()[0].lower() in self.path.lower()
        ]
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(found).encode())

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def proxied():
    with HTTPServer(("127.0.0.1", 0), Nominatim) as mock:
        threading.Thread(target=mock.serve_forever, args=[0.01], daemon=True).start()
        travel = "--speed", 60, "--geocoder", f"http://127.0.0.1:{mock.server_port}"
        access = "--allow-host", NAME, "--base-url", "/fleet/plans/", "--token", "sesame"
        limits = "--workers", 1, "--max-vehicles", 5, "--max-time", 2
        with service(*travel, *access, *limits) as server:
            server.headers["Authorization"] = "Bearer sesame"
            yield server
        mock.shutdown()


def test_a_proxy_s_host_and_its_pages_are_let_in(proxied):
    for headers, status in [
        ({"Host": NAME}, 200),
        ({"Host": f"{NAME.upper()}:8443"}, 200),
        ({"Origin": f"https://{NAME}"}, 200),
        ({"Host": f"other.{NAME}"}, 403),
        ({"Host": NAME, "Origin": "https://example.org"}, 403),
    ]:
        assert proxied.get("/fleet/plans/health", headers=headers).status_code == status


@pytest.mark.parametrize("passed_on", ["/fleet/plans", ""])
def test_a_prefix_is_kept_whether_or_not_the_proxy_takes_it_off(proxied, passed_on):
    for path in (passed_on, f"{passed_on}/", f"{passed_on}/optimization/"):
        assert proxied.post(path, json=tiny_request(1)).json()["code"] == 0
    place = proxied.post(f"{passed_on}/jobs", json=tiny_request(1)).headers["Location"]
    assert place.startswith("/fleet/plans/jobs/") and proxied.delete(place).status_code == 200
    assert proxied.get("/fleet/planshealth").status_code == 404
    for path, status in (("/", 200), ("/screen/main.js", 200), ("/jobs/1/", 401)):
        assert proxied.get(passed_on + path, headers={"Authorization": ""}).status_code == status


def test_the_limits_on_time_and_vehicles_hold(proxied):
    path = proxied.post("/jobs", json=tiny_request(1) | {"options": {"l": 999}}).headers["Location"]
    until(lambda: proxied.get(path).json()["status"] == "done")
    refused = proxied.post("/", json=tiny_request(1) | {"vehicles": [{}] * 6})
    assert (refused.status_code, "vehicles ( 6 )" in refused.text) == (413, True)


def test_the_screen_works_under_the_prefix_and_asks_the_geocoder(proxied, browser):
    home, asked = f"http://127.0.0.1:{proxied.port}/fleet/plans", []
    with browser.new_context(extra_http_headers={"Authorization": "Bearer sesame"}) as context:
        page = context.new_page()
        page.on("request", lambda request: asked.append(request.url))
        page.goto(home)
        give(page, "Stops", "Name,Address\nDepot,1 Mill Lane\nCafe,1 Acorn Street\n")
        plan(page)
        expect(page.locator(".totals")).to_contain_text("22.2 km")
    assert all(url.startswith((home, "blob:")) for url in asked)


def test_plan_mode_geometry_and_profiles_need_no_asking(town, monkeypatch):
    monkeypatch.setenv("ISLANDS_TOKEN", "waived")
    start, goal = (list(crossing(*at))[::-1] for at in ((30, 25), (10, 50)))
    steps = [{"type": "job", "id": 1, "service_at": 50_000}]
    request = {
        "vehicles": [{"id": 1, "start": start, "profile": "bike", "steps": steps}],
        "jobs": [{"id": 1, "location": goal}],
    }
    travel = "--roads", town, "--profile", "bicycle", "--geometry", "--plan-mode"
    with service("--host", "127.0.0.1", "--no-token", "--workers", 2, *travel) as server:
        others = server.process.children(recursive=True)
        assert sum("islands.service.worker" in each.cmdline() for each in others) == 2 + 1
        (osrm,) = (each for each in others if each.name() == "osrm-routed")
        assert Path(osrm.cwd()).name.startswith("bicycle")
        (route,) = server.post("/", json=request).json()["routes"]
    assert route["geometry"] and route["steps"][1]["arrival"] == 50_000
