// Dragging a level or the start. The sliders do the same for the keyboard and for screen readers.

// A dragged value is rounded to a power of ten, of which its axis has at least so many.
const LEAST_STEPS_ON_AN_AXIS = 50

let drag = null  // While a handle is in the hand, this is what is known of the drag.

function listenToHandles() {
  for (const surface of surfaces) {
    surface.addEventListener("pointerdown", event => {
      if (event.target.closest(".handle") && event.button == 0 && drag === null) {
        takeHandle(surface, event)
      }
    })
    surface.addEventListener("pointermove", event => {
      if (drag?.pointer == event.pointerId) {
        moveHandle(surface, event)
      }
    })
    surface.addEventListener("lostpointercapture", event => {
      if (drag?.pointer == event.pointerId && event.target == surface) {
        drag = null
        surface.classList.remove("dragging")
        letGo()
      }
    })
  }
}

function showHandles(plot) {
  const html = plot.handles.map(handle => {
    const shape = handle.across === null ? "line" : "point"
    return `<div class="handle ${shape} along-${handle.along}"><b></b></div>`
  }).join("")
  const holder = surfaceOf(plot).querySelector(".handles")
  if (holder.dataset.html != html) {
    holder.innerHTML = holder.dataset.html = html
  }
  plot.handles.forEach((handle, i) => {
    const knob = holder.children[i].firstChild
    if (knob.textContent != handle.name) {
      knob.textContent = handle.name
    }
  })
}

// A level beyond the axis waits at its end, from where it can be fetched.
function placeHandles(plot) {
  const elements = surfaceOf(plot).querySelector(".handles").children
  plot.handles.forEach((handle, i) => {
    const isInHand = drag?.handle.action == handle.action && drag.place == plot.place
    const position = isInHand ? drag.position : handle.position
    const along = clamp(shareOf(drawnAxis(plot, handle.along), position), 0, 1)
    const across = handle.across === null ? 0 : shareOf(drawnAxis(plot, "x"), handle.across)
    const [x, y] = handle.along == "x" ? [along, 0] : [across, along]
    const style = `left: ${100 * x}%; bottom: ${100 * y}%`
    if (elements[i].getAttribute("style") != style) {
      elements[i].setAttribute("style", style)
      elements[i].hidden = !(0 <= x && x <= 1)
    }
  })
}

function takeHandle(surface, event) {
  const plot = plotOf(surface)
  const element = event.target.closest(".handle")
  const handle = plot.handles[[...element.parentElement.children].indexOf(element)]
  const axis = plot[handle.along]
  const share = clamp(shareOf(axis, handle.position), 0, 1)
  drag = {
    pointer: event.pointerId,
    place: plot.place,
    handle,
    axis,
    position: handle.position,
    grip: sharesOfPointer(surface, event)[handle.along] - share,  // It must not jump when taken.
  }
  surface.setPointerCapture(event.pointerId)
  surface.classList.add("dragging")
  hideReadout()
  takeHold()
}

function moveHandle(surface, event) {
  const {handle, axis, grip} = drag
  const share = clamp(sharesOfPointer(surface, event)[handle.along] - grip, 0, 1)
  const reach = (axis.span[1] - axis.span[0]) / handle.factor
  const power = Math.floor(Math.log10(reach / LEAST_STEPS_ON_AN_AXIS))
  const steps = Math.round((valueAt(axis, share) - handle.offset) / handle.factor / 10 ** power)
  const value = Number(`${steps}e${power}`)
  const position = handle.offset + handle.factor * value
  if (position != drag.position) {
    drag.position = position
    sendMove(handle.action, value)
    if (plotOf(surface)) {
      placeHandles(plotOf(surface))
    }
  }
}
