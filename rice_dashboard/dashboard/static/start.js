// Starts the page, and shows the parts that the server sends. parts/whole.py writes them.

const MILLISECONDS_BETWEEN_LOOKS_FOR_BOKEH = 10
const LONGEST_CONNECTING_MILLISECONDS = 30_000

let isConnecting = true

function showParts(parts) {
  for (const [name, part] of Object.entries(parts)) {
    if (name == "classes") {
      document.body.className = isConnecting ? `${part} connecting` : part
    } else if (name == "gestures") {
      showPlots(part)
    } else if (name == "player") {
      showPlayer(part)
    } else {
      morphPart(document.getElementById(name), part)
    }
  }
  if (parts.guide && !isSliding) {
    document.querySelector("main").scrollTop = 0  // On a phone, a new step would be out of view.
  }
  watchFrames()
  typesetFormulas()
}

// BokehJS tells nobody when it has its document, so that is looked for.
function waitForBokeh() {
  const bokehDocument = window.Bokeh?.documents[0]
  if (!bokehDocument?.roots().length) {
    setTimeout(waitForBokeh, MILLISECONDS_BETWEEN_LOOKS_FOR_BOKEH)
    return
  }
  isConnecting = false
  document.body.classList.remove("connecting")
  patchBokehJS(bokehDocument)
  connect(bokehDocument)
  requestAnimationFrame(() => setTimeout(loadKatex))
}

function warnUnlessConnected() {
  if (isConnecting) {
    warn("<b>The page has not been able to connect to its server.</b> Wait, or reload.")
  }
}

listenToControls()
listenToMenus()
listenToPlayer()
listenToHandles()
listenToZoom()
listenToReadout()
listenForHelp()
listenToHistory()
listenForFiles()
keepTextSteady()
waitForBokeh()
setTimeout(warnUnlessConnected, LONGEST_CONNECTING_MILLISECONDS)
