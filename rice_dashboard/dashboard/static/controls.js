// Sends what the visitor does with a control, which is any element with a data-action.

// These are the boxes in which something has been typed but not yet sent.
const boxesInUse = new WeakSet()

function listenToControls() {
  addEventListener("click", event => {
    const button = event.target.closest("button[data-action]")
    if (button) {
      send(button.dataset.action)
    }
  })
  addEventListener("input", ({target}) => {
    if (target.type == "text" || (target.type == "textarea" && target.dataset.action)) {
      boxesInUse.add(target)
    } else if (target.type == "range" && target.dataset.action) {
      sendMove(target.dataset.action, valueOfSlider(target))
    }
  })
  addEventListener("change", ({target}) => {
    if (target.type == "checkbox") {
      send(target.dataset.action, target.checked)
    } else if (target.tagName == "SELECT") {
      send(target.dataset.action, target.value)
    }
  })
  addEventListener("focusout", ({target}) => sendTyped(target))
  addEventListener("keydown", event => {
    if (event.key == "Enter" && event.target.type != "textarea") {
      sendTyped(event.target)
    }
  })
  // A table that is pasted takes the place of the whole table, and is read at once.
  addEventListener("paste", event => {
    const text = event.clipboardData.getData("text")
    if (event.target.matches?.("textarea[data-action]") && text.trim().includes("\n")) {
      event.preventDefault()
      boxesInUse.delete(event.target)
      send(event.target.dataset.action, text)
    }
  })
  addEventListener("keydown", pressByShortcut, {capture: true})
  listenForHolds()
}

// A slider is held from the press of a pointer, or from when an arrow key starts to repeat.
function listenForHolds() {
  let isOnSlider = false
  for (const name of ["pointerdown", "keydown"]) {
    addEventListener(name, event => {
      if (event.target.type == "range" && (name == "pointerdown" || event.repeat)) {
        isOnSlider = true
        takeHold()
      }
    })
  }
  for (const name of ["pointerup", "pointercancel", "keyup", "blur"]) {
    addEventListener(name, () => {
      if (isOnSlider) {
        isOnSlider = false
        letGo()
      }
    })
  }
}

// On a log slider the thumb stands at a logarithm. The value is rounded, to twentieths from 1 to 2
// and to tenths from there to 10, and likewise in each decade.
function valueOfSlider(slider) {
  const {scale} = slider.dataset
  if (!scale) {
    return slider.value
  }
  const logarithm = Number(slider.value)
  if (scale == "log from zero" && logarithm == Number(slider.min)) {
    return "0"
  }
  const power = Math.floor(logarithm)
  const digits = 10 ** (logarithm - power)
  const parts = digits < 2 ? 20 : 10
  return `${Math.round(digits * parts) / parts}e${power}`
}

function sendTyped(box) {
  if (boxesInUse.delete(box)) {
    send(box.dataset.action, box.value)
  }
}

// A button names its key in aria-keyshortcuts.
function pressByShortcut(event) {
  const button = document.querySelector(`[aria-keyshortcuts="${CSS.escape(event.key ?? "")}"]`)
  if (button) {
    event.preventDefault()  // A slider with the focus would take the key too.
    button.click()
  }
}

// Gives each control the value that the server has for it, which is in its attributes. This must
// wait until every action is answered, or it would tug at the visitor's hand.
function resetControls() {
  for (const control of document.querySelectorAll(":is(input, select, textarea)[data-action]")) {
    if (control.tagName == "SELECT") {
      const chosen = control.querySelector("[selected]")
      if (chosen && !chosen.selected) {
        chosen.selected = true
      }
    } else if (control.type == "checkbox") {
      control.checked = control.defaultChecked
    } else if (!boxesInUse.has(control) && !hasItsValue(control)) {
      control.value = control.defaultValue
    }
  }
}

function hasItsValue(control) {
  if (control.type == "range") {
    return Number(control.value) == Number(control.defaultValue)
  }
  return control.value == control.defaultValue
}
