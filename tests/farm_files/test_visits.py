"""The stops of a round, as farms write them."""

import datetime
import math

import pandas as pd
import pytest

import georoute
from georoute.api.site_inputs import SiteInputs
from georoute.farm_files.requests import Role
from georoute.farm_files.sites import Visit
from tests.support.maps import write


def visit(source, columns=None):
    return SiteInputs(columns).read(source, Role.STOPS, kg_per_litre=1.03).check().sites[0].visit


def from_cells(columns=None, **cells):
    return visit(pd.DataFrame({"name": ["A"], **{k: [v] for k, v in cells.items()}}), columns)


@pytest.mark.parametrize(
    ("header", "cell", "tonnes"),
    [
        ("tonnes", "1,5", 1.5),
        ("Молоко, кг", 800, 0.8),
        ("litres", 1000, 1.03),
        ("Количество, л", "1 000", 1.03),
        ("Надой, литров", "1000 л", 1.03),
        ("Milk (L)", 1000, 1.03),
    ],
)
def test_amounts(header, cell, tonnes):
    assert from_cells(**{header: cell}).tonnes == pytest.approx(tonnes)


@pytest.mark.parametrize(
    ("cells", "window"),
    [
        ({"window": "06:00-08:30"}, (360, 510)),
        ({"Время": "с 6 до 8.30"}, (360, 510)),
        ({"window": "11 pm – 1 am"}, (1380, 1500)),
        ({"from": "6:00", "to": "8:30"}, (360, 510)),
        ({"Не раньше": 6, "Не позже": "08:30:00"}, (360, 510)),
        ({"opens": datetime.time(6), "closes": 510 / 1440}, (360, 510)),
        ({"deadline": "8:30"}, (0, 510)),
        ({"window": "2-4pm"}, (840, 960)),
        ({"window": "11-1 pm"}, (660, 780)),
        ({"window": "с 7 до 9 вечера"}, (1140, 1260)),
        ({"window": "0730-0900"}, (450, 540)),
        ({"window": "до 8"}, (0, 480)),
        ({"window": "after 14:00"}, (840, math.inf)),
        ({"window": "any"}, (0, math.inf)),
        ({"Время доставки": "14:00-16:00"}, (840, 960)),
        ({"Время погрузки": "6:00-8:00"}, (360, 480)),
        ({"window": "-"}, (0, math.inf)),
    ],
)
def test_windows(cells, window):
    assert from_cells(**cells) == Visit(None, None, *window)


def test_a_workbooks_own_times():
    cells = {
        "name": ["A"],
        "minutes": ["10 min"],
        "from": [datetime.time(6)],
        "to": [datetime.time(8, 30)],
    }
    pd.DataFrame(cells).to_excel("stops.xlsx", index=False)
    assert visit("stops.xlsx") == Visit(None, 10, 360, 510)


@pytest.mark.parametrize(
    "cells",
    [
        {"window": "morning"},
        {"window": "7:00"},
        {"to": "25:00"},
        {"to": 9.25},
        {"Время погрузки": "7:00"},
        {"window": "9-5"},
        {"window": "not before 9"},
        {"tonnes": "500 l"},
    ],
)
def test_what_cannot_be_read_names_its_row(cells):
    with pytest.raises(georoute.InputError, match="row"):
        from_cells(**cells)


def test_a_column_with_no_unit_is_left_to_the_user_with_a_warning():
    path = write("stops.csv", "name,milk\nA,1000\n")
    listed = SiteInputs(None).read(path, Role.STOPS)
    assert "are not read: milk" in str(listed.reading.warnings()[0])
    assert visit(path, {"litres": "milk"}).tonnes == pytest.approx(1.03)


def test_a_farm_that_is_listed_twice_is_visited_twice():
    path = write("stops.csv", "name,litres,window\nA,500,6-7\nA,400,18-19\n")
    assert [site.visit.opens for site in SiteInputs(None).read(path, Role.STOPS).sites] == [
        360,
        1080,
    ]


def test_two_columns_of_litres_must_be_settled():
    with pytest.raises(georoute.InputError, match="both read as litres"):
        from_cells(**{"Утро, л": 500, "Вечер, л": 600})


@pytest.mark.parametrize("header", ["Ферма", "Farm", "Customer"])
def test_a_farm_or_a_customer_names_the_stop(header):
    path = write("stops.csv", f"{header},lat,lon,Milk (kg),minutes\nOak,56.1,36.1,500,0:15\n")
    listed = SiteInputs(None).read(path, Role.STOPS)
    (site,) = listed.sites
    assert (site.name, site.visit, listed.reading.warnings()) == ("Oak", Visit(0.5, 15), [])
