import pytest

import georoute
from georoute._files import bundled

SAMPLE = bundled("sample_regions") / "liechtenstein.osm.pbf"
BOX = "9.49,47.12,9.54,47.18"


@pytest.fixture
def as_if_large(monkeypatch, tmp_path):
    def switch():
        monkeypatch.setattr("georoute.map_sources.osm_file.LARGE_MB", 0)
        monkeypatch.setattr("georoute.map_sources.osm_file._MARGIN_KM", 0.5)
        monkeypatch.setattr("georoute.map_sources.node_listing._BLOCK_BYTES", 100_000)
        monkeypatch.setenv("GEOROUTE_CACHE", str(tmp_path / "another cache"))

    return switch


def answers():
    router = georoute.Router(georoute.load_region(SAMPLE, bbox=BOX), date="2027-07-14")
    return router.roads().to_dict(), router.compare("Vaduz", "Schaan").to_dict()


def test_a_large_file_is_clipped_to_the_same_roads_and_places(as_if_large):
    usual = answers()
    as_if_large()
    assert answers() == usual


def test_a_box_that_misses_a_large_file_is_bad_input(as_if_large):
    as_if_large()
    with pytest.raises(georoute.InputError, match="no roads in the box"):
        georoute.load_region(SAMPLE, bbox="47.12,9.49,47.18,9.54")
