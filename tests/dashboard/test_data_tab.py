"""The "Your data" tab, driven in Chromium."""

import io
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect

import rice_dashboard as rd
from rice_dashboard.records.analysis import simulated_record
from rice_dashboard.tabs.data.settings import File, RecordSettings
from rice_dashboard.tabs.data.work import Outcome, RecordWork
from tests.support.driving import alert, assert_fitted, choose, enter, eventually, lines, plot
from tests.support.records import as_csv
from tests.support.visitor import Visitor, aside

NAME = "$$<img src=x onerror=a()>$$"


def upload(page, name, content):
    page.get_by_label("Open a record").set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": content}
    )


def test_a_record_goes_from_a_file_to_a_fitted_process(app):
    page = app("view=data")
    expect(page.get_by_text("Simulated example.", exact=True)).to_be_visible()
    expect(page.get_by_text("Rice’s formula describes this record.")).to_be_visible()
    link = page.url

    process = rd.Process(beta=1, omega0=5, k=3, stationary=True)
    x = simulated_record(process, 0.02, 60_000).x.round(6)
    rows = "".join(f"{20 * i};7;{value}\r\n" for i, value in enumerate(x)).replace(".", ",")
    content = f"A title\r\nZeit (ms);flat;{NAME}\r\n{rows}".encode("utf-16")
    upload(page, "<b>swing.csv", content)  # It is large enough to be sent in several pieces.
    expect(page.get_by_role("row", name="file")).to_contain_text("<b>swing.csv")
    expect(page.get_by_role("row", name="mean step")).to_contain_text("0.02 s")
    expect(page.get_by_role("row", name="signal")).to_contain_text(NAME)
    total = rd.count_crossings(x, x.mean()).total
    expect(page.get_by_text(f"zoom in to mark these {total:,} crossings")).to_be_visible()
    assert "$$" not in plot(page, "record", "model.left[0].axis_label")

    assert_fitted(page)
    page.mouse.move(800, 170)
    for _ in range(4):
        page.mouse.wheel(0, -400)
    expect(page.get_by_text(re.compile(r"^\d+ up$"))).to_be_visible()
    page.get_by_role("button", name="Keep this stretch").click()
    expect(page.get_by_role("textbox", name="From")).not_to_have_value("")
    page.get_by_role("button", name="Whole record").click()
    expect(page.get_by_role("textbox", name="From")).to_have_value("")
    expect(enter(page, "Low-pass", "fast")).to_have_accessible_description(
        re.compile("must be a finite number")
    )
    enter(page, "Low-pass", "1e9")
    expect(alert(page, "The plots are as they were")).to_be_visible()
    expect(page.locator(".bk-Figure:visible")).to_have_count(3)
    enter(page, "Low-pass", "")

    choose(page, "Signal", "1: flat")
    expect(page.get_by_text("'flat' is constant at 7")).to_be_visible()
    choose(page, "Signal", f"2: {NAME}")
    with page.expect_download() as download:
        page.get_by_role("button", name="Table as CSV").click()
    assert f"# mean: {x.mean():.6g}\n" in Path(download.value.path()).read_text(encoding="utf-8")
    assert page.url == link

    page.get_by_role("tab", name="Sampling and waves").click()
    expect(page.get_by_text("Sampled finely enough")).to_be_visible()
    page.get_by_role("tab", name="Fit").click()
    page.get_by_role("button", name="Open this oscillator").click()
    expect(page.get_by_role("textbox", name="ω₀")).to_have_value(re.compile(r"^(4\.9|5\.0)"))
    eventually(page, lambda: lines(page))

    page.get_by_role("tab", name="Your data").click()
    upload(page, "bare.txt", "\n".join(map(str, x[:3000])).encode())
    expect(page.get_by_text("states no step")).to_be_visible()
    enter(page, "dt", "20 ms")
    expect(page.get_by_role("row", name=re.compile("^rows"))).to_contain_text("3,000")
    upload(page, "empty.csv", b"")
    expect(page.get_by_text("The file is empty")).to_be_visible()
    page.get_by_role("button", name="Close the file").click()
    expect(page.get_by_text("Simulated example.", exact=True)).to_be_visible()


@pytest.mark.long
def test_a_file_may_be_dropped_on_any_tab(app):
    page = app("view=risk&trajectories=1000")
    expect(page.get_by_text("The chance that X exceeds")).to_be_visible()
    drop = """text => {
      const dataTransfer = new DataTransfer()
      dataTransfer.items.add(new File([text], "dropped.csv"))
      const drop = new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true})
      return document.body.dispatchEvent(drop)
    }"""
    assert not page.evaluate(
        drop, "".join(f"{i / 10},{np.sin(i / 3)},{np.cos(i / 5)}\n" for i in range(999))
    )
    expect(page.get_by_role("row", name=re.compile("^rows"))).to_contain_text("999")
    choose(page, "Signal", "2: column 2")
    page.get_by_role("tab", name="Fit").click()
    choose(page, "Separator", "semicolon")
    expect(page.get_by_text("A record needs a column of numbers")).to_be_visible()
    choose(page, "Separator", "automatic")
    expect(page.get_by_role("row", name="signal")).to_contain_text("column 2")
    assert plot(page, "record", "model.below[0].axis_label") == "time from the first sample (s)"


def test_a_sheet_and_the_codes_for_a_missing_value_can_be_chosen(server):
    workbook = openpyxl.Workbook()
    workbook.active.title = "long"
    for sheet, rows in (workbook.active, 300), (workbook.create_sheet("<b>short"), 200):
        sheet.append(["time (s)", "x"])
        for row in range(rows):
            sheet.append([row / 10, 0.25 if row % 50 == 7 else np.sin(row / 3)])
    workbook.save(file := io.BytesIO())

    async def check():
        visitor = await Visitor().open(server, "view=data")
        await visitor.upload("two.xlsx", file.getvalue())
        await visitor.sees(r'<td>300</td>(?s:.*)<option value="1">&lt;b&gt;short')
        visitor.act("choose record.sheet", "1")
        await visitor.sees("<td>200</td>")
        visitor.act("type record.missing", "some")
        await visitor.sees("must be auto, none or numbers")
        visitor.act("type record.missing", "0.25")
        await visitor.sees("<td>200, 4 without a value</td>")
        visitor.close()

    aside(check())


def test_advice_is_followed_by_its_button_and_reaches_the_script(server):
    x = simulated_record(samples=10_000).x.copy()
    x[7000:] /= 10

    async def check():
        visitor = await Visitor().open(server, "view=data&part=table")
        await visitor.upload("two  spaces.csv", as_csv(x))
        await visitor.sees("needs a steady record")
        action = re.search(r'data-action="(suggestion Keep [^"]+)"', visitor.shown)[1]
        visitor.act(action)
        await visitor.sees("describes this record")
        assert "suggestion Keep" not in visitor.shown

        visitor.act("share python")
        await visitor.until(lambda: visitor.errands)
        script = visitor.errands[0]["text"]
        assert "rd.read_record('two  spaces.csv')" in script
        assert float(re.search(r"end=([\d.]+)", script)[1]) == pytest.approx(280, abs=10)
        visitor.close()

    aside(check())


def test_only_the_stages_that_a_change_touches_are_done_again():
    content = "".join(f"{i / 10},{np.sin(i)}\n" for i in range(99)).encode()

    def worked(settings, last, content=content):
        work = RecordWork(settings, last, content)
        work.run()
        return work.outcome

    file = File("a.csv")
    first = worked(RecordSettings(file=file), Outcome())
    second = worked(RecordSettings(file=file, start=5), first)
    assert second.reading is first.reading
    assert second.analysis.signal.x.size == 49
    assert worked(RecordSettings(file=File("a.csv", 1)), second, b"none").reading is None
