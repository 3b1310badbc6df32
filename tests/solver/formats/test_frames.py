"""Data frames, with the types that pandas gives to what it has read."""

from datetime import datetime, time
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import islands


def stops(**columns):
    return pd.DataFrame({"id": ["depot", "A", "B"], "x": [0, 1, 2], "y": 0, **columns})


def test_five_loads_of_float32_fit_as_they_were_written():
    frame = pd.DataFrame({"x": range(6), "y": 0, "demand": np.float32([0, *[2.4] * 5])})
    assert islands.check(islands.read(frame, capacity=12), [[1, 2, 3, 4, 5]]).feasible


def test_parquets_lists_and_decimals():
    frame = stops(
        skills=[np.array([]), np.array(["fridge", "tail lift"], object), None],
        window=[None, np.array([[8, 9], [10, 12]]), None],
        demand=[None, Decimal("1.500"), Decimal("2")],
    )
    vans = pd.DataFrame({"capacity": [9], "skills": [np.array(["tail lift", "fridge"])]})
    problem = islands.read(frame, fleet=vans)
    assert problem.skills == {1: {"fridge", "tail lift"}}
    assert (problem.windows, problem.demand.tolist()) == ({1: ((8, 9), (10, 12))}, [0, 1.5, 2])


@pytest.mark.parametrize("is_saved", [False, True])
def test_times_that_pandas_dates_1900_have_no_date(write, is_saved):
    def times(*texts):
        return pd.to_datetime(list(texts), format="%H:%M")

    frame = stops(
        ready=times("06:00", "08:00", None),
        due=times("18:00", "09:30", "12:00"),
        service=times(None, "00:10", "00:05"),
    )
    vans = pd.DataFrame({"shift start": times("07:00"), "shift end": times("15:00")})
    if is_saved:
        frame, vans = write(frame.to_csv(index=False)), write(vans.to_csv(index=False), "vans.csv")
    problem = islands.read(frame, fleet=vans, speed=30)
    assert (problem.due.tolist(), problem.service.tolist()) == ([1080, 570, 720], [0, 10, 5])
    assert (problem.fleet[0].ready, problem.fleet[0].due) == (420, 900)
    assert problem.units.clock.first_day is None


def test_among_times_of_day_that_date_is_a_spreadsheets_next_morning():
    frame = stops(ready=[time(22)] * 3, due=[datetime(1900, 1, 1, hour) for hour in (6, 1, 2)])
    problem = islands.read(frame, speed=30)
    assert (problem.due.tolist(), problem.units.clock.first_day) == ([1800, 1500, 1560], None)
