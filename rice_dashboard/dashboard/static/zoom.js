// Zooms the time axis by the wheel or a pinch, moves it by a drag, and restores it by a double
// click. The plots follow at once, and the server then draws what has come into view.

const ZOOM_PER_WHEEL_PIXEL = 0.002
const PIXELS_PER_WHEEL_LINE = 30
const PINCH_GAIN = 4  // A touchpad reports a pinch as small turns of the wheel, with the Ctrl key.
const WHEEL_REST_MILLISECONDS = 400  // After this, the next turn is a new gesture.
const LEAST_DRAG_PIXELS = 5
const DOUBLE_TAP_PIXELS = 30
const DOUBLE_TAP_MILLISECONDS = 400
const NARROWEST_VIEW = 1e-5  // as a fraction of the time at its end

let localZoom = null  // This is the action and the span that the server has yet to draw.
let grab = null  // This is the axis, and the places of the pointers, when the last came or went.
let wheelTimer = null
let lastTap = null
const pointers = new Map()  // It has the latest event of each pointer that is down on a plot.

function listenToZoom() {
  for (const surface of surfaces) {
    surface.addEventListener("wheel", event => turnWheel(surface, event), {passive: false})
    surface.addEventListener("dblclick", () => endZoom(surface))
    surface.addEventListener("pointerup", event => {
      if (event.pointerType == "touch" && pointers.size == 1 && !grab.hasMoved) {
        noteTap(surface, event)
      }
    })
    surface.addEventListener("pointerdown", event => {
      if (plotOf(surface)?.zoom && event.button == 0 && drag === null) {
        surface.setPointerCapture(event.pointerId)
        pointers.set(event.pointerId, event)
        grabAxis(surface)
      }
    })
    surface.addEventListener("pointermove", event => {
      if (pointers.has(event.pointerId) && plotOf(surface)?.zoom) {
        pointers.set(event.pointerId, event)
        followPointers(surface)
      }
    })
    surface.addEventListener("lostpointercapture", event => {
      if (event.target != surface || !pointers.delete(event.pointerId)) {
        return
      }
      if (pointers.size > 0 && plotOf(surface)) {
        grabAxis(surface)
      } else {
        grab = null
        letGo()
      }
    })
  }
}

function endZoom(surface) {
  if (plotOf(surface)?.zoom) {
    send(plotOf(surface).zoom.action, [])
  }
}

// Not every browser makes a double click of two taps.
function noteTap(surface, tap) {
  const distance = Math.hypot(tap.clientX - lastTap?.clientX, tap.clientY - lastTap?.clientY)
  if (distance < DOUBLE_TAP_PIXELS && tap.timeStamp - lastTap.timeStamp < DOUBLE_TAP_MILLISECONDS) {
    endZoom(surface)
  }
  lastTap = tap
}

function turnWheel(surface, event) {
  const plot = plotOf(surface)
  if (!plot?.zoom || drag !== null || grab !== null) {
    return
  }
  event.preventDefault()
  const pixels = event.deltaMode == WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_WHEEL_LINE
  const gain = event.ctrlKey ? PINCH_GAIN : 1
  const width = Math.exp(clamp(ZOOM_PER_WHEEL_PIXEL * gain * pixels * event.deltaY, -1, 1))
  const fixed = sharesOfPointer(surface, event).x
  const start = fixed * (1 - width) + pixels * event.deltaX / surface.clientWidth

  takeHold()
  zoomTo(plot, drawnAxis(plot, "x"), start, start + width)
  clearTimeout(wheelTimer)
  wheelTimer = setTimeout(() => {
    wheelTimer = null
    letGo()
  }, WHEEL_REST_MILLISECONDS)
}

function sharesOfPointers(surface) {
  return [...pointers.values()].map(event => sharesOfPointer(surface, event).x)
}

function grabAxis(surface) {
  grab = {axis: drawnAxis(plotOf(surface), "x"), shares: sharesOfPointers(surface), hasMoved: false}
}

// The time that was under each finger stays under it.
function followPointers(surface) {
  const shares = sharesOfPointers(surface)
  const least = LEAST_DRAG_PIXELS / surface.clientWidth
  grab.hasMoved ||= shares.some((share, i) => Math.abs(share - grab.shares[i]) > least)
  if (!grab.hasMoved) {
    return
  }
  let width = 1
  if (shares.length > 1) {
    const gap = ([first, second]) => Math.max(Math.abs(second - first), least)
    width = gap(grab.shares) / gap(shares)
  }
  const middle = list => list.reduce((sum, share) => sum + share) / list.length
  const start = middle(grab.shares) - width * middle(shares)
  takeHold()
  zoomTo(plotOf(surface), grab.axis, start, start + width)
}

// Brings the part between two fractions of an axis into view, as far as there are times to show.
function zoomTo(plot, axis, startShare, endShare) {
  let [start, end] = [valueAt(axis, startShare), valueAt(axis, endShare)]
  const {action, first} = plot.zoom
  const last = plot.zoom.last ?? Infinity
  const shift = Math.max(first - start, 0) - Math.max(end - last, 0)
  const span = [Math.max(start + shift, first), Math.min(end + shift, last)]
  const isTooNarrow = !(span[1] - span[0] > NARROWEST_VIEW * Math.abs(span[1]))
  const drawn = drawnAxis(plot, "x")
  const isSame = span.every((time, i) => Math.abs(shareOf(drawn, time) - i) < 1e-6)
  if (isSame || (isTooNarrow && plot.zoom.last === null)) {
    return
  }
  localZoom = {action, span}
  hideReadout()
  showLocalZoom()
  sendMove(action, span)
}

function showLocalZoom() {
  for (const plot of plots.filter(plot => plot.zoom?.action == localZoom.action)) {
    setRange(plot, "x", localZoom.span)
  }
}

// An answer to an earlier move must not pull the axis back. The answer to the last has its way.
function settleZoom() {
  if (localZoom === null) {
    return
  }
  if (isHolding || isBusy()) {
    showLocalZoom()
  } else {
    localZoom = null
    plots.forEach(plot => setRange(plot, "x", plot.x.span))
  }
}
