// The browser's side of upload.py.

const PIECE_BYTES = 2 ** 20

export function render({model}) {
  const zone = document.createElement("label")
  zone.innerHTML = `<input type="file" aria-label="Open a record">` +
    `<b>Drop a file here, or choose one</b>
    <small>CSV or other text, xlsx, xls, npy, WAV</small>` +
    `<progress aria-label="Upload" hidden></progress>`
  const input = zone.querySelector("input")
  const progressBar = zone.querySelector("progress")

  let file
  let ticket = 0  // It numbers the files, so that a request for an earlier one is ignored.

  function announce(newFile) {
    if (!newFile) {
      return
    }
    file = newFile
    ticket += 1
    model.send_msg({ticket, name: file.name, size: file.size})
  }

  async function sendPiece(request) {
    if (request.ticket != ticket) {
      return
    }
    const piece = await file.slice(request.from, request.from + PIECE_BYTES).arrayBuffer()
    model.send_msg({ticket: request.ticket, piece})
  }

  // window.js leaves a dropped file here, perhaps before this component is on the page.
  function announceDroppedFile() {
    announce(window.droppedRecord)
    window.droppedRecord = null
  }

  model.on("msg:custom", sendPiece)
  model.on("progress", () => {
    progressBar.value = model.progress
    progressBar.hidden = model.progress == 0
  })
  input.onchange = () => announce(input.files[0])
  input.onclick = () => { input.value = "" }  // The same file could not be chosen again otherwise.
  addEventListener("droppedrecord", announceDroppedFile)
  announceDroppedFile()
  return zone
}
