"""An engineer's question, and a spectrum from a table or a record, driven in Chromium."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.driving import choose, enter, eventually, lines, press, value_in_address

PASTE = """(box, text) => {
  const clipboardData = new DataTransfer()
  clipboardData.setData("text", text)
  box.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}))
}"""


def test_an_engineer_gets_her_answer_in_her_own_words(app):
    page = app("view=risk&trajectories=100")
    press(page, "Enter it by Hz, damping and rms")
    typed = {"f₀": "2 Hz", "damping ratio": "2%", "rms": "10 mm", "u  level": "45 mm"}
    for name, text in (typed | {"duration": "1 h", "Target chance": "0.1%"}).items():
        enter(page, name, text)
    answer = r"exceeds 45 mm within 1 h is 1[78]\.\d% ± 0\.\d%\. A level of 56\.2 mm"
    expect(page.get_by_text(re.compile(answer))).to_be_visible()
    expect(page.get_by_role("textbox", name="duration")).to_have_value("1 h")


@pytest.mark.long
def test_a_table_can_be_pasted_or_dropped_and_a_record_gives_one(app, tmp_path):
    page = app("trajectories=100")
    choose(page, "Process", "Any spectrum")
    choose(page, "Spectrum", "The NAVMAT vibration test")
    expect(page.locator(".derived")).to_contain_text("6.058 g")
    box = page.get_by_role("textbox", name="Rows of frequency")
    box.evaluate(PASTE, "Hz\tg^2/Hz\n10\t0.1\n100\t0.1\n")
    expect(page.locator(".derived")).to_contain_text("σₓ = 3 g")
    expect(box).to_have_value("10  0.1\n100  0.1")
    eventually(page, lambda: value_in_address(page, "table") == "10:0.1,100:0.1")

    box.fill("10 0.1\n10 0.2")
    box.blur()
    expect(box).to_have_accessible_description(re.compile("cannot be repeated"))
    path = tmp_path / "table.csv"
    path.write_text("f (Hz),PSD (dB)\n1,0\n5,0\n")
    page.get_by_label("Open a table").set_input_files(path)
    expect(page.locator(".derived")).to_contain_text("σₓ = 2 ")
    expect(page.locator("#sidebar").get_by_role("status")).to_contain_text("decibel")

    page.get_by_role("tab", name="Your data").click()
    press(page, "Open its spectrum in Risk")
    expect(page.get_by_text("This is the spectrum of your record")).to_be_visible()
    expect(page.get_by_text(re.compile(r"The chance that X exceeds .* ± "))).to_be_visible()
    assert "Vanmarcke" in lines(page, chart="exceedance")
