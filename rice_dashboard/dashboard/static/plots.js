// Keeps a transparent surface over the frame of each plot. It takes the pointer for handles.js,
// zoom.js and readout.js. parts/gestures.py describes the plots.

const REFIT_MILLISECONDS = 450

const surfaces = [...document.querySelectorAll(".surface")]
const watchedFigures = new WeakSet()

let plots = []  // as the server describes them
let areAxesHeld = false
let refitRequest

function surfaceOf(plot) {
  return surfaces.find(surface => surface.dataset.place == plot.place)
}

function plotOf(surface) {
  return plots.find(plot => plot.place == surface?.dataset.place)
}

function figureOf(plot) {
  return Bokeh.documents[0].roots().find(root => root.name == `place${plot.place}`).children[0]
}

// Gives the fraction of an axis at which a value lies. `valueAt` is its inverse.
function shareOf(axis, value) {
  const [start, end] = axis.span
  if (axis.log) {
    return Math.log(value / start) / Math.log(end / start)
  }
  return (value - start) / (end - start)
}

function valueAt(axis, share) {
  const [start, end] = axis.span
  return axis.log ? start * (end / start) ** share : start + (end - start) * share
}

// Gives the pointer's place as a fraction of each axis.
function sharesOfPointer(surface, event) {
  const box = surface.getBoundingClientRect()
  return {x: (event.clientX - box.left) / box.width, y: (box.bottom - event.clientY) / box.height}
}

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high)
}

function setRange(plot, side, span) {
  const [start, end] = span.map(value => value / plot[side].scale)
  figureOf(plot)?.[`${side}_range`].setv({start, end})
}

function showPlots(description) {
  const earlier = plots
  const isRefitted = areAxesHeld && !description.are_held
  plots = description.plots
  areAxesHeld = description.are_held
  cancelAnimationFrame(refitRequest)
  for (const plot of plots) {
    setRange(plot, "x", plot.x.span)
    setRange(plot, "y", plot.y.span)
    showHandles(plot)
    surfaceOf(plot).classList.toggle("zoomable", Boolean(plot.zoom))
  }
  if (isRefitted && !matchMedia("(prefers-reduced-motion)").matches) {
    refitCalmly(earlier)
  }
}

// After a drag, each axis glides from where it was held to where it now fits.
function refitCalmly(earlier) {
  const glides = []
  for (const plot of plots) {
    const before = earlier.find(other => other.place == plot.place && other.name == plot.name)
    if (!before) {
      continue
    }
    for (const side of ["x", "y"]) {
      const [from, to] = [before[side], plot[side]]
      const isZoomed = side == "x" && plot.zoom && localZoom
      if (from.log == to.log && String(from.span) != String(to.span) && !isZoomed) {
        glides.push({plot, side, from})
      }
    }
  }
  let startTime
  function advance(time) {
    startTime ??= time
    const done = Math.min((time - startTime) / REFIT_MILLISECONDS, 1)
    glideTo(glides, done * done * (3 - 2 * done))  // This starts and ends gently.
    if (done < 1) {
      refitRequest = requestAnimationFrame(advance)
    }
  }
  if (glides.length > 0) {
    glideTo(glides, 0)
    refitRequest = requestAnimationFrame(advance)
  }
}

function glideTo(glides, fraction) {
  for (const {plot, side, from} of glides) {
    const {span, log} = plot[side]
    const between = span.map((end, i) => valueAt({span: [from.span[i], end], log}, fraction))
    setRange(plot, side, fraction < 1 ? between : span)
  }
}

// Gives an axis as it is drawn at this moment, which during a zoom or a glide is not the server's.
function drawnAxis(plot, side) {
  const {start, end} = figureOf(plot)[`${side}_range`]
  return {...plot[side], span: [start * plot[side].scale, end * plot[side].scale]}
}

// The surface follows its frame whenever BokehJS has painted the plot.
function watchFrames() {
  for (const plot of plots) {
    const figure = figureOf(plot)
    const surface = surfaceOf(plot)
    if (figure && !watchedFigures.has(figure)) {
      watchedFigures.add(figure)
      afterEachPaint(figure, frame => fitSurface(surface, frame))
    }
  }
}

function fitSurface(surface, {left, top, width, height}) {
  const style = `left: ${left}px; top: ${top}px; width: ${width}px; height: ${height}px`
  if (surface.getAttribute("style") != style) {
    surface.setAttribute("style", style)
  }
  if (plotOf(surface)) {
    placeHandles(plotOf(surface))
  }
}
