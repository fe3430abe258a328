"""Which rows are data, what they are called, and where they are."""

import pandas as pd
import pytest

import georoute
from georoute.geo.map_links import read_link
from tests.support.farm import elevators, fields, tonnes, warnings, workbook
from tests.support.maps import write

HEADER, A, B, C = "Поле;Широта;Долгота;Тонн", "A;56.5;36.1;120", "B;56.6;36.2;80", "C;56.7;36.3;50"


@pytest.mark.parametrize(
    ("lines", "left_out"),
    [
        ([A, B, "Мелечкино;;;200", C, "Рагозино;;;50"], "2 subtotal rows"),
        (["Хозяйство;;;250", "Север;;;200", A, B, "Юг;;;50", C], "3 subtotal rows"),
        ([A, B, "Итого по бригаде 1;;;200", C, "Разом;-;-;250"], "2 totals rows"),
        ([A, B, ";;;200", C, ";;;50"], "2 totals rows"),
        (["Отделение Северное;;;", A, B, "Второе;;;", C], "2 headings"),
        ([A, B, C, "", "Агроном;_______;Петров П.П.;", "Дата;15.08.2027;;"], "2 lines of text"),
        ([A, B, C, "* по данным на 1 августа"], "1 line of text"),
        ([A, B, C, "D;56;36;-", "E;56;36;пар"], "1 field with no tonnes left out; 1 fallow field"),
    ],
)
def test_rows_that_are_not_data_are_left_out_and_named(lines, left_out):
    found = fields("\n".join([HEADER, *lines]))
    assert tonnes(found) == {"A": 120, "B": 80, "C": 50}
    assert left_out in str(found.reading.summary())
    assert "row" in warnings(found)


@pytest.mark.parametrize(
    ("lines", "total"),
    [
        ([A, B, C, "Итого;;;400"], "row 5 gives a total of 400 t"),
        ([A, B, C, "Итого;;;200"], "row 5 gives a total of 200 t"),
        (["Всего;;;400", A, B, "Итого по бригаде 1;;;200", C], "row 2 gives a total of 400 t"),
    ],
)
def test_a_total_that_the_rows_do_not_add_up_to_gets_a_warning(lines, total):
    found = fields("\n".join([HEADER, *lines]))
    assert tonnes(found) == {"A": 120, "B": 80, "C": 50}
    assert f"{total}, but the rows that are read add up to 250 t" in warnings(found)


@pytest.mark.parametrize(
    "lines",
    [
        [A, B, C, "Итого;;;251"],
        [A, B, C, "Итого;;;"],
        [A, B, "Итого по бригаде 1;;;200", C],
        [A, B, "Итого по бригаде 1;;;200", C, "Итого по бригаде 2;;;50"],
        [A, B, C, "Всего;;;250", "в т.ч. семена;;;30"],
    ],
)
def test_a_rounded_or_partial_total_gets_no_warning(lines):
    assert "gives a total" not in warnings(fields("\n".join([HEADER, *lines])))


def test_a_village_whose_tonnes_equal_one_fields_is_no_subtotal():
    assert tonnes(fields("\n".join([HEADER, "Малиновка;;;120", A, B]))) == {
        "Малиновка": 120,
        "A": 120,
        "B": 80,
    }


def test_the_summary_is_one_line():
    rows = [
        "Север;;;80;;",
        "1;56;36;48;25;Ли",
        "2;57;36;32;25;Ли",
        "Юг;;;120;;",
        "3;56;37;80;25;Ли",
        "4;57;37;40;25;Ли",
    ]
    found = fields("\n".join(["Поле;Широта;Долгота;Площадь, га;Урожайность, ц/га;Бригадир", *rows]))
    assert str(found.reading.summary()) == (
        "a.csv: 4 fields, 500 t; tonnes = Площадь, га × Урожайность, ц/га; "
        "2 subtotal rows left out; not used: Бригадир"
    )


def test_all_bad_rows_are_listed_at_once(liechtenstein):
    path = write(
        "a.csv",
        "name,lat,lon,t\nA,47.1,9.5,lots\nB,47.1,,1\nGood,47.14,9.52,1\nAtlantis,,,7\nC,9.52,47.14,1",
    )
    with pytest.raises(georoute.InputError) as refusal:
        georoute.Router(liechtenstein).plan(path, "Schaan")
    heading, *lines = str(refusal.value).split("\n  ")
    assert heading == "a.csv has 4 rows that cannot be read:"
    causes = [
        "row 2: tonnes 'lots'",
        "row 3: lon is empty",
        "row 5: No place called",
        "row 6: No road within",
    ]
    assert [line[: len(cause)] for line, cause in zip(lines, causes, strict=True)] == causes


def test_namesakes_are_told_apart_by_their_heading_or_their_row():
    found = fields("\n".join([HEADER, "Север;;;", A, "Юг;;;", "a;56;36;1", B, B]))
    assert list(tonnes(found)) == ["A (Север)", "a (Юг)", "B (row 6)", "B (row 7)"]


def test_merged_cells_run_down_but_tonnes_count_once():
    rows = [
        ["name", "lat", "lon", "crop", "t"],
        ["A", 56, 36, "rye", 5],
        ["B", 57, 36, None, 6],
        ["C", 58, 36, "oats"],
    ]
    found = fields(workbook(*rows, merged=["D2:D3", "E3:E4"]))
    assert [(site.lots[0].crop.name, site.tonnes) for site in found.sites] == [
        ("rye", 5),
        ("rye", 6),
    ]


@pytest.mark.parametrize(
    "link",
    [
        "https://yandex.ru/maps/?ll=30%2C50&z=15&pt=36.25,56.5",
        "https://yandex.com/maps/10819/tver-oblast/?ll=36.25%2C56.5&z=12",
        "yandex.ru/maps/?ll=30%2C50&mode=whatshere&whatshere%5Bpoint%5D=36.25%2C56.5",
        "https://yandex.ru/maps/?ll=30%2C50&mode=search&text=56.5%2C36.25",
        "https://www.google.com/maps/place/X/@50,30,17z/data=!3m1!4b1!4m4!3m3!8m2!3d56.5!4d36.25",
        "https://www.google.de/maps/@56.5,36.25,15z",
        "https://maps.google.com/?q=56.5,+36.25",
        "https://www.google.com/maps/search/?api=1&query=56.5%2C36.25",
        "https://www.openstreetmap.org/?mlat=56.5&mlon=36.25#map=17/50/30",
        "https://osm.org/#map=14/56.5/36.25&layers=C",
        "https://2gis.ru/geo/36.25%2C56.5?m=30%2C50%2F16",
        "geo:56.5,36.25?z=15",
    ],
)
def test_a_map_link_gives_its_marker(link):
    assert read_link(link) == (56.5, 36.25)
    assert fields(pd.DataFrame({"Ссылка": [link], "t": [1]})).sites[0].location == (56.5, 36.25)


@pytest.mark.parametrize(
    "link",
    ["https://maps.app.goo.gl/AbC", "https://yandex.ru/maps/-/CDq", "https://example.org/?q=1,2"],
)
def test_a_link_with_no_coordinates_is_not_followed(liechtenstein, link):
    with pytest.raises(georoute.InputError, match="holds no coordinates"):
        georoute.Router(liechtenstein).route(link, "Vaduz")


@pytest.mark.parametrize(
    "text",
    [
        "56°30′С 36°15′В",
        "С 56°30' В 36°15'",
        "56°30'00\" с.ш., 36°15'00\" в.д.",
        "56,5° пн. ш. 36,25° сх. д.",
        "56°30'N 36°15'O",
        "36°15'B 56°30'C",
    ],
)
def test_compass_letters_in_four_languages(text):
    assert elevators(pd.DataFrame({"coordinates": [text]})).sites[0].location == (56.5, 36.25)


@pytest.mark.parametrize(
    "point",
    [
        "д. Vaduz",
        "с.vaduz",
        "пос Vaduz",
        "деревня Vaduz",
        "Vaduz (г.)",
        "Vaduz, село",
        "ст-ца Vaduz",
    ],
)
def test_a_name_may_have_its_type_beside_it(liechtenstein, point):
    router = georoute.Router(liechtenstein)
    assert router.route(point, "Schaan").km == router.route("Vaduz", "Schaan").km


def test_a_link_and_a_dotted_date_on_the_command_line(cli):
    link = "https://www.openstreetmap.org/?mlat=47.14&mlon=9.52"
    record = cli(
        "route", "liechtenstein", "--from", link, "--to", "Schaan", "--date", "5.08.2027", "--json"
    ).json
    assert (record["points"][0]["name"], record["inputs"]["date"]) == ("47.14,9.52", "2027-08-05")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.toml", ""),
        ("a.toml", "# nothing yet"),
        ("a.kml", ""),
        ("a.geojson", '{"type": "FeatureCollection", "features": []}'),
    ],
)
def test_an_empty_file_of_local_rules_gets_a_warning(fork, name, text):
    assert fork().compare("S", "Z", local=write(name, text)).warnings == [
        f"{name} has no rules, so it changes nothing."
    ]
