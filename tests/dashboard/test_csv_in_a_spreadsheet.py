"""A downloaded table is read as Excel reads it, and a saved one as programs do."""

import base64
import codecs
import csv
import io

import pytest

import rice_dashboard as rd
from rice_dashboard.dashboard import downloads
from rice_dashboard.dashboard.picture import Request
from rice_dashboard.scenario.links import from_link
from rice_dashboard.scenario.scenario import Scenario
from rice_dashboard.tabs.data.settings import RecordSettings

LINK = "u=1,-1&vary=y0&values=2,-2"


def downloaded(request, way="csv"):
    return base64.b64decode(downloads.take_away(request, way)["data"])


def is_formula(cell):
    try:
        float(cell)
    except ValueError:
        return cell.lstrip().startswith(("=", "+", "-", "@"))
    return False


def assert_opens_properly(data):
    assert data.startswith(codecs.BOM_UTF8)
    for separator in ",;\t":  # Which of them Excel takes depends on the country.
        rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig")), delimiter=separator))
        assert {len(row) for row in rows if row[0].startswith("#")} == {1}
        if separator == ",":
            assert [cell for row in rows for cell in row if is_formula(cell)] == []


@pytest.mark.parametrize("link", [LINK, "view=scaling", "view=risk&u=-3", "view=theory"])
def test_the_table_of_a_view_opens_properly_and_its_link_still_holds(link):
    scenario = from_link(link, {})
    data = downloaded(Request(scenario))
    assert_opens_properly(data)
    first_line = data.decode("utf-8-sig").splitlines()[0]
    assert from_link(first_line.partition("/app")[2], {}) == scenario


@pytest.mark.parametrize("way", ["csv", downloads.RECORD_TABLE])
def test_the_tables_of_a_record_open_properly(way):
    settings = RecordSettings(signal_name='=1+1,=2;-3\t"@4', signal_unit="=5,+6")
    assert_opens_properly(downloaded(Request(Scenario(view="data"), record=settings), way))


def test_a_saved_table_has_no_byte_order_mark_and_keeps_its_commas(tmp_path):
    rd.View(LINK, trajectories=100).save(tmp_path / "table.csv")
    first_line = (tmp_path / "table.csv").read_bytes().splitlines()[0]
    assert first_line.startswith(b"# rice-dashboard ")
    assert b"u=1,-1" in first_line
