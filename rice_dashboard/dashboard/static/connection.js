// The browser's side of the channel in screen.py. Actions are numbered, and each message from the
// server says up to which number they are answered.

// A slider's next move goes at once if all before it are answered. A distant server answers late,
// so then a few more may follow, at this pace. Any others are replaced by the latest.
const MOST_UNANSWERED_MOVES = 6
const MILLISECONDS_BETWEEN_MOVES = 32
// After so long without an answer from the server, the connection is in doubt.
const PATIENCE_MILLISECONDS = 8000

let channel = null  // There is none until BokehJS has connected, nor once the connection is lost.
let lastSent = 0
let lastAnswered = 0
let lastSendingTime = 0
let outbox = []
let isSliding = false  // It tells whether the last action was the move of a slider.
let isHolding = false  // It tells whether a finger, a button or a key is down for a drag.
let hasMoved = false  // It tells whether that drag has sent a move.
let moveTimer
let patienceTimer = null

function send(name, value = null) {
  isSliding = false
  outbox.push({name, value})
  sendOutbox()
  markIfBusy()
}

function sendMove(name, value) {
  isSliding = true
  hasMoved = isHolding
  if (isHolding) {
    stopTextGrowing()
  }
  if (outbox.at(-1)?.name == name) {
    outbox.pop()
  }
  outbox.push({name, value, is_held: isHolding})
  sendWhenDue()
  markIfBusy()
}

// Between these two calls the moves are one gesture: the axes hold still, and Back undoes them all.
function takeHold() {
  isHolding = true
}

function letGo() {
  isHolding = false
  if (hasMoved) {
    hasMoved = false
    send("let go")
  }
}

function sendWhenDue() {
  clearTimeout(moveTimer)
  const unanswered = lastSent - lastAnswered
  const wait = lastSendingTime + MILLISECONDS_BETWEEN_MOVES - performance.now()
  if (outbox.length == 0 || unanswered >= MOST_UNANSWERED_MOVES) {
    return
  }
  if (unanswered == 0 || wait <= 0) {
    sendOutbox()
  } else {
    moveTimer = setTimeout(sendWhenDue, wait)
  }
}

function sendOutbox() {
  if (channel === null || outbox.length == 0) {
    return
  }
  for (const action of outbox.splice(0)) {
    lastSent += 1
    channel.to_server = {number: lastSent, ...action}
  }
  lastSendingTime = performance.now()
  patienceTimer ??= setTimeout(warnOfSilence, PATIENCE_MILLISECONDS)
}

function receive(message) {
  if (!message) {
    return
  }
  lastAnswered = Math.max(lastAnswered, message.answered ?? 0)
  clearTimeout(patienceTimer)
  patienceTimer = lastAnswered < lastSent ? setTimeout(warnOfSilence, PATIENCE_MILLISECONDS) : null
  document.getElementById("banner").replaceChildren()

  if (!isSliding) {
    letTextShrink()
  }
  showParts(message.parts)
  if (isAllAnswered()) {
    resetControls()
  }
  markIfBusy()
  settleZoom()
  if (pointed !== null) {
    showReadout()
  }
  message.errands?.forEach(runErrand)
  sendWhenDue()
}

function isAllAnswered() {
  return lastAnswered == lastSent && outbox.length == 0
}

function isBusy() {
  return !isAllAnswered() || document.body.classList.contains("behind")
}

// A screen reader waits with the picture until it is that of the visitor's last action.
function markIfBusy() {
  document.getElementById("picture").ariaBusy = String(isBusy())
}

function connect(bokehDocument) {
  channel = bokehDocument.roots().find(root => root.name == "channel")
  channel.properties.to_browser.change.connect(() => receive(channel.to_browser))
  bokehDocument.on_event("connection_lost", () => {
    channel = null
    clearTimeout(patienceTimer)
    warn("<b>The connection to the server is lost.</b> Reloading restores this view.")
  })
  receive(channel.to_browser)
  sendOutbox()
}

function warnOfSilence() {
  warn("<b>The server is not answering.</b> Wait, or reload to restore this view.")
}

function warn(html) {
  const banner = document.getElementById("banner")
  banner.innerHTML = `<div class="banner" role="alert"><span>${html}</span>` +
    `<button class="main">Reload</button></div>`
  banner.querySelector("button").onclick = () => location.reload()
}
