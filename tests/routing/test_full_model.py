"""The full model on level roads, and how it is chosen."""

from pathlib import Path

import numpy as np
import pytest

import georoute
from georoute.costs.physics import Dynamics, against_resistance, cornering_kmh, slowing_for_a_turn
from georoute.costs.scenario import Scenario
from georoute.settings.loading import load_config
from tests.support.maps import table_router, write

EURO = {
    "currency": "EUR",
    "fuel_price": 1.5,
    "delay": {"minutes": [0, 60], "cost": [0, 0]},
    "vehicles": {"kamaz-43502": {"price": 90_000}},
}


def dynamics(vehicle=None):
    return Dynamics.of(Scenario.of(load_config(), vehicle, model="full"))


@pytest.mark.parametrize(
    ("vehicle", "asphalt", "grade", "litres", "kmh"),
    [
        ("kamaz-43502", 0.3072, 0.0, 0.3072, 60),
        ("kamaz-43502", 0.3072, 0.04, 0.6394, 60),
        ("kamaz-43502", 0.3072, 0.10, 1.1378, 46.05),
        ("kamaz-43502", 0.3072, -0.02, 0.1411, 60),
        ("kamaz-43502", 0.3072, -0.04, 0.0333, 60),
        ("grain-truck", 0.652, 0.06, 2.1824, 24.44),
        ("grain-truck", 0.652, -0.06, 0.0682, 36.66),
    ],
)
def test_a_kilometre_on_a_grade(vehicle, asphalt, grade, litres, kmh):
    burnt, minutes = against_resistance(dynamics(vehicle), 60, asphalt, grade)
    assert (round(burnt, 4), round(60 / minutes, 2)) == (litres, kmh)


@pytest.mark.parametrize(
    ("in_kmh", "turn_kmh", "litres", "seconds"),
    [(60, cornering_kmh(np.array(90), 15, 2), 0.1049, 9.39), (30, 10, 0.1143, 9.55)],
)
def test_slowing_for_a_turn(in_kmh, turn_kmh, litres, seconds):
    burnt, minutes = slowing_for_a_turn(dynamics(), in_kmh, turn_kmh, 60)
    assert (round(burnt, 4), round(60 * minutes, 2)) == (litres, seconds)


@pytest.mark.parametrize(
    ("category", "wet", "litres", "kmh"),
    [("I", False, 0.3072, 60), ("V", False, 0.4152, 20), ("V", True, 0.8055, 8)],
)
def test_a_bad_surface_takes_fuel(category, wet, litres, kmh):
    route = table_router(f"A-B 1 {category}", model="full", wet=wet).route("A", "B")
    assert (round(route.litres, 4), route.driving_minutes) == (litres, pytest.approx(60 / kmh))


def test_the_papers_network(cli):
    trip = ("route", "paper", "--from", "1", "--to", "11", "--load", "0", "--json")
    answer = cli(*trip, "--model", "full").json
    cheapest, shortest = answer["routes"]["cheapest"], answer["routes"]["shortest"]
    assert (cheapest["cost"]["total"], shortest["cost"]["total"]) == (747.07, 1085.10)
    assert (cheapest["litres"], answer["warnings"]) == (6.76, [])
    assert [answer["inputs"]["model"], cli(*trip).json["inputs"]["model"]] == ["full", "paper"]


def test_the_drivers_pay_is_part_of_production():
    paper, full = (table_router("A-B 30 I", model=m).route("A", "B") for m in ("paper", "full"))
    assert full.cost.production == pytest.approx(paper.cost.production + 300 * 0.5)
    assert full.cost.total == pytest.approx(paper.cost.total + 300 * 0.5)


def test_an_engine_that_is_not_given_has_8_kw_a_tonne():
    own = {"price": 1, "fuel_l_per_100km": 30, "empty_t": 4, "payload_t": 6}
    settings = {"vehicles": {"own": own}, "categories": {"I": {"extra_rolling": 0.088}}}
    route = table_router("A-B 1 I", config=settings, vehicle="own", model="full").route("A", "B")
    assert 60 / route.driving_minutes == pytest.approx(3.6 * 0.85 * 80 / (10 * 9.81 * 0.1))


def test_the_option_wins_over_the_setting():
    litres = [
        table_router("A-B 1 V", config={"model": "Full"}, model=model).route("A", "B").litres
        for model in (None, "paper")
    ]
    assert litres == pytest.approx([0.4152, 0.3072], abs=1e-4)


@pytest.mark.parametrize("options", [{"model": "ful"}, {"model": 1}, {"config": {"model": "x"}}])
def test_an_unknown_model_is_refused(options):
    with pytest.raises(georoute.InputError, match="paper or full"):
        table_router("A-B 1 I", **options)


def test_another_currency_needs_the_drivers_pay_only_in_the_full_model():
    assert table_router("A-B 60 I", config=EURO).route("A", "B").cost.production == 0
    with pytest.raises(georoute.InputError, match="driver_per_hour in EUR"):
        table_router("A-B 60 I", config=EURO, model="full")
    paid = table_router("A-B 60 I", config=EURO | {"driver_per_hour": 20}, model="full")
    assert paid.route("A", "B").cost.production == pytest.approx(20)


def test_the_settings_template_does_not_pass_roubles_off_as_the_drivers_euros(cli):
    cli("init")
    text = Path("georoute.toml").read_text("utf-8").replace('"RUB"', '"EUR"')
    tables = "[delay]\ncost = [0, 1]\nminutes = [0, 9]\n[vehicles.kamaz-43502]\nprice = 1\n"
    with pytest.raises(georoute.InputError, match="driver_per_hour"):
        table_router("A-B 1 I", config=write("my.toml", text + tables), model="full")
