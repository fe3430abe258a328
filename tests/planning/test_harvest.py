import itertools
import random

import pandas as pd
import pytest

import georoute
from tests.support.brute_force import delay, per_km
from tests.support.maps import Map, table_router

CURVE = {
    "minutes": [0, 15, 30, 40, 50, 60, 70, 80, 90, 100],
    "cost": [0, 0, 20, 50, 80, 130, 200, 300, 390, 500],
}


def round_trip(km, load_t):
    ways = (per_km(0, load_t), per_km(0, 0))
    return sum(km * money + delay(CURVE, km * minutes) for money, minutes in ways)


def plan(roads, fields, elevators, load=4):
    columns = ["name", "capacity", "price"][: len(elevators[0])]
    return table_router(roads, load=load).plan(
        pd.DataFrame(fields, columns=["name", "tonnes"]), pd.DataFrame(elevators, columns=columns)
    )


def test_a_haul_goes_out_loaded_and_back_empty_and_a_part_load_is_a_full_trip():
    (haul,) = plan("F-E 30 I", [("F", 9)], [("E",)]).hauls.itertuples()
    assert (haul.tonnes, haul.trips, haul.km, haul.hours) == pytest.approx((9, 3, 180, 3))
    assert haul.litres == pytest.approx(90 * 0.302 + 90 * 0.25)
    assert (haul.cost, haul.cost_per_tonne) == pytest.approx(
        (3 * round_trip(30, 4), round_trip(30, 4) / 3)
    )


def test_nearest_first_loses():
    roads = "F1-E1 5 I; F1-E2 6 I; F2-E1 7 I"
    result = plan(roads, [("F1", 4), ("F2", 4)], [("E1", 4), ("E2", 4)])
    assert result.hauls[["from", "to"]].values.tolist() == [["F1", "E2"], ["F2", "E1"]]
    habit = round_trip(5, 4) + round_trip(18, 4)
    assert result.saving == pytest.approx(habit - round_trip(6, 4) - round_trip(7, 4))


def test_whole_loads_are_not_lost_to_rounding():
    result = plan("F-E 1 I", [("F", 13.2)], [("E", 13.2)], load=4.4)
    assert (result.hauls.trips.tolist(), len(result.unplaced)) == ([3], 0)


def test_plans_equal_brute_force():
    bound = 0
    for seed in range(120):
        rng = random.Random(seed)
        fields = [(f"F{i}", rng.choice([1.5, 3, 4, 5, 7.5, 8])) for i in range(3)]
        prices = rng.choice([[None] * 3, [rng.uniform(0, 300) for _ in range(3)]])
        elevators = [(f"E{j}", rng.choice([None, 0, 4, 7, 8, 13]), prices[j]) for j in range(3)]
        # Everything hangs off one of two hubs, which are not joined.
        spokes = {name: (rng.choice("GHHH"), rng.randint(1, 30)) for name, *_ in fields + elevators}
        result = plan(
            ";".join(f"{n}-{hub} {km} I" for n, (hub, km) in spokes.items()), fields, elevators
        )

        loads = [
            (name, min(4, t - start)) for name, t in fields for start in range(0, 8, 4) if t > start
        ]
        outcomes = []
        for choice in itertools.product([None, *elevators], repeat=len(loads)):
            sent = [(*load, e) for load, e in zip(loads, choice, strict=True) if e]
            fits = all(e[1] is None or choice.count(e) <= e[1] // 4 for e in elevators)
            if fits and all(spokes[name][0] == spokes[e[0]][0] for name, _, e in sent):
                kept = sum(
                    t * (e[2] or 0) - round_trip(spokes[n][1] + spokes[e[0]][1], 4)
                    for n, t, e in sent
                )
                outcomes.append((sum(t for _, t, _ in sent), kept))
        hauls = result.hauls
        kept = hauls.revenue.fillna(0).sum() - result.total
        assert (hauls.tonnes.sum(), kept) == pytest.approx(max(outcomes)), seed
        assert hauls.tonnes.sum() + result.unplaced.tonnes.sum() == sum(t for _, t in fields), seed
        bound += len(result.unplaced) > 0
    assert 20 < bound < 110


def test_each_way_takes_its_own_legal_route(fork):
    roads = fork("maxweight=10")
    fields = pd.DataFrame([("F", *roads.at("A"), 4.4)], columns=["name", "lat", "lon", "tonnes"])
    result = roads.router().plan(fields, {"E": roads.at("B")})
    assert result.hauls.km[0] == pytest.approx(roads.km("A C B M A"))
    assert roads.router().plan(fields, {"E": roads.at("B")}, via=roads.at("S")).hauls.km[
        0
    ] == pytest.approx(roads.km("A S A C B M A"))


def test_unplaced_grain_has_its_reason_in_every_format():
    roads = Map(A=(0, 0), B=(3, 0), C=(6, 0))
    roads.way("A B")
    roads.way("B C", "oneway=-1")
    rows = [
        ("near", *roads.at("B"), 10),
        ("trapped", *roads.at("C"), 1),
        ("far", *roads.at((0, 7)), 2),
    ]
    fields = pd.DataFrame(rows, columns=["name", "lat", "lon", "tonnes"])
    elevator = pd.DataFrame([("E", *roads.at("A"), 9)], columns=["name", "lat", "lon", "capacity"])
    result = roads.router().plan(fields, elevator)
    assert result.unplaced.tonnes.tolist() == [1.2, 1, 2]
    for reason, word in zip(
        result.unplaced.reason, ("full", "oneway=-1", "7 km away"), strict=True
    ):
        assert word in reason
    result.save("plan.csv")
    assert pd.read_csv("plan.csv").tonnes.sum() == 13


def test_a_plan_that_places_nothing_still_has_every_output(fork):
    roads = fork()
    fields = pd.DataFrame([(roads.text("A"), 5)], columns=["name", "tonnes"])
    result = roads.router().plan(
        fields, pd.DataFrame([(roads.text("B"), 0)], columns=["name", "capacity"])
    )
    for suffix in ("html", "json", "csv", "xlsx", "geojson", "gpkg"):
        result.save(f"plan.{suffix}")
    assert result.summary == "No grain is hauled. 5 t cannot be placed."


def test_prices_are_for_all_or_none_and_a_load_is_needed():
    with pytest.raises(georoute.InputError, match="G has no price"):
        plan("F-E 1 I; F-G 1 I", [("F", 1)], [("E", None, 5), ("G", None, None)])
    with pytest.raises(georoute.InputError, match="load above 0"):
        plan("F-E 1 I", [("F", 1)], [("E",)], load=0)


def test_the_tonnage_on_a_road_is_the_sum_of_the_hauls_that_use_it(fork):
    import geopandas as gpd

    roads = fork()
    rows = [("a", *roads.at((-1, 0)), 10), ("b", *roads.at((0.5, 0)), 3)]
    fields = pd.DataFrame(rows, columns=["name", "lat", "lon", "tonnes"])
    roads.router().plan(fields, [roads.at((3, 0))]).save("plan.gpkg")
    flows = gpd.read_file("plan.gpkg", layer="tonnage").to_crs(32637)
    assert flows.tonnes.tolist() == [10, 13]
    assert flows.length.tolist() == pytest.approx([1500, 2500], rel=0.005)
