"""Random problems, written as people write lists."""

import csv
import io
import warnings
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import islands
from solver.fields.records import STOPS, VEHICLES
from solver.formats.lists.headings import read_heading

HEADINGS = {
    "name": ["Name", "Order No", "Kunde", "Client", "stop_id", "Klant"],
    "lat": ["Lat", "LATITUDE", "Breitengrad", "Latitud", "geoLat"],
    "lon": ["Lng", "longitude", "Längengrad", "Longitud", "geoLng"],
    "load": ["Weight", "Gewicht", "Poids", "Peso", "Order weight"],
    "service": ["Service time", "Servicezeit", "Durée", "Tiempo de servicio", "Time on site"],
    "from": ["From", "Earliest", "tw_start", "Zeitfenster von", "Desde", "Not before"],
    "to": ["To", "Latest arrival", "tw_end", "Zeitfenster bis", "Hasta", "Not after"],
    "banned": ["Banned vehicles", "Gesperrte Fahrzeuge", "Véhicules interdits"],
    "van": ["Name", "Vehicle", "Fahrer", "Véhicule", "Voertuig"],
    "capacity": ["Capacity", "Payload", "Nutzlast", "Charge utile", "Capacidad"],
    "shift": ["Shift", "Working hours", "Schicht", "Turno"],
}
KILOGRAMS_IN = {"kg": 1, "t": 1000, "lb": 0.45359237}
MINUTES_IN = {"min": 1, "h": 60, "s": 1 / 60}
ZONES = ["Europe/Vienna", "America/Chicago", "Asia/Kolkata", "Australia/Sydney"]
DATES = ["%Y-%m-%d ", "%d.%m.%Y ", "%d %b %Y ", "%b %d, %Y ", ""]
TIMES = ["%H:%M", "%H:%M:%S", "%I:%M %p"]
DAYS_OF_A_CHANGE = [date(2027, 3, 28), date(2027, 3, 14), date(2027, 10, 3), date(2027, 10, 31)]

stop_values = st.fixed_dictionaries(
    {
        "lat": st.integers(48_000, 48_300).map(lambda n: n / 1000 + 0.0001),
        "lon": st.integers(11_000, 11_300).map(lambda n: n / 1000 + 0.0001),
        "load": st.integers(1, 900),
        "service": st.integers(2, 15).map(lambda n: 3 * n),
        "from": st.integers(6 * 60, 15 * 60),
        "width": st.integers(0, 5 * 60),
        "banned": st.sampled_from(["", "Ida", "Jon"]),
    }
)
manners = st.fixed_dictionaries(
    {
        "headings": st.fixed_dictionaries({k: st.sampled_from(v) for k, v in HEADINGS.items()}),
        "order": st.permutations(list(HEADINGS)[:8]),
        "delimiter": st.sampled_from(",;\t"),
        "weight": st.sampled_from(list(KILOGRAMS_IN)),
        "length": st.sampled_from(list(MINUTES_IN)),
        "unit_in": st.sampled_from(["heading", "cell", "row"]),
        "day": st.sampled_from(DAYS_OF_A_CHANGE) | st.dates(date(2026, 1, 1), date(2030, 1, 1)),
        "zone": st.sampled_from(ZONES).map(ZoneInfo),
        "moment": st.sampled_from(["local", "offset", "utc", "unix"]),
        "format": st.tuples(st.sampled_from(DATES), st.sampled_from(TIMES)).map("".join),
    }
)


def moment_text(minutes, manner):
    wall = datetime.combine(manner["day"], datetime.min.time()) + timedelta(minutes=minutes)
    instant = wall.replace(tzinfo=manner["zone"])
    return {
        "local": wall.strftime(manner["format"]),
        "offset": instant.isoformat(),
        "utc": instant.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        "unix": str(int(instant.timestamp())),
    }[manner["moment"]]


def stop_list(stops, manner):
    units = {"load": manner["weight"], "service": manner["length"]}

    def number(value, key=""):
        text = f"{value:.8f}".rstrip("0").rstrip(".")
        text = text.replace(".", ",") if manner["delimiter"] == ";" else text
        return f"{text} {units[key]}" if key and manner["unit_in"] == "cell" else text

    header = dict(manner["headings"])
    if manner["unit_in"] == "heading":
        header |= {key: f"{header[key]} ({unit})" for key, unit in units.items()}
    rows = [header, *[units] * (manner["unit_in"] == "row")]
    rows.append({"name": "Depot", "lat": number(48.1501), "lon": number(11.1501)})
    for at, stop in enumerate(stops):
        rows.append(
            {
                "name": f"Shop {at}",
                "lat": number(stop["lat"]),
                "lon": number(stop["lon"]),
                "load": number(stop["load"] / KILOGRAMS_IN[units["load"]], "load"),
                "service": number(stop["service"] / MINUTES_IN[units["service"]], "service"),
                "from": moment_text(stop["from"], manner),
                "to": moment_text(stop["from"] + stop["width"], manner),
                "banned": stop["banned"],
            }
        )
    text = io.StringIO()
    writer = csv.writer(text, delimiter=manner["delimiter"])
    writer.writerows([row.get(key, "") for key in manner["order"]] for row in rows)
    return text.getvalue()


@settings(max_examples=300)
@given(st.lists(stop_values, min_size=1, max_size=5), manners)
def test_a_problem_comes_back_however_it_is_written(write, stops, manner):
    van, capacity, shift = (manner["headings"][key] for key in ("van", "capacity", "shift"))
    vans = f"{van},{capacity} (kg),{shift}\nIda,1200,05:00-21:00\nJon,950,07:30-15:30"
    problem = islands.read(
        write(stop_list(stops, manner), "stops.csv"),
        fleet=write(vans, "vans.csv"),
        speed=40,
        timezone=str(manner["zone"]),
    )

    def each(key):
        return [stop[key] for stop in stops]

    def on_the_wall(times):
        return list(map(problem.units.wall, times))

    assert problem.ids[1:] == tuple(f"Shop {at}" for at in range(len(stops)))
    assert problem.coordinates[1:].T.tolist() == [pytest.approx(each(a)) for a in ("lat", "lon")]
    assert problem.demand[1:].tolist() == pytest.approx(each("load"))
    assert problem.service[1:].tolist() == pytest.approx(each("service"))
    assert on_the_wall(problem.ready[1:]) == each("from")
    assert on_the_wall(problem.due[1:]) == [stop["from"] + stop["width"] for stop in stops]
    banned = enumerate(each("banned"), start=1)
    assert problem.allowed == {at: {"Ida", "Jon"} - {name} for at, name in banned if name}
    fleet = [(k.name, k.capacity, on_the_wall([k.ready, k.due])) for k in problem.fleet]
    assert fleet == [("Ida", (1200,), [300, 1260]), ("Jon", (950,), [450, 930])]


# A heading, the cells that it would be read with, and its field.
STOP_COLUMNS = [
    ("Weight (kg)", "30", "demand"), ("Pickup", "30", "pickup"), ("Service time", "15", "service"),
    ("Window", "09:00-11:00", "window"), ("Earliest", "09:00", "ready"), ("Latest", "11:00", "due"),
    ("Closed", "12:00-13:00", "closed"), ("Vehicles", "Ida", "vehicles"), ("Prize", "50", "prize"),
    ("Banned vehicles", "Ida", "banned"), ("Setup time", "5", "setup"), ("Gewicht", "30", "demand"),
    ("Priority", "high", "priority"), ("Skills", "fridge", "skills"), ("Max late", "9", "max_late"),
]  # fmt: skip
VEHICLE_COLUMNS = [
    ("Capacity", "500", "capacity"), ("Shift", "08:00-16:00", "hours"), ("Count", "3", "count"),
    ("Max hours", "8", "max_duration"), ("Max km", "200", "max_distance"), ("Break", "30", "break"),
    ("Cost", "80", "fixed_cost"), ("Speed", "50", "speed"), ("Max stops", "20", "max_stops"),
    ("Cost per km", "2", "distance_cost"), ("Days", "Mon-Fri", "days"), ("Trips", "2", "max_trips"),
]  # fmt: skip
COLUMNS = [(STOPS, *each) for each in STOP_COLUMNS] + [(VEHICLES, *e) for e in VEHICLE_COLUMNS]


def field_read(write, owner, heading, cell):
    """Empty for a note, and for a column that is asked about."""
    lists = {
        STOPS: ["Name,Lat,Lon", "Depot,48.1,11.5", "Mill,48.2,11.6", "Pier,48.2,11.5"],
        VEHICLES: ["Name,Skills,Payload,Shift", "Jon,,900,7:00-15:00", "Ida,fridge,900,7:00-15:00"],
    }
    if owner is VEHICLES and ("Capacity" in heading or "Shift" in heading):
        lists[owner] = ["Name", "Jon", "Ida"]
    cells = [heading, cell, cell] if owner is VEHICLES else [heading, "", cell, ""]
    lists[owner] = [f"{row},{own}" for row, own in zip(lists[owner], cells, strict=True)]
    stops, vans = (write("\n".join(rows), each.name) for each, rows in lists.items())
    with warnings.catch_warnings(action="ignore", category=islands.InputWarning):
        try:
            problem = islands.read(stops, fleet=vans, speed=40)
        except islands.InputError:
            return ""
    return problem.source.columns[owner.name].get(heading, "").partition(" ")[0]


@pytest.mark.parametrize(("owner", "heading", "cell", "field"), COLUMNS)
def test_those_headings_alone_are_their_fields(write, owner, heading, cell, field):
    assert field_read(write, owner, heading, cell) == field


@settings(max_examples=300)
@given(
    st.sampled_from(COLUMNS),
    st.text("abcdefghijklmnopqrstuvwxyzøł", min_size=3, max_size=9),
    st.sampled_from(
        ["{word} {heading}", "{heading} {word}", "{heading}_{word}", "{heading} ({word})"]
    ),
)
def test_a_heading_with_an_unknown_word_is_never_its_field(write, column, word, form):
    owner, heading, cell, field = column
    assume(not read_heading(word).meanings)
    assert field_read(write, owner, form.format(word=word, heading=heading), cell) != field
