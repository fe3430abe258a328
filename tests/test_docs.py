"""The commands and examples in the docs, run as written."""

import re
import shlex
from pathlib import Path

import pytest

import georoute
from tests.support.maps import Map, write

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, kind):
    return re.findall(rf"^```{kind}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def pages_with(kind):
    found = [page for page in PAGES if blocks(page, kind)]
    assert found
    return pytest.mark.parametrize("page_path", found, ids=lambda page: page.name)


@pytest.fixture
def kozlovo(server):
    """Overpass, with two of the district's villages on one road."""
    roads = Map(origin=(56.54, 36.0), A=(0, 0), B=(3, 0))
    roads.way("A B")
    roads.node("A", "place=village + name=Тургиново")
    roads.node("B", "place=village + name=Ильинское")
    server.replies = [(200, roads.xml())]


@pytest.mark.parametrize(
    "page_path",
    [page for page in PAGES if any("georoute " in block for block in blocks(page, "sh"))],
    ids=lambda page: page.name,
)
def test_commands(page_path, cli, kozlovo, monkeypatch):
    monkeypatch.setattr("georoute.web.server.Server.run", lambda self: None)
    lines = "".join(blocks(page_path, "sh")).replace("\\\n", "").splitlines()
    for words in (
        shlex.split(line, comments=True) for line in lines if line.startswith("georoute ")
    ):
        outcome = cli(*words[1:], *(["--port", "0"] if words[1] == "serve" else []))
        assert outcome.status == 0, (words, outcome.err)


@pages_with("python")
def test_python(page_path, capsys, monkeypatch):
    import osmnx

    for name in ("useful_tags_way", "useful_tags_node"):
        monkeypatch.setattr(osmnx.settings, name, list(getattr(osmnx.settings, name)))
    exec("\n".join(blocks(page_path, "python")), {})
    assert capsys.readouterr().out


@pages_with("toml settings")
def test_settings(page_path, liechtenstein):
    for text in blocks(page_path, "toml settings"):
        router = georoute.Router(liechtenstein, config=write("my.toml", text))
        assert "my.toml" in router.compare("Balzers", "Schaan").to_html()


@pages_with("toml local")
def test_local_rules(page_path, liechtenstein):
    for local in (
        write("l.toml", *blocks(page_path, "toml local")),
        ROOT / "sample_regions/farm/local.toml",
    ):
        assert georoute.Router(liechtenstein, local=local).roads().warnings == []


@pages_with("toml region")
def test_a_region_file(page_path, kozlovo):
    region = georoute.load_region(write("r.toml", *blocks(page_path, "toml region")))
    assert georoute.Router(region).route("Weighbridge", "Ильинское").km == pytest.approx(
        2.3, abs=0.1
    )


@pytest.mark.parametrize("page_path", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page_path):
    for path, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", page_path.read_text("utf-8")
    ):
        target = page_path.parent / path if path else page_path
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
