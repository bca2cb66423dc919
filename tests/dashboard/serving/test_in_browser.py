"""The patches of BokehJS still fit.

A patch that misses a member of BokehJS writes an error to the console, which fails every test that
opens the page. These tests check that BokehJS also still calls what is patched.
"""

from tests.support.driving import assert_fitted, eventually, settled

PLOT_VIEW = """[...Bokeh.index.all_views()]
  .find(view => view.model.name == "intensity" && view.model.renderers)"""

# This gives the curves their own data again, and notes whether the plot is paused meanwhile.
PAUSED_WHILE_TAKING_DATA = f"""async () => {{
  const plot = {PLOT_VIEW}
  const renderer = [...Bokeh.index.all_views()]
    .find(view => view.plot_view === plot && view.model.data_source?.name == "curves")
  const source = renderer.model.data_source
  const updateData = renderer.update_data
  const notes = {{}}
  let update
  renderer.update_data = function (...given) {{
    update = updateData.apply(this, given)
    notes.during = plot.is_paused
    return update
  }}
  source.setv({{data: {{...source.data}}}}, {{check_eq: false}})
  await plot.ready
  await update
  notes.after = plot.is_paused
  delete renderer.update_data
  return notes
}}"""

COUNT_RESIZES = f"""() => {{
  const plot = {PLOT_VIEW}
  const afterResize = plot.after_resize
  window.resizes = 0
  plot.after_resize = function () {{
    window.resizes += 1
    afterResize.call(this)
  }}
}}"""

IGNORES_CSS = f"""() => {{
  const plot = {PLOT_VIEW}
  plot.el.style.setProperty("--bk-border-fill-color", "red")
  return plot.visuals.border_fill.get_fill_color() == plot.model.border_fill_color
}}"""

LAYOUT_FILLS_ROOM = f"""() => {{
  const {{bbox, layout}} = {PLOT_VIEW}
  return bbox.width > 0 && layout.bbox.width == bbox.width && layout.bbox.height == bbox.height
}}"""


def mend(name):
    return f"BokehJS has changed. Mend {name} in bokehjs_patches.js, or remove it if it can go."


def test_bokehjs_still_goes_through_what_is_patched(app):
    page = app("trajectories=1000")
    settled(page)

    paused = page.evaluate(PAUSED_WHILE_TAKING_DATA)
    assert paused == {"during": True, "after": False}, mend("paintOnlyWholeData")

    assert page.evaluate(IGNORES_CSS), mend("skipCssLookups")

    page.evaluate(COUNT_RESIZES)
    figure = page.locator(".bk-Figure").first
    width = figure.bounding_box()["width"]
    page.set_viewport_size({"width": 1200, "height": 700})
    eventually(page, lambda: figure.bounding_box()["width"] < width)
    assert_fitted(page)
    assert page.evaluate("window.resizes") > 0, mend("refitResizedPlots")
    assert page.evaluate(LAYOUT_FILLS_ROOM), mend("refitResizedPlots")

    stops = page.locator('.bk-Canvas [tabindex="0"]')
    page.keyboard.press("Tab")
    assert page.locator(".bk-Canvas").count() > 0, mend("keepTabKeyOffCanvases")
    assert stops.count() == 0, mend("keepTabKeyOffCanvases")
