// Plays a tab's charts forward in time, without asking anything of the server. Each plot is drawn
// whole, and a blank box, its *cover*, hides the times still to come. See `LiveChart.add_cover`.

const PLAYING_MILLISECONDS = 10_000

const playerElement = document.getElementById("player")
const [playButton, timeBar, timeCaption] = playerElement.children

let playback = {frames: [], version: null}  // The frames are a caption for each moment.
let played = 1  // This is a fraction of the horizontal axis.
let isPlaying = false
let animationRequest

function listenToPlayer() {
  playButton.onclick = () => {
    if (isPlaying) {
      pauseAt(played)
    } else {
      playFrom(played < 1 ? played : 0)
    }
  }
  timeBar.oninput = () => pauseAt(Number(timeBar.value))
}

function showPlayer(newPlayback) {
  const isNew = playback.frames.length == 0 || playback.version != newPlayback.version
  const wasShown = playback.frames.length > 0
  playback = newPlayback
  playerElement.hidden = playback.frames.length == 0
  if (playerElement.hidden) {
    if (wasShown) {
      pauseAt(1)
    }
  } else if (!isNew) {
    drawMoment()
  } else if (matchMedia("(prefers-reduced-motion)").matches) {
    pauseAt(1)
  } else {
    playFrom(0)
  }
}

function drawMoment() {
  const figures = Bokeh.documents[0].roots().flatMap(root => root.children ?? [])
  for (const plot of figures.filter(coverOf)) {
    moveCover(plot, played)
  }
  const text = playback.frames[Math.floor(played * (playback.frames.length - 1))] ?? ""
  timeCaption.textContent = text
  timeBar.ariaValueText = text
  timeBar.value = played
}

function setPlaying(playing, fraction) {
  cancelAnimationFrame(animationRequest)
  isPlaying = playing
  played = fraction
  const [label, icon] = playing ? ["Pause", "pause"] : ["Play", "play"]
  const symbol = `<svg class="symbol" aria-hidden="true"><use href="#${icon}"/></svg>`
  playButton.innerHTML = symbol + label
}

function pauseAt(fraction) {
  setPlaying(false, fraction)
  drawMoment()
}

function playFrom(fraction) {
  setPlaying(true, fraction)
  const startTime = performance.now() - fraction * PLAYING_MILLISECONDS
  function advance() {
    played = (performance.now() - startTime) / PLAYING_MILLISECONDS
    if (played >= 1) {
      pauseAt(1)
    } else {
      animationRequest = requestAnimationFrame(advance)
      drawMoment()
    }
  }
  advance()
}

function coverOf(plot) {
  return plot.renderers.find(renderer => renderer.name == "cover")
}

// The cover hides the plot from a fraction of its horizontal axis to the right.
function moveCover(plot, fraction) {
  const {start, end} = plot.x_range
  const isLog = plot.x_scale.type == "LogScale"
  const left = isLog ? start * (end / start) ** fraction : start + (end - start) * fraction
  coverOf(plot).setv({left, visible: fraction < 1})
}
