// Shows the line of help of whatever the visitor points at, reaches by keyboard, or taps. The line
// is the element's aria-description, which a screen reader reads by itself.

const HELP_DELAY_MILLISECONDS = 350
const HELP_GAP_PIXELS = 6

const helpElement = document.getElementById("help")

let helpTimer

function listenForHelp() {
  addEventListener("pointerover", event => {
    if (event.pointerType != "touch" && event.buttons == 0) {
      hideHelp()
      helpTimer = setTimeout(showHelp, HELP_DELAY_MILLISECONDS, event.target)
    }
  })
  addEventListener("focusin", event => {
    // A box gets a visible focus from a click too, but the pointer has had its help by then.
    if (event.target.matches(":focus-visible:not(:hover)")) {
      showHelp(event.target)
    }
  })
  addEventListener("pointerup", event => {
    const isTap = event.pointerType == "touch" && !event.target.closest("button, input[type=range]")
    if (isTap) {
      showHelp(event.target)
    }
  })
  for (const name of ["pointerdown", "keydown", "scroll"]) {
    addEventListener(name, hideHelp, {capture: true})
  }
  document.documentElement.addEventListener("pointerleave", event => {
    if (event.pointerType != "touch") {
      hideHelp()
    }
  })
}

function hideHelp() {
  clearTimeout(helpTimer)
  helpElement.hidden = true
}

// It stands below its control, or else above it, and never outside the window.
function showHelp(target) {
  const explained = target.closest("[aria-description]") ?? target.closest("label")?.control
  const text = explained?.getAttribute("aria-description")
  if (!text || !explained.isConnected || explained.matches("[aria-haspopup][aria-expanded=true]")) {
    return
  }
  helpElement.textContent = text
  helpElement.style.left = "0"
  helpElement.hidden = false
  const box = (explained.closest(".slider, .field, .tick") ?? explained).getBoundingClientRect()
  const {width, height} = helpElement.getBoundingClientRect()
  const fitsBelow = box.bottom + HELP_GAP_PIXELS + height <= innerHeight
  const top = fitsBelow ? box.bottom + HELP_GAP_PIXELS : box.top - HELP_GAP_PIXELS - height
  const left = clamp(box.left, HELP_GAP_PIXELS, innerWidth - width - HELP_GAP_PIXELS)
  Object.assign(helpElement.style, {left: `${left}px`, top: `${top}px`})
}
