const DURATION = 10_000  // ms

export function render({model, view}) {
  const element = Object.assign(document.createElement("div"), {className: "zoomed row playing"})
  element.innerHTML = `<button class="main"></button>
    <input type="range" aria-label="Time played" min="0" max="1" step="0.005"><b></b>`
  const [button, bar, caption] = element.children
  let share = 1, playing = false, request, plots = []

  const show = () => {
    for (const plot of plots) {
      const {start, end} = plot.x_range, log = plot.x_scale.type == "LogScale"
      const left = log ? start * (end / start) ** share : start + (end - start) * share
      plot.renderers.find(renderer => renderer.name == "curtain").setv({left, visible: share < 1})
    }
    bar.value = share
    bar.ariaValueText = caption.textContent = model.frames[Math.round(share * (model.frames.length - 1))] ?? ""
  }
  const set = (on, at = share) => {
    const [icon, label] = on ? ["pause", "Pause"] : ["play_arrow", "Play"]
    button.innerHTML = `<i aria-hidden="true">${icon}</i>${label}`
    playing = on
    share = at
    plots = [...view.model.document.all_models].filter(one => one.renderers?.some?.(part => part.name == "curtain"))
    cancelAnimationFrame(request)
    const origin = performance.now() - share * DURATION
    const advance = () => {
      share = Math.min((performance.now() - origin) / DURATION, 1)
      share < 1 ? (request = requestAnimationFrame(advance), show()) : set(false)
    }
    on ? advance() : show()
  }
  const start = () => matchMedia("(prefers-reduced-motion)").matches ? set(false, 1) : set(true, 0)
  button.onclick = () => set(!playing, playing || share < 1 ? share : 0)
  bar.oninput = () => set(false, +bar.value)
  model.on("take", start)
  model.on("frames", () => model.frames.length ? setTimeout(show) : set(false, 1))
  start()
  return element
}
