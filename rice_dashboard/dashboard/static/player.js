// The browser's side of player.py.

const DURATION_MILLISECONDS = 10_000

export function render({model, view}) {
  const element = document.createElement("div")
  element.className = "zoomed row playing"
  element.innerHTML = `<button class="main"></button>
    <input type="range" aria-label="Time played" min="0" max="1" step="0.005"><b></b>`
  const [button, timeBar, caption] = element.children

  let played = 1  // This is a fraction of the horizontal axis.
  let isPlaying = false
  let animationRequest
  let plots = []

  function draw() {
    for (const plot of plots) {
      moveCurtain(plot, played)
    }
    const text = model.frames[Math.round(played * (model.frames.length - 1))] ?? ""
    caption.textContent = text
    timeBar.ariaValueText = text
    timeBar.value = played
  }

  function setState(playing, fraction) {
    cancelAnimationFrame(animationRequest)
    isPlaying = playing
    played = fraction
    plots = [...view.model.document.all_models].filter(curtainOf)
    if (playing) {
      button.innerHTML = `<i aria-hidden="true">pause</i>Pause`
    } else {
      button.innerHTML = `<i aria-hidden="true">play_arrow</i>Play`
    }
  }

  function pauseAt(fraction) {
    setState(false, fraction)
    draw()
  }

  function playFrom(fraction) {
    setState(true, fraction)
    const startTime = performance.now() - fraction * DURATION_MILLISECONDS
    function advance() {
      played = (performance.now() - startTime) / DURATION_MILLISECONDS
      if (played >= 1) {
        pauseAt(1)
      } else {
        animationRequest = requestAnimationFrame(advance)
        draw()
      }
    }
    advance()
  }

  function restart() {
    if (matchMedia("(prefers-reduced-motion)").matches) {
      pauseAt(1)
    } else {
      playFrom(0)
    }
  }

  button.onclick = () => {
    if (isPlaying) {
      pauseAt(played)
    } else {
      playFrom(played < 1 ? played : 0)
    }
  }
  timeBar.oninput = () => pauseAt(Number(timeBar.value))
  model.on("take", restart)
  model.on("frames", () => {
    if (model.frames.length > 0) {
      setTimeout(draw)  // The rest of the same message may still change the axes.
    } else {
      pauseAt(1)
    }
  })
  restart()
  return element
}

// Gives the curtain of a plot, and nothing for any other model.
function curtainOf(model) {
  if (Array.isArray(model.renderers)) {
    return model.renderers.find(renderer => renderer.name == "curtain")
  }
}

// The curtain covers the plot from a fraction of its horizontal axis to the right.
function moveCurtain(plot, fraction) {
  const {start, end} = plot.x_range
  const isLog = plot.x_scale.type == "LogScale"
  const left = isLog ? start * (end / start) ** fraction : start + (end - start) * fraction
  curtainOf(plot).setv({left, visible: fraction < 1})
}
