"""Taking a view away through the Share menu, driven in Chromium."""

import io
import re
import xml.etree.ElementTree as ET

import numpy as np
import pandas as pd
from PIL import Image
from playwright.sync_api import expect

from tests.support.driving import (
    enter,
    eventually,
    lines,
    pick,
    settled,
    unfold,
)


def downloaded(page, item):
    with page.expect_download() as download:
        pick(page, "Share", item)
    return download.value.suggested_filename, download.value.path().read_bytes()


def copied(page, item):
    """The clipboard, once the page has said that it copied to it."""
    # The message goes again after a moment, so it is noted as it appears.
    page.locator(".toast").evaluate("""toast => {
      window.said = []
      new MutationObserver(() => said.push(toast.textContent)).observe(toast, {childList: true})
    }""")
    pick(page, "Share", item)
    message = "The link is copied." if "link" in item else "The script is copied."
    eventually(page, lambda: message in page.evaluate("said"))
    return page.evaluate("(window.board ?? navigator.clipboard).readText()")


def test_a_view_is_taken_away_as_a_link_a_script_a_table_and_pictures(app, capsys):
    page = app("trajectories=3000&seed=5")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    settled(page)
    assert copied(page, "Copy the link") == page.url
    drawn = np.nan_to_num(lines(page, "estimates")["u = 2.5 ▲"][1])
    # Over plain HTTP a page has no clipboard object.
    page.evaluate("window.board = navigator.clipboard; delete Navigator.prototype.clipboard")
    names = {}
    exec(copied(page, "Copy as Python"), names)
    assert names["run"].intensity.up[0].tolist() == drawn.tolist()
    for number in re.findall(r"(?:rate |: )([\d.]+)", capsys.readouterr().out):
        expect(page.get_by_role("cell", name=number)).to_be_visible()

    name, data = downloaded(page, "CSV")
    assert name == "rice-crossings.csv"
    assert re.fullmatch(
        rf"# rice-dashboard [\d.]+: /app\?{re.escape(page.url.split('?')[1])}",
        data.decode("utf-8-sig").split("\n")[0],
    )
    table = pd.read_csv(
        io.BytesIO(data), comment="#", converters={"y": lambda cell: float(cell or "nan")}
    )
    rows = table.query("plot == 'intensity' and series == 'u = 2.5 ▲' and kind == 'simulated'")
    assert rows.y.tolist() == drawn.tolist()
    assert "seed=5" in ET.fromstring(downloaded(page, "SVG")[1]).findtext(".//{*}description")
    assert Image.open(io.BytesIO(downloaded(page, "PNG")[1])).width > 1500

    unfold(page, "Simulation settings")
    enter(page, "Trajectories", "1e9")
    expect(page.get_by_text(re.compile(r"^[1-9][\d,]* of 1,000,000,000"))).to_be_visible()
    assert re.search(
        rb"\n# partial: [1-9]\d* of 1000000000 trajectories\n", downloaded(page, "CSV")[1]
    )


def test_a_record_is_taken_away_with_its_names_as_text(app, tmp_path, monkeypatch, capsys):
    t = np.arange(3000) / 20
    path = tmp_path / "-it's =1+1,.csv"
    signal = np.sin(t) + t / 100 + np.random.default_rng(0).normal(0, 0.01, t.size)
    path.write_text(
        't,"$\\oops$,=1+1"\n' + "".join(f"{a},{b}\n" for a, b in zip(t, signal, strict=True))
    )
    page = app("view=data")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_label("Open a record").set_input_files(path)
    expect(page.get_by_text("3,000").first).to_be_visible()
    before = lines(page, "estimates", "rates")["counted"]
    page.get_by_label("linear trend").click()
    eventually(
        page, lambda: not np.array_equal(lines(page, "estimates", "rates")["counted"], before)
    )
    assert b",=" not in downloaded(page, "CSV")[1]
    assert downloaded(page, "PNG")[1].startswith(b"\x89PNG")
    monkeypatch.chdir(tmp_path)
    exec(copied(page, "Copy as Python"), {})
    level = lines(page, "estimates", "rates")["counted"][0, 0]
    assert f"{level:.6g}".replace("-", "−") in capsys.readouterr().out.replace("-", "−")
