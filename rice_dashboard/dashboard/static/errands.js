// Carries out what the server asks: to say something, to copy, to save, to send more of a file, or
// to make an entry in the history.

const TOAST_MILLISECONDS = 2000
const TOAST_MILLISECONDS_PER_LETTER = 50
const DOWNLOAD_LIFETIME_MILLISECONDS = 60_000

let toastTimer

async function runErrand(errand) {
  if (errand.ticket) {
    sendPiece(errand)
  }
  if (errand.entry || errand.first_entry) {
    addEntry(errand)
  }
  if (errand.say) {
    say(errand.say)
  }
  if (errand.download) {
    download(errand.download, errand.data)
  }
  if (errand.copy) {
    const text = errand.text ?? new URL(`?${errand.query}`, location.href).href
    if (await copy(text, document.querySelector("dialog"))) {
      say(`${errand.copy} is copied.`)
    }
  }
}

function say(text) {
  const toast = document.querySelector(".toast")
  toast.textContent = text
  clearTimeout(toastTimer)
  const duration = TOAST_MILLISECONDS + TOAST_MILLISECONDS_PER_LETTER * text.length
  toastTimer = setTimeout(() => { toast.textContent = "" }, duration)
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
