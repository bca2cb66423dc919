// Every use that the page makes of a private or undocumented part of BokehJS. start.js
// calls patchBokehJS. A patch that no longer fits says so in the console,
// and tests/dashboard/serving/test_in_browser.py checks the effect of each.

function patchBokehJS(bokehDocument) {
  const patches = [paintOnlyWholeData, refitResizedPlots, keepTabKeyOffCanvases, skipCssLookups]
  for (const patch of patches) {
    try {
      patch(bokehDocument)
    } catch (error) {
      // The page works without a patch, only worse, so the others are still applied.
      console.error(`The patch ${patch.name} does not fit this BokehJS.`, error)
    }
  }
}

// Gives the prototype of the views that draw one kind of model, if it has all of these members.
function viewPrototype(bokehDocument, modelName, members) {
  const prototype = bokehDocument.resolver.get(modelName).prototype.default_view.prototype
  for (const member of members) {
    if (!(member in prototype)) {
      throw new Error(`The view of a ${modelName} has no ${member}.`)
    }
  }
  return prototype
}

function viewsOf(prototype) {
  return [...Bokeh.index.all_views()].filter(view => prototype.isPrototypeOf(view))
}

// Calls a function with the frame of a plot, in pixels, whenever that plot has been painted.
// BokehJS builds a plot's view some time after it gets the model, and tells nobody.
function afterEachPaint(figure, tell) {
  const view = Bokeh.index.find_one(figure)
  if (!view?.frame) {
    requestAnimationFrame(() => afterEachPaint(figure, tell))
    return
  }
  view.repainted.connect(() => tell(view.frame.bbox))
  tell(view.frame.bbox)
}

// BokehJS takes in new data in several steps, and fails if a change of layout makes it paint
// between them. So a plot is paused until the last step is done.
function paintOnlyWholeData(bokehDocument) {
  viewPrototype(bokehDocument, "Plot", ["pause", "unpause"])
  const renderer = viewPrototype(bokehDocument, "GlyphRenderer", ["update_data", "plot_view"])
  const updateData = renderer.update_data
  renderer.update_data = function (...given) {
    this.plot_view.pause()
    return updateData.apply(this, given).finally(() => this.plot_view.unpause())
  }
}

// A container may note a plot's new size without laying the plot out. The plot then sees no
// change, and overflows. So after each change of size, its layout is compared with its room.
function refitResizedPlots(bokehDocument) {
  const members = ["after_resize", "bbox", "compute_layout", "is_displayed"]
  const plot = viewPrototype(bokehDocument, "Plot", members)
  const afterResize = plot.after_resize
  plot.after_resize = function () {
    afterResize.call(this)
    refit(this)
  }
  viewsOf(plot).forEach(refit)
}

function refit(plotView) {
  const room = plotView.bbox
  const used = plotView.layout?.bbox  // A plot has no layout until it is first drawn.
  if (!used || !plotView.is_displayed) {
    return
  }
  if (room.width != used.width || room.height != used.height) {
    plotView.compute_layout()
  }
}

// The Tab key would stop at each plot's canvas, which has no name, as well as at its summary.
// Plots come and go, so they are looked for at each press.
function keepTabKeyOffCanvases(bokehDocument) {
  const canvas = viewPrototype(bokehDocument, "Canvas", [])
  addEventListener("keydown", event => {
    if (event.key == "Tab") {
      for (const canvasView of viewsOf(canvas)) {
        canvasView.events_el.tabIndex = -1
      }
    }
  })
}

// For each colour and width that it paints, BokehJS first asks the browser whether a CSS variable
// overrides it. That is a third of the time of a frame, and the page sets no such variable.
function skipCssLookups() {
  const {VisualProperties} = Bokeh.require("core/visuals/visual")
  if (!("_get_css_value" in VisualProperties.prototype)) {
    throw new Error("VisualProperties has no _get_css_value.")
  }
  VisualProperties.prototype._get_css_value = () => ""
}
