const PIECE = 2 ** 20

export function render({model}) {
  const zone = document.createElement("label")
  zone.innerHTML = `<input type="file" aria-label="Open a record"><b>Drop a file here, or choose one</b>
    <small>CSV or other text, xlsx, xls, npy, WAV</small><progress aria-label="Upload" hidden></progress>`
  const input = zone.querySelector("input"), bar = zone.querySelector("progress")
  let file, ticket = 0

  const offer = chosen => {
    if (!chosen) return
    file = chosen
    model.send_msg({ticket: ++ticket, name: file.name, size: file.size})
  }
  model.on("msg:custom", async wanted => {
    if (wanted.ticket != ticket) return
    model.send_msg({ticket, piece: await file.slice(wanted.from, wanted.from + PIECE).arrayBuffer()})
  })
  model.on("progress", () => Object.assign(bar, {value: model.progress, hidden: !model.progress}))
  input.onchange = () => offer(input.files[0])
  input.onclick = () => { input.value = "" }  // or the same file could not be chosen again

  const collect = () => {
    offer(window.droppedRecord)
    window.droppedRecord = null
  }
  addEventListener("droppedrecord", collect)
  collect()
  return zone
}
