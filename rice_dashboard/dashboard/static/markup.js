export function render({model}) {
  const element = Object.assign(document.createElement("div"), {className: "zoomed"})
  const draw = () => {  // the keyboard stays where it was, or else goes to the main button
    const focused = element.getRootNode().activeElement
    element.innerHTML = model.html
    const heir = [...element.querySelectorAll("[id]")].find(other => other.id == focused?.id)
    if (focused) (heir ?? element.querySelector(".main") ?? element.querySelector("button"))?.focus({preventScroll: true})
  }
  element.onclick = event => {
    const action = event.target.closest("[data-action]")?.dataset.action
    if (action) model.send_msg(action)
  }
  addEventListener("keydown", event => {
    const target = element.querySelector(`[aria-keyshortcuts="${CSS.escape(event.key ?? "")}"]`)
    if (!target?.checkVisibility()) return
    event.preventDefault()
    event.stopPropagation()  // or a slider would take the key too
    target.click()
  }, true)
  if (model.live) element.ariaLive = "polite"
  model.on("html", draw)
  draw()
  return element
}
