// Sends a file that is chosen, or dropped anywhere on the page. record_session.py takes it.

const PIECE_BYTES = 2 ** 19

let fileToSend
let ticket = 0  // It numbers the files, so that a request for an earlier one is ignored.

function listenForFiles() {
  addEventListener("change", ({target}) => {
    if (target.type == "file") {
      announceFile(target.files[0])
      target.value = ""  // The same file could not be chosen again otherwise.
    }
  })
  addEventListener("dragover", event => {
    if (event.dataTransfer.types.includes("Files")) {
      event.preventDefault()
    }
  })
  addEventListener("drop", event => {
    if (event.dataTransfer.files.length > 0) {
      event.preventDefault()
      announceFile(event.dataTransfer.files[0])
    }
  })
}

// While the sidebar has a box for a table, a file goes there.
function announceFile(file) {
  const tableBox = document.querySelector("[data-file-action]")
  if (file && tableBox) {
    sendTable(file, tableBox.dataset)
  } else if (file) {
    fileToSend = file
    ticket += 1
    send("announce a file", {ticket, name: file.name, size: file.size})
  }
}

// One byte more than is allowed is enough for the server to refuse the file.
function sendTable(file, {fileAction, mostBytes}) {
  readAsBase64(file.slice(0, Number(mostBytes) + 1), text => send(fileAction, text))
}

function sendPiece(request) {
  if (request.ticket != ticket) {
    return
  }
  const piece = fileToSend.slice(request.from, request.from + PIECE_BYTES)
  readAsBase64(piece, text => send("send a piece", {ticket: request.ticket, piece: text}))
}

// Bytes go as base64, since BokehJS would spend far longer on compressing them.
function readAsBase64(blob, take) {
  const reader = new FileReader()
  reader.onload = () => take(reader.result.split("base64,")[1] ?? "")
  reader.onerror = () => {
    say("The browser could not read that file. It may have been changed or moved. Open it again.")
  }
  reader.readAsDataURL(blob)
}
