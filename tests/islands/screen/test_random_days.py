"""Whatever a dispatcher does, the screen agrees with the command line, and the past stays."""

import json
import tempfile
from copy import deepcopy
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from islands.service.screen import desk
from islands.service.solving import Work
from islands.service.terms import Limits, Terms
from solver.errors import InputError
from solver.formats.options import ReadOptions

pytestmark = pytest.mark.filterwarnings("ignore::islands.InputWarning")
WORK = Work(Terms(Limits(10**7, 1000, 100, 60, 1), ReadOptions(speed=60)))
BLANKS = "--read-as=blanks=zero"  # Some orders carry nothing.
STOP_HEADINGS = ["Name", "X", "Y", "Weight", "Window", "Service", "Status", "Actual arrival"]
VAN_HEADINGS = ["Name", "Capacity", "Shift", "Trips", "Break", "Break window", "Status"]
VANS = [
    ["Anna", "40", "08:00-17:00", "2", "30", "11:00-13:00", ""],
    ["Ben", "30", "09:00-17:00", "1", "", "", ""],
]
STATUS, ARRIVAL = STOP_HEADINGS.index("Status"), STOP_HEADINGS.index("Actual arrival")
orders = st.tuples(
    st.sampled_from(["Shop", "Shop", "Mill", "Inn", "Quay"]),
    st.integers(-20, 20).map(str),
    st.sampled_from(["10", "10", "5", ""]),
    st.sampled_from(["", "08:00-10:00", "09:30-12:00", "13:00-15:00"]),
)
picks = st.integers(0, 50)


def clock(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


def asked(question, work):
    """As the page asks."""
    grids = {
        name: {"headings": headings, "rows": list(rows.values()), "keys": list(rows)}
        for name, headings in (("stops", STOP_HEADINGS), ("vehicles", VAN_HEADINGS))
        for rows in [work[name]]
    }
    now = clock(work["now"]) if work["now"] else ""
    sent = grids | {"plan": work["plan"], "moved": work.get("moved"), "now": now}
    sent["options"] = [BLANKS]
    return json.loads(question(json.dumps(sent).encode(), WORK).body)


def calls_of(times):
    """By vehicle, with each stop's position in place of its name."""
    places = {name: tuple(order[0]) for name, order in times["orders"].items()}
    return {
        vehicle: [(places.get(call[0], call[0]), round(call[2], 6)) for call in day["calls"]]
        for vehicle, day in times["vehicles"].items()
    }


def past_of(view, now):
    """Of the vehicles that have served somebody, short of their way home."""
    days = calls_of(json.loads(view["plan"])["times"]).items()
    pasts = {vehicle: [call for call in calls[:-1] if call[1] < now] for vehicle, calls in days}
    return {n: own for n, own in pasts.items() if any(type(place) is tuple for place, _ in own)}


class Dispatcher(RuleBasedStateMachine):
    cli = None

    @initialize(first=st.lists(orders, min_size=3, max_size=7))
    def plan_the_morning(self, first):
        depot = {"depot": ["Depot", "0", "0", *[""] * 5]}
        vans = {van[0]: list(van) for van in VANS}
        self.work = {"stops": depot, "vehicles": vans, "plan": None, "now": 0}
        self.earlier, self.added = [], 0
        for order in first:
            self.add_row(order)
        self.work["plan"] = asked(desk.plan, self.work)["plan"]

    def add_row(self, order):
        name, x, weight, window = order
        self.added += 1
        row = [name, x, str(self.added), weight, window, "20", "", ""]
        self.work["stops"][f"order {self.added}"] = row

    def edit(self):
        self.earlier.append(deepcopy(self.work))
        return self.work

    def key(self, pick):
        keys = list(self.work["stops"])[1:]
        return keys[pick % len(keys)]

    @rule(order=orders)
    def add_an_order(self, order):
        self.edit()
        self.add_row(order)

    @rule(pick=picks)
    def delete_a_row(self, pick):
        if len(self.work["stops"]) > 2:
            before, now = self.view(), self.work["now"]
            row = self.edit()["stops"].pop(self.key(pick))
            is_plain = not any(r[STATUS] + r[ARRIVAL] for r in (row, *self.work["stops"].values()))
            if before and is_plain and now:
                assert past_of(self.view(), now) == past_of(before, now)

    @rule(pick=picks, status=st.sampled_from(["done", "failed", "open", ""]))
    def type_a_status(self, pick, status):
        if self.work["now"]:
            self.edit()["stops"][self.key(pick)][STATUS] = status

    @rule(pick=picks, ago=st.integers(0, 40))
    def type_an_arrival(self, pick, ago):
        if self.work["now"]:
            self.edit()["stops"][self.key(pick)][ARRIVAL] = clock(self.work["now"] - ago)

    @rule(status=st.sampled_from(["broken down", ""]))
    def mark_a_van(self, status):
        if self.work["now"]:
            self.edit()["vehicles"]["Ben"][-1] = status

    @rule(minutes=st.integers(1, 150))
    def let_time_pass(self, minutes):
        self.edit()["now"] = min((self.work["now"] or 8 * 60) + minutes, 20 * 60)

    @rule()
    def undo(self):
        if self.earlier:
            self.work = self.earlier.pop()

    @rule()
    def hand_out(self):
        if before := self.view():
            self.edit()["plan"] = before["plan"]
            self.assert_same_past(before)

    @rule(pick=picks, to=picks)
    def move_a_stop(self, pick, to):
        routes = (before := self.view())["routes"] if self.view() else []
        free = [r["key"] for own in routes for r in own["rows"] if r["order"] and not r["is_fixed"]]
        if free:
            key = free[pick % len(free)]
            moved = {
                o["key"]: [r["key"] for r in o["rows"] if r["key"] not in (None, key)]
                for o in routes
            }
            moved[routes[to % len(routes)]["key"]].append(key)
            after = asked(desk.check, self.work | {"moved": moved})
            self.edit()["plan"] = after["plan"]
            self.assert_same_past(before)
            assert bool(self.view()["faults"]) == bool(after["faults"])

    @rule()
    def plan_again(self):
        if not (before := self.view()):
            return
        try:
            after = asked(desk.plan, self.work)
        except InputError as error:
            assert "over its capacity" in str(error)  # so the news can't be true
            return
        self.edit()["plan"] = after["plan"]
        self.assert_same_past(before)
        assert self.view()["faults"] == []
        old, new = (json.loads(own["plan"])["times"] for own in (before, after))
        for vehicle, day in old["vehicles"].items():
            others = (own for name, own in new["vehicles"].items() if name != vehicle)
            assert {call[0] for own in others for call in own["calls"]}.isdisjoint(
                day.get("aboard", ())
            )

    def assert_same_past(self, before):
        assert past_of(self.view(), self.work["now"]) == past_of(before, self.work["now"])

    def view(self):
        """None if the news can't be true."""
        view = asked(desk.check, self.work)
        return None if view["time_error"] else view

    @invariant()
    def the_command_line_agrees(self):
        if not (view := self.view()):
            return
        with tempfile.TemporaryDirectory() as folder:
            files = self.files_in(Path(folder))
            now = ["--now", clock(self.work["now"])] if self.work["now"] else []
            options = "--speed", 60, BLANKS, *now
            outcome = self.cli("check", *files, *options, "--out", Path(folder, "out"))
            assert outcome.status in (0, 1), outcome.err
            (entry,) = json.loads(Path(folder, "out/results.json").read_text())["results"]
        assert calls_of(entry["times"]) == calls_of(json.loads(view["plan"])["times"])
        hidden = "missing", "unknown_customer"
        faults = [each for each in entry.get("violations", ()) if each["rule"] not in hidden]
        assert len(faults) == len(view["faults"])

    def files_in(self, folder):
        for name, headings in (("stops", STOP_HEADINGS), ("vehicles", VAN_HEADINGS)):
            lines = map(",".join, [headings, *self.work[name].values()])
            (folder / f"{name}.csv").write_text("\n".join(lines))
        plan = json.loads(self.work["plan"])
        ids = list(
            dict.fromkeys(["Depot", *(s for route in plan["routes"].values() for s in route)])
        )
        document = {
            "routes": [list(map(ids.index, route)) for route in plan["routes"].values()],
            "vehicle_numbers": list(range(1, len(plan["routes"]) + 1)),
            "vehicle_names": list(plan["routes"]),
            "ids": ids,
            "times": plan["times"],
        }
        (folder / "plan.json").write_text(json.dumps(document))
        return folder / "stops.csv", folder / "plan.json", "--fleet", folder / "vehicles.csv"


def test_a_random_day(cli):
    machine = type("Dispatcher", (Dispatcher,), {"cli": staticmethod(cli)})
    limits = settings(max_examples=settings().max_examples // 3, stateful_step_count=16)
    run_state_machine_as_test(machine, settings=limits)
