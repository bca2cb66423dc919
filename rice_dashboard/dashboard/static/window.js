const PATIENCE = 8000  // ms without an answer, after which the connection is doubted

function keepAddress(model) {
  let timer
  const write = () => history.replaceState(null, "", `?${model.query}`)
  model.on("query", () => {  // browsers limit how often a page may do this
    clearTimeout(timer)
    timer = setTimeout(write, 100)
  })
  write()
}

// The drop-down menus of panel-material-ui answer only to a click. A plot's canvas would be a stop of the keyboard with
// no name, beside its summary. A dropped file waits for upload.js.
function takeGestures(model) {
  addEventListener("keydown", event => {
    const [target] = event.composedPath()
    if (target.role == "combobox" && ["Enter", " ", "ArrowDown"].includes(event.key)) target.click()
    if (event.key != "Tab") return
    for (const view of Bokeh.index.all_views()) if (view.events_el) view.events_el.tabIndex = -1
  })
  addEventListener("dragover", event => event.dataTransfer.types.includes("Files") && event.preventDefault())
  addEventListener("drop", event => {
    if (!event.dataTransfer.files.length) return
    event.preventDefault()
    window.droppedRecord = event.dataTransfer.files[0]
    dispatchEvent(new Event("droppedrecord"))
    model.drops += 1
  })
}

function mendPlots(view) {
  const viewOf = name => view.model.document.resolver.get(name).prototype.default_view.prototype
  const renderer = viewOf("GlyphRenderer"), takeIn = renderer.update_data
  const plot = viewOf("Plot"), resized = plot.after_resize

  // BokehJS takes in new data in several steps, and fails if a change of layout makes it paint between them.
  renderer.update_data = function (...given) {
    this.plot_view.pause()
    return takeIn.apply(this, given).finally(() => this.plot_view.unpause())
  }

  // A container may note a plot's new size without laying it out. The plot then sees no change, and overflows.
  const fit = one => {
    const [room, used] = [one.bbox, one.layout?.bbox]
    if (used && one.is_displayed && (room.width != used.width || room.height != used.height)) one.compute_layout()
  }
  plot.after_resize = function () {
    resized.call(this)
    fit(this)
  }
  for (const one of Bokeh.index.all_views()) if (plot.isPrototypeOf(one)) fit(one)
}

function addShortCut(view) {
  const button = Object.assign(document.createElement("button"), {textContent: "Skip the controls"})
  button.style = "position: fixed; z-index: 3000; top: -60px; left: 8px; padding: 8px; font-size: 16px; outline: 2px solid"
  button.onfocus = () => { button.style.top = "8px" }
  button.onblur = () => { button.style.top = "-60px" }
  button.onclick = () => Object.assign(view.el.closest("main"), {tabIndex: -1, style: "outline: 0"}).focus()
  document.body.prepend(button)
}

// A socket that is closed says so. One that has gone silent is found out by a question, when the visitor does something.
function watchConnection(model, view, box) {
  let lost = false, waiting = null, answered = 0
  const warn = text => {
    box.innerHTML = `<div class="banner" role="alert"><span>${text}</span><button class="main">Reload</button></div>`
    box.querySelector("button").onclick = () => location.reload()
  }
  view.model.document.on_event("connection_lost", () => {
    lost = true
    clearTimeout(waiting)
    warn("<b>The connection to the server is lost.</b> Reloading restores this view.")
  })
  const ask = () => {
    if (lost || waiting || Date.now() - answered < PATIENCE) return
    waiting = setTimeout(warn, PATIENCE, "<b>The server is not answering.</b> Wait, or reload to restore this view.")
    model.send_msg("ping")
  }
  for (const name of ["pointerup", "keyup"]) addEventListener(name, ask, true)
  model.on("msg:custom", () => {
    clearTimeout(waiting)
    waiting = null
    answered = Date.now()
    box.innerHTML = ""
  })
}

// A page served over plain HTTP has no clipboard object. If the older way fails too, the text is left to copy by hand.
async function copy(text, dialog) {
  try {
    await navigator.clipboard.writeText(text)
    return true
  } catch {
    dialog.showModal()
    Object.assign(dialog.querySelector("textarea"), {value: text}).select()
    const done = document.execCommand("copy")
    if (done) dialog.close()
    return done
  }
}

function download(name, data) {
  const href = URL.createObjectURL(new Blob([Uint8Array.from(atob(data), letter => letter.charCodeAt(0))]))
  Object.assign(document.createElement("a"), {href, download: name}).click()
  setTimeout(URL.revokeObjectURL, 60_000, href)
}

export function render({model, view}) {
  const element = document.createElement("div")
  element.innerHTML = `<div></div><div class="toast" aria-live="polite"></div><dialog aria-label="Copy by hand">
    <form method="dialog"><label>The browser keeps its clipboard to itself. Copy this by hand:
    <textarea readonly></textarea></label><button class="main">Close</button></form></dialog>`
  const [banner, toast, dialog] = element.children
  let timer
  const say = text => {
    toast.textContent = text
    clearTimeout(timer)
    timer = setTimeout(() => { toast.textContent = "" }, 2000 + 50 * text.length)
  }
  model.on("msg:custom", async message => {
    if (message.say) say(message.say)
    if (message.download) download(message.download, message.data)
    const text = message.text ?? new URL(`?${message.query}`, location.href).href
    if (message.copy && await copy(text, dialog)) say(`${message.copy} is copied.`)
  })
  keepAddress(model)
  mendPlots(view)
  addShortCut(view)
  takeGestures(model)
  watchConnection(model, view, banner)
  return element
}
