// The browser's side of window.py. serving/bokehjs_patches.js is put before this file, and defines
// patchBokehJS.

// After so long without an answer from the server, the connection is in doubt.
const PATIENCE_MILLISECONDS = 8000
// Browsers limit how often a page may change its address.
const ADDRESS_DELAY_MILLISECONDS = 100
const TOAST_MILLISECONDS = 2000
const TOAST_MILLISECONDS_PER_LETTER = 50
const DOWNLOAD_LIFETIME_MILLISECONDS = 60_000

export function render({model, view}) {
  const element = document.createElement("div")
  element.innerHTML = `<div></div><div class="toast" aria-live="polite"></div>
    <dialog aria-label="Copy by hand"><form method="dialog">
    <label>The browser keeps its clipboard to itself. Copy this by hand:
    <textarea readonly></textarea></label><button class="main">Close</button></form></dialog>`
  const [banner, toast, copyDialog] = element.children
  const bokehDocument = view.model.document

  carryOutRequests(model, toast, copyDialog)
  keepAddress(model)
  patchBokehJS(bokehDocument)
  addSkipButton(view)
  openMenusByKeyboard()
  acceptDroppedFiles(model)
  watchConnection(model, bokehDocument, banner)
  return element
}

// The requests are those of Window.say, Window.download and Window.copy.
function carryOutRequests(model, toast, copyDialog) {
  let timer

  function say(text) {
    toast.textContent = text
    clearTimeout(timer)
    const duration = TOAST_MILLISECONDS + TOAST_MILLISECONDS_PER_LETTER * text.length
    timer = setTimeout(() => { toast.textContent = "" }, duration)
  }

  model.on("msg:custom", async request => {
    if (request.say) {
      say(request.say)
    }
    if (request.download) {
      download(request.download, request.data)
    }
    if (request.copy) {
      const text = request.text ?? new URL(`?${request.query}`, location.href).href
      if (await copy(text, copyDialog)) {
        say(`${request.copy} is copied.`)
      }
    }
  })
}

function download(name, base64) {
  const bytes = Uint8Array.from(atob(base64), letter => letter.charCodeAt(0))
  const link = document.createElement("a")
  link.href = URL.createObjectURL(new Blob([bytes]))
  link.download = name
  link.click()
  setTimeout(URL.revokeObjectURL, DOWNLOAD_LIFETIME_MILLISECONDS, link.href)
}

// Returns whether the text was copied. A page that is served over plain HTTP has no clipboard
// object, so an older way is tried next. If that fails too, the dialog stays open with the text.
async function copy(text, dialog) {
  try {
    await navigator.clipboard.writeText(text)
    return true
  } catch {
    dialog.showModal()
    const textArea = dialog.querySelector("textarea")
    textArea.value = text
    textArea.select()
    const copied = document.execCommand("copy")
    if (copied) {
      dialog.close()
    }
    return copied
  }
}

function keepAddress(model) {
  let timer
  const write = () => history.replaceState(null, "", `?${model.query}`)
  model.on("query", () => {
    clearTimeout(timer)
    timer = setTimeout(write, ADDRESS_DELAY_MILLISECONDS)
  })
  write()
}

// The button is the keyboard's first stop. It lies above the window until it has the focus.
function addSkipButton(view) {
  const button = document.createElement("button")
  button.textContent = "Skip the controls"
  button.style = `position: fixed; z-index: 3000; top: -60px; left: 8px; padding: 8px;
    font-size: 16px; outline: 2px solid`
  button.onfocus = () => { button.style.top = "8px" }
  button.onblur = () => { button.style.top = "-60px" }
  button.onclick = () => {
    const main = view.el.closest("main")
    main.tabIndex = -1
    main.style = "outline: 0"
    main.focus()
  }
  document.body.prepend(button)
}

// The drop-down menus of panel-material-ui answer only to a click.
function openMenusByKeyboard() {
  addEventListener("keydown", event => {
    const [target] = event.composedPath()
    if (target.role == "combobox" && ["Enter", " ", "ArrowDown"].includes(event.key)) {
      target.click()
    }
  })
}

// A file may be dropped before upload.js is on the page, so it waits in window.droppedRecord.
function acceptDroppedFiles(model) {
  addEventListener("dragover", event => {
    if (event.dataTransfer.types.includes("Files")) {
      event.preventDefault()
    }
  })
  addEventListener("drop", event => {
    if (event.dataTransfer.files.length == 0) {
      return
    }
    event.preventDefault()
    window.droppedRecord = event.dataTransfer.files[0]
    dispatchEvent(new Event("droppedrecord"))
    model.drops += 1
  })
}

// A socket that is closed says so. To notice one that has only gone silent, the server is pinged
// when the visitor does something.
function watchConnection(model, bokehDocument, banner) {
  let isLost = false
  let pingTimer = null
  let lastAnswerTime = 0

  function warn(html) {
    banner.innerHTML = `<div class="banner" role="alert"><span>${html}</span>` +
      `<button class="main">Reload</button></div>`
    banner.querySelector("button").onclick = () => location.reload()
  }

  function ping() {
    const answeredLately = Date.now() - lastAnswerTime < PATIENCE_MILLISECONDS
    if (isLost || pingTimer !== null || answeredLately) {
      return
    }
    const warning = "<b>The server is not answering.</b> Wait, or reload to restore this view."
    pingTimer = setTimeout(warn, PATIENCE_MILLISECONDS, warning)
    model.send_msg("ping")
  }

  bokehDocument.on_event("connection_lost", () => {
    isLost = true
    clearTimeout(pingTimer)
    warn("<b>The connection to the server is lost.</b> Reloading restores this view.")
  })
  addEventListener("pointerup", ping, {capture: true})
  addEventListener("keyup", ping, {capture: true})
  model.on("msg:custom", () => {
    clearTimeout(pingTimer)
    pingTimer = null
    lastAnswerTime = Date.now()
    banner.innerHTML = ""
  })
}
