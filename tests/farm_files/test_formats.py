"""Formats beyond CSV and XLSX, and files that would send GDAL elsewhere."""

import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import pytest
import shapely

import georoute
from tests.support.farm import elevators, fields, tonnes, warnings
from tests.support.maps import write

CLEAN = {"Поле 1": 120, "Луг": 80}
OTHER_FILE = (
    '<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>a.geojson</SrcDataSource>'
    "</OGRVRTLayer></OGRVRTDataSource>"
)
ODS = """<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
 xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0">
<office:body><office:spreadsheet><table:table table:name="S">{}</table:table>
</office:spreadsheet></office:body></office:document-content>"""


def layer():
    shapes = [shapely.box(36, 56, 36.01, 56.01), shapely.box(37, 56, 37.01, 56.01)]
    return gpd.GeoDataFrame(
        {"name": list(CLEAN), "tonnes": [120.0, 80.0]}, geometry=shapes, crs=4326
    )


def ods(*rows):
    def cell(value):
        kind = f'"float" office:value="{value[0]}"' if isinstance(value, tuple) else '"string"'
        shown = value[1] if isinstance(value, tuple) else value
        text = f"<text:p>{shown}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    body = "".join(
        f"<table:table-row {extra}>{''.join(map(cell, row))}</table:table-row>"
        for extra, *row in rows
    )
    with zipfile.ZipFile("a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", ODS.format(body))
    return "a.ods"


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.fgb", {"SPATIAL_INDEX": "NO"}),
        ("a.gml", {}),
        ("a.geojsonl", {}),
        ("a.gdb", {"driver": "OpenFileGDB"}),
        ("a.tab", {"driver": "MapInfo File", "ENCODING": "CP1251"}),
        ("a.mif", {"driver": "MapInfo File", "ENCODING": "CP1251"}),
    ],
)
def test_vector_formats(name, options):
    layer().to_file(name, **options)
    found = fields(name)
    assert tonnes(found) == CLEAN
    assert found.sites[0].location.bounds == pytest.approx((36, 56, 36.01, 56.01))


def test_a_dos_text_table():
    Path("a.csv").write_bytes("Поле;Тонн\nПоле 1;120\nЛуг;80".encode("cp866"))
    assert tonnes(fields("a.csv")) == CLEAN


def test_an_ods_with_units_in_its_format_and_a_hidden_row():
    hidden = 'table:visibility="filter"'
    found = fields(
        ods(("", "Поле", "Вес"), ("", "Поле 1", (1200, "1 200 ц")), (hidden, "Луг", (800, "800 ц")))
    )
    assert tonnes(found) == CLEAN
    assert "1 hidden row is read like the rest: row 3" in warnings(found)


def test_an_ods_that_repeats_its_rows_past_the_limit_is_refused():
    with pytest.raises(georoute.InputError, match="spans over 20,000,000 cells"):
        fields(ods(("", "name", "t"), ('table:number-rows-repeated="99000000"', "A", (1, "1"))))


def test_a_geodatabase_past_the_limit_is_refused(monkeypatch):
    layer().to_file("a.gdb", driver="OpenFileGDB")
    monkeypatch.setattr("georoute.farm_files.archives.UNPACKED_LIMIT_MB", 0)
    with pytest.raises(georoute.InputError, match="is over 0 MB"):
        fields("a.gdb")


def test_the_layers_of_one_geopackage_are_told_apart_by_their_role():
    layer().to_file("a.gpkg", layer="fields")
    layer().drop(columns="tonnes")[:1].to_file("a.gpkg", layer="stores")
    assert (len(fields("a.gpkg").sites), len(elevators("a.gpkg").sites)) == (2, 1)


def test_task_data_in_several_files_with_a_hole_and_a_crop():
    def ring(kind, *box):
        points = "".join(
            f'<PNT A="2" C="{y}" D="{x}"/>' for x, y in shapely.box(*box).exterior.coords
        )
        return f'<LSG A="{kind}">{points}</LSG>'

    write(
        "TASKDATA.XML",
        '<ISO11783_TaskData><CTP A="CTP1" B="Rye"/><XFR A="PFD00001" B="1"/></ISO11783_TaskData>',
    )
    boundary = f'<PLN A="1">{ring(1, 0, 0, 3, 3)}{ring(2, 1, 1, 2, 2)}</PLN>'
    write("PFD00001.XML", f'<XFC><PFD A="PFD1" C="Top" D="20000" G="CTP1">{boundary}</PFD></XFC>')
    (site,) = fields("TASKDATA.XML", yield_t_per_ha=3).sites
    assert (site.name, site.tonnes, site.lots[0].crop.name, site.location.area) == (
        "Top",
        6,
        "Rye",
        8,
    )


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *(
            (f"b{suffix}", OTHER_FILE)
            for suffix in (".vrt", ".shp", ".tab", ".mif", ".fgb", ".gml", ".xml")
        ),
        ("b.kml", f"<!-- kml -->{OTHER_FILE}"),
        ("b.kml", '<!DOCTYPE kml [<!ENTITY a SYSTEM "a.geojson">]><kml>&a;</kml>'),
        (
            "b.json",
            '{"type": "gdal_streamed_alg", "command_line": "gdal vector pipeline read a.geojson"}',
        ),
        (
            "b.geojson",
            '{"type": "FeatureCollection", "features": [], '
            '"crs": {"type": "link", "properties": {"href": "a.prj"}}}',
        ),
        ("b.tab", '!table\nOpen Table "a" Hide\nCreate View b As Select * From a'),
    ],
)
def test_a_file_that_names_another_is_refused(name, text):
    layer().to_file("a.geojson")
    with pytest.raises(georoute.InputError, match=r"points to another|is not"):
        fields(write(name, text))


def test_a_geopackage_with_a_table_from_elsewhere_is_refused():
    layer().to_file("a.gpkg")
    with closing(sqlite3.connect("a.gpkg")) as database, database:
        database.execute("CREATE VIEW other AS SELECT ogr_datasource_load_layers('b.gpkg')")
    with pytest.raises(georoute.InputError, match="points to another"):
        fields("a.gpkg")
