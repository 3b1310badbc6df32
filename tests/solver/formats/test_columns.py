"""Which column of a stop list gives which field."""

import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from islands import InputError

ROWS = "depot,52.5,5.25,0,07:00,18:00,0\nA,52.625,5.5,40,09:00,10:30,15\nB,52.75,5,25,11:00,12:00,5"
HEADINGS = ["id", "lat", "lon", "demand", "ready", "due", "service"]
MEANT = [[52.5, 52.625, 52.75], [0, 40, 25], [420, 540, 660], [1080, 630, 720], [0, 15, 5]]


def facts(problem):
    arrays = problem.coordinates[:, 0], problem.demand, problem.ready, problem.due, problem.service
    return [array.tolist() for array in arrays]


def headed(**changes):
    return ",".join(changes.get(heading, heading) for heading in HEADINGS) + "\n" + ROWS


def with_column(heading, *cells, without=()):
    rows = [line.split(",") for line in headed().split("\n")]
    kept = [
        [c for c, name in zip(row, HEADINGS, strict=True) if name not in without] for row in rows
    ]
    return "\n".join(
        ",".join([*row, cell]) for row, cell in zip(kept, [heading, *cells], strict=True)
    )


@pytest.mark.parametrize(
    "headings",
    [
        "orderRef,geoLat,geoLng,parcelCount,arriveAfter,arriveBefore,dwellMinutes",
        "Ref #,GPS latitude,GPS longitude,No. of boxes,Open from,Open until,Minutes on site",
        "Recipient,Y (lat),X (lon),Gross weight [kg],No earlier than,Latest delivery,Time at stop",
        "id,lat,lon,Qty ordered,No delivery before,No deliveries after,Service",
        "id,lat,lon,demand,Time window min,Time window max,Visit length",
        "id,lat,lon,Weight,Time window,,Service\n,,,kg,From,To,min",
        "NAME,LAT,LON,TOTALWEIGHT,TIMEWINDOWSTART1,TIMEWINDOWEND1,UNLOADDURATION",
        "Kundennummer,Breite,Länge,Gesamtgewicht,Zeitfensterbeginn,Lieferung bis,Entladezeit",
        "Nom du client,Lat,Lon,Nombre de colis,Au plus tôt,Au plus tard,Temps de service",
        "Cliente,Latitud,Longitud,Peso (kg),Hora de inicio,Hora límite,Tiempo de descarga",
        "Código,Latitude,Longitude,Qtde,Janela de início,Entregar até,Duração (min)",
        "Klantnaam,Breedtegraad,Lengtegraad,Aantal pallets,Van,Einde van tijdvenster,Lostijd",
    ],
)
def test_headings_are_read_by_their_words(read, headings):
    problem = read(f"{headings}\n{ROWS}")
    assert (facts(problem), problem.ids, problem.warnings) == (MEANT, ("depot", "A", "B"), ())


@given(st.sampled_from(HEADINGS[3:6]), st.text("bcdfgjkpqvwz", min_size=4, max_size=9))
def test_no_heading_makes_a_load_or_a_window_vanish(read, field, heading):
    with pytest.raises(InputError, match=f"--column {field}={heading}"):
        read(headed(**{field: heading}))
    assert facts(read(headed(**{field: heading}), column={field: heading})) == MEANT


def test_cells_whose_meaning_is_plain_need_no_known_heading(read):
    text = "id,Miejsce,Waga,Godziny,Postój\ndepot,52.5 5.25,,7:00-18:00,\n"
    problem = read(text + "A,52.625 5.5,40 kg,9-10:30,15 min\nB,52.75 5,25,11am to noon,5 min")
    assert facts(problem) == MEANT and len(problem.warnings) == 4
    problem = read(headed(ready="Od", due="Zamknięcie"))
    assert facts(problem) == MEANT and "'Od' and 'Zamknięcie'" in problem.warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (headed(due="Delivery time"), "line 1: column 'Delivery time' holds clock times"),
        (headed(demand="$(Waga)"), "may hold the loads"),
        (headed(service="Postój (min)"), "holds lengths of time"),
        (with_column("Volume", "0", "1", "2").replace("demand", "Weight"), "both mean demand"),
    ],
)
def test_the_option_in_a_refusal_settles_it(settle, text, cause):
    assert facts(settle(text, cause)) == MEANT


@pytest.mark.parametrize(
    ("heading", "cells", "cause"),
    [
        ("Pickup", ("", "FALSE", "TRUE"), "a shipment needs"),
        ("Pickup latitude", ("", "52.1", "52.2"), "a shipment needs"),
        ("Job", ("", "D", "P"), "line 4: 'P' in column 'Job' marks a pickup"),
        ("Tipo", ("", "Entrega", "Recogida"), "line 4: .*pickup"),
        ("Type", ("", "Delivery", "Customer pickup"), "line 4: .*pickup"),
        ("Actie", ("", "Lossen", "Laden"), "line 4: .*pickup"),
        ("Route date", ("", "2027-05-03 12:00", "2027-05-04 12:00"), "2 different days"),
        ("Compétences", ("", "frigo", ""), "ties stops to vehicles"),
        ("Must be visited?", ("yes", "yes", "May be visited"), "can't be honoured"),
        ("Optional", ("", "no", "yes"), "needs a prize"),
        ("Stop type", ("", "Delivery", "Swap"), "line 4: 'Swap' .* marks a pickup"),
        ("Appointment time", ("", "10:00", ""), "line 3: .* give different times"),
        ("Depot", ("", "North", "South"), "tied to a depot"),
        ("Lieferdatum", ("", "3.5.2027", "4.5.2027"), "2 different days"),
        ("Day", ("", "Mon", "Tue"), "2 different days"),
    ],
)
def test_what_cannot_be_honoured_is_refused_until_it_is_ignored(
    settle, read, heading, cells, cause
):
    problem = settle(with_column(heading, *cells), cause)
    assert facts(problem) == MEANT and problem.notes[heading] == cells
    for nothing in ("", "0", "00:00"):
        problem = read(with_column(heading, "", nothing, nothing))
        assert (facts(problem), problem.warnings) == (MEANT, ())


@pytest.mark.parametrize(
    ("heading", "cells", "warning"),
    [
        ("Postcode", ("1011", "1012", "1013"), None),
        ("House no", ("", "12-14", "3"), None),
        ("Size", ("", "S", "XL"), None),
        ("Order date", ("", "2027-05-03", "2027-05-04"), None),
        ("Delivery date", ("", "2027-05-03", "2027-05-03"), None),
        ("Priority", ("", "normal", "normal"), None),
        ("Signature required", ("", "yes", "no"), None),
        ("Capacity", ("80", "", ""), None),
        ("Driver", ("", "north", "south"), "'Driver' is carried as a note and not obeyed"),
        ("Best before", ("", "2027-05-03", "2027-05-04"), None),
    ],
)
def test_a_column_that_may_be_a_note_is_no_reason_to_refuse(read, heading, cells, warning):
    problem = read(with_column(heading, *cells))
    assert facts(problem) == MEANT and problem.notes == {heading: cells}
    assert [warning in text for text in problem.warnings] == ([True] if warning else [])


def test_a_list_without_windows_or_loads_still_solves_beside_notes_that_look_like_them(read):
    problem = read(with_column("Created at", "", "08:12", "09:40", without=("ready", "due")))
    assert (problem.warnings, problem.ready.max()) == ((), 0)
    problem = read(with_column("Zip", "1011", "1012", "1013", without=["demand"]))
    assert "--capacity limits nothing" in problem.warnings[0]


def test_loads_without_a_capacity_are_asked_about(read):
    with pytest.raises(InputError, match=r"'Gewicht' has loads.*--capacity inf"):
        read(headed(demand="Gewicht"), capacity=None)


def test_of_two_columns_of_loads_the_user_chooses(settle):
    problem = settle(with_column("Order weight", "", "1", "2"), "both mean demand")
    assert facts(problem) == MEANT


def test_a_setup_time_is_obeyed(read):
    assert read(with_column("Setup time", "", "5", "7")).setup.tolist() == [0, 5, 7]


def test_ids_come_from_the_first_column_that_tells_stops_apart(read):
    text = "Customer,Order No,x,y\nDepot,,0,0\nMill,17,1,0\nMill,18,1,0"
    assert read(text).ids == ("depot", "17", "18")
    assert read(text, ignore="order no").ids == ("Depot", "Mill", "Mill (2)")


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"column": {"demand": "demnd"}}, "no column is headed 'demnd' (did you mean demand?)"),
        ({"column": {"weight": "demand"}}, "must be one of id, lat"),
        ({"column": ["demand"]}, "takes a pair"),
        ({"column": {"due": "due"}, "ignore": ["due"]}, "named twice"),
        ({"depot": "C"}, "no stop is called 'C'"),
        ({"depot": "A"}, "line 3: --depot names a stop with a demand"),
        ({"depot": (50, 4)}, "line 2: --depot gives a position"),
        ({"sheet": "Orders"}, "--sheet is for workbooks"),
        ({"read_as": {"dates": "ymd"}}, "must be one of dmy, mdy"),
    ],
)
def test_an_option_that_does_not_fit_the_file_is_refused(read, options, complaint):
    with pytest.raises(InputError, match=re.escape(complaint)):
        read(headed(), **options)


def test_times_in_a_notation_that_we_lack_are_not_passed_over(read):
    cells = "", "od 9:00 do 10:30", "od 11:00 do 12:00"
    with pytest.raises(InputError, match="'Godziny' seems to hold times"):
        read(with_column("Godziny", *cells, without=("ready", "due")))


def test_the_hours_to_keep_away_are_not_taken_for_a_window(read):
    for heading in ("Mittagspause", "Fermeture", "Blackout window"):
        problem = read(with_column(heading, "", "12:00-13:00", "", without=("ready", "due")))
        assert problem.windows[1][:2] == ((0, 720 - problem.service[1]), (780, math.inf))


def test_the_time_of_an_order_is_a_note(read):
    cells = "", "2027-05-01 09:12", "2027-05-02 16:40"
    assert read(with_column("Order date", *cells, without=["ready"])).notes == {"Order date": cells}


def test_a_parcels_size_is_not_its_position(read):
    problem = read("Name;Länge (cm);Breite (cm);Wo\ndepot;30;20;52.5 5.25")
    assert problem.coordinates.tolist() == [[52.5, 5.25]]


def test_unknown_numbers_that_may_be_missing_times_are_not_passed_over(read):
    assert "--column 'service=Postój'" in read(headed(service="Postój")).warnings[0]
    with pytest.raises(InputError, match="--column ready=Od --column due=Zamk"):
        read("id,x,y,Od,Zamk\ndepot,0,0,0,900\nA,1,1,60,90", capacity=None)
