// The browser's side of Markup and Buttons in markup.py.

export function render({model}) {
  const element = document.createElement("div")
  element.className = "zoomed"
  if (model.live) {
    element.ariaLive = "polite"
  }
  element.onclick = event => {
    const action = event.target.closest("[data-action]")?.dataset.action
    if (action) {
      model.send_msg(action)
    }
  }
  addEventListener("keydown", event => pressByShortcut(element, event), {capture: true})
  model.on("html", () => replaceHtml(element, model.html))
  replaceHtml(element, model.html)
  return element
}

// The keyboard's focus stays on the element with the same id, or else goes to the main button.
function replaceHtml(element, html) {
  const focused = element.getRootNode().activeElement
  element.innerHTML = html
  if (focused) {
    const same = [...element.querySelectorAll("[id]")].find(other => other.id == focused.id)
    const next = same ?? element.querySelector(".main") ?? element.querySelector("button")
    next?.focus({preventScroll: true})
  }
}

// A button names its key in aria-keyshortcuts.
function pressByShortcut(element, event) {
  const button = element.querySelector(`[aria-keyshortcuts="${CSS.escape(event.key ?? "")}"]`)
  if (!button?.checkVisibility()) {
    return
  }
  event.preventDefault()
  event.stopPropagation()  // A slider with the focus would take the key too.
  button.click()
}
