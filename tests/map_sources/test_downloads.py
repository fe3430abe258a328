import json
from pathlib import Path

import pytest

import georoute
from tests.support.maps import Map
from tests.support.servers import CUT

BOX = "35.9,55.9,36.1,56.1"
BUSY = (429, "<html>rate limited</html>")


@pytest.fixture
def good(fork):
    meta = '<osm version="0.6"><meta osm_base="2026-03-04T05:06:07Z"/>'
    return 200, fork().xml().replace('<osm version="0.6">', meta)


def test_a_good_reply_is_used_and_a_second_run_asks_nothing(server, good):
    server.replies = [good]
    for _ in range(2):
        region = georoute.load_region(bbox=BOX)
        assert (region.data_date, len(region.to_osmnx())) == ("2026-03-04", 4)
    (request,) = server.requests
    assert "[bbox:55.9,35.9,56.1,36.1]" in request
    assert server.agents[0].startswith("georoute/")
    georoute.load_region(bbox=BOX, refresh=True)
    assert len(server.requests) == 2


@pytest.mark.parametrize("status", [429, 504, CUT])
def test_a_passing_failure_is_tried_again(server, good, status):
    server.replies = [(status, good[1]), good]
    assert georoute.load_region(bbox=BOX).data_date == "2026-03-04"
    assert len(server.requests) == 2


@pytest.mark.parametrize(
    ("spoil", "cause", "attempts"),
    [
        (lambda xml: BUSY, "429", 4),
        (
            lambda xml: (200, xml.replace("</osm>", "<remark>timed out</remark></osm>")),
            "timed out",
            4,
        ),
        (lambda xml: (CUT, xml), "broke off", 4),
        (lambda xml: (200, xml[:-50]), "cut short", 4),
        (lambda xml: (200, "<html>Sign in</html>"), "other than OpenStreetMap", 4),
        (lambda xml: (403, "no"), "403", 1),
    ],
)
def test_a_lasting_failure_gives_up_and_caches_nothing(
    server, good, cache, cli, spoil, cause, attempts
):
    server.replies = [spoil(good[1])]
    outcome = cli("roads", "--bbox", BOX)
    assert (outcome.status, len(server.requests)) == (1, attempts)
    assert cause in outcome.err.splitlines()[-2]
    assert ".osm.pbf" in outcome.err.splitlines()[-1]
    assert not list(cache.rglob("*.*")) + list(Path().iterdir())


def test_a_failed_refresh_keeps_the_old_download(server, good):
    server.replies = [good, BUSY]
    georoute.load_region(bbox=BOX)
    with pytest.raises(georoute.DownloadError):
        georoute.load_region(bbox=BOX, refresh=True)
    assert georoute.load_region(bbox=BOX).data_date == "2026-03-04"


def test_a_damaged_download_is_fetched_again(server, good, cache):
    server.replies = [good]
    georoute.load_region(bbox=BOX)
    (tile,) = (cache / "downloads").iterdir()
    tile.write_bytes(tile.read_bytes()[:-9])
    georoute.load_region(bbox=BOX)
    assert len(server.requests) == 2


def test_no_network_is_said_in_words(server):
    server.__exit__()
    with pytest.raises(georoute.DownloadError, match="cannot be reached"):
        georoute.load_region(bbox=BOX)


def test_a_large_box_comes_in_tiles_and_shared_ways_count_once(server, good, fork):
    server.replies = [good]
    roads = georoute.Router(georoute.load_region(bbox="35,55.5,37,56.5")).roads()
    assert len(set(server.requests)) == 4
    assert roads.to_dict()["km"] == fork().router().roads().to_dict()["km"]


def test_an_absurd_box_is_refused_before_any_request(server):
    with pytest.raises(georoute.InputError, match="too large"):
        georoute.load_region(bbox="20,40,60,60")
    assert server.requests == []


def test_an_area_with_no_roads_gets_the_swap_hint_and_is_not_kept(server, cache):
    server.replies = [(200, Map().xml())]
    with pytest.raises(georoute.InputError, match=r"no roads.*did you mean 35.9,55.9"):
        georoute.load_region(bbox="55.9,35.9,56.1,36.1")
    assert not list(cache.rglob("*.*"))


@pytest.mark.parametrize(
    ("sample", "box"),
    [("kozlovo", "56.457,35.938,56.594,36.261"), ("volosovo", "59.2,28.87,59.7,29.92")],
)
def test_a_district_sample_downloads_its_box(server, good, sample, box):
    server.replies = [good]
    georoute.load_region(sample)
    assert f"[bbox:{box}]" in server.requests[0]


def test_with_no_region_a_box_round_the_points_is_downloaded(server, good, fork, cli):
    server.replies = [good]
    roads = fork()
    record = cli("route", "--from", roads.text("S"), "--to", roads.text("Z"), "--json").json
    assert record["routes"]["cheapest"]["km"] == pytest.approx(roads.km("S Z"), abs=0.001)
    assert "[bbox:55.94,35.88,56.06,36.16]" in server.requests[0]


def found(geometry):
    place = {"lat": "56", "lon": "36", "boundingbox": ["55.9", "56.1", "35.9", "36.1"]}
    return 200, json.dumps(
        [place | {"display_name": "Somewhere", "importance": 1, "geojson": geometry}]
    )


def test_a_place_is_geocoded_once_and_nothing_is_left_in_the_folder(server, good):
    ring = [[35.9, 55.9], [36.1, 55.9], [36.1, 56.1], [35.9, 55.9]]
    server.replies = [BUSY, found({"type": "Polygon", "coordinates": [ring]}), good]
    assert [georoute.load_region(place="somewhere").name for _ in range(2)] == ["Somewhere"] * 2
    assert len(server.requests) == 3
    assert "[bbox:55.9,35.9,56.1,36.1]" in server.requests[2]
    assert not list(Path().iterdir())


def test_a_place_with_no_outline_gets_a_box_round_it(server, good):
    point = found({"type": "Point", "coordinates": [36, 56]})
    server.replies = [point, point, good]
    georoute.load_region(place="hamlet")
    assert "[bbox:55.91" in server.requests[-1]


def test_a_busy_geocoder_is_not_tried_for_ever(server):
    server.replies = [BUSY]
    with pytest.raises(georoute.DownloadError, match="429"):
        georoute.load_region(place="somewhere")
    assert len(server.requests) == 4


def test_an_unknown_place_is_bad_input(server):
    server.replies = [(200, "[]")]
    with pytest.raises(georoute.InputError, match="No place is called 'nowhere'"):
        georoute.load_region(place="nowhere")
