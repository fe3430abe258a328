"""Crops' names, and what an elevator's rows and columns offer."""

import pytest

from georoute.farm_files.crops import crop_of
from tests.support.farm import elevators, fields, warnings, workbook


def terms(site, crop):
    offer = site.offer_for(crop_of(crop))
    return offer and (offer.price, offer.capacity, site.capacity)


@pytest.mark.parametrize(
    ("listed", "crop", "is_taken"),
    [
        *(("Wheat", "Пшеница озимая", True), ("Weizen", "пшениця", True), ("овес", "ОВЁС", True)),
        *(
            ("рапс и ячмень", "Wintergerste", True),
            ("canola/soybeans", "Ріпак", True),
            ("зерновые", "rye", True),
        ),
        *(
            ("все", "Рапс", True),
            ("", "Рапс", True),
            ("Амарант", "амарант", True),
            ("Пшеница озимая", "wheat", True),
        ),
        *(
            ("Пшеница", "Гречиха", False),
            ("wheat", "buckwheat", False),
            ("wheat", "durum wheat", False),
        ),
        *(
            ("зерновые", "Рапс", False),
            ("Амарант", "Киноа", False),
            ("оз. пшеница", "яровая пшеница", False),
        ),
        *(("Пшеница 3 кл", "пшеница 3 класса", True), ("Пшеница 3 кл", "пшеница 4 класса", False)),
        ("Овёс", "горох + овёс", False),
    ],
)
def test_which_crop_an_elevator_takes(listed, crop, is_taken):
    (site,) = elevators(f"name;crop\nE;{listed}").sites
    assert bool(terms(site, crop)) == is_taken


@pytest.mark.parametrize(
    ("rows", "wheat", "rye"),
    [
        ("E;56;36;wheat, rye;10;300", (10, None, 300), (10, None, 300)),
        ("E;56;36;wheat;10;300\nE;56;36;rye;8;", (10, None, 300), (8, None, 300)),
        ("E;56;36;wheat;10;300\n;;;rye;8;", (10, None, 300), (8, None, 300)),
        ("E;56;36;wheat;10;300\n;56;36;rye;8;", (10, None, 300), (8, None, 300)),
        (";56;36;wheat;10;300\n;56;36;rye;8;", (10, None, 300), (8, None, 300)),
        ("E;56;36;wheat;10;300\nE;;;rye;8;50", (10, 300, None), (8, 50, None)),
        ("E;56;36;all;8;\nE;56;36;wheat;10;", (10, None, None), (8, None, None)),
    ],
)
def test_a_capacity_given_once_is_shared(rows, wheat, rye):
    (site,) = elevators(f"name;lat;lon;crop;price;capacity\n{rows}").sites
    assert (terms(site, "wheat"), terms(site, "rye")) == (wheat, rye)


def test_the_same_capacity_in_each_row_gets_a_warning():
    assert "give it once" in warnings(elevators("name;crop;capacity\nE;rye;50\nE;oats;50"))


def test_a_column_of_prices_for_each_crop():
    rows = [
        ["Элеватор", "Цена, руб/т", None, "Ёмкость"],
        [None, "Пшеница", "Рапс", None],
        ["E", 12, None, 5],
        ["F", 11, 30],
    ]
    first, second = elevators(workbook(*rows, merged=["B1:C1"])).sites
    assert [terms(site, crop) for site in (first, second) for crop in ("wheat", "rape")] == [
        (12, None, 5),
        None,
        (11, None, None),
        (30, None, None),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "name;lat;lon;crop;t\nA;56;36;Рожь;5\nA;56;36;Овёс;6",
        "name;lat;lon;Рожь, ц;Овёс, ц;Всего, ц\nA;56;36;50;60;110",
        "name;lat;lon;Рожь;;Овёс;\n;;;га;ц/га;га;ц/га\nA;56;36;2;25;3;20",
        "Сбор, тонн\nname;lat;lon;Рожь;Овёс\nA;56;36;5;6",
        "name;lat;lon;t\nРожь;;;\nA;56;36;5\nОвёс;;;\nA;56;36;6",
    ],
)
def test_a_field_may_have_several_crops(text):
    (site,) = fields(text).sites
    assert [(lot.crop.name, lot.tonnes) for lot in site.lots] == [("Рожь", 5), ("Овёс", 6)]
