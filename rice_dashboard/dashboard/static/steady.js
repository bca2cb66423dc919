// Keeps the plots still under the hand. The text around them is longer at some values of a slider
// than at others, and the plots would jump with it. So that text keeps the most room that it has
// had, until the visitor does something other than move a slider. During a drag it gets no more.

const steadyParts = ["above", "below"].map(name => document.getElementById(name))

function keepTextSteady() {
  const observer = new ResizeObserver(entries => {
    for (const {target, contentRect} of entries) {
      target.style.minHeight = `${contentRect.height}px`
    }
  })
  steadyParts.forEach(part => observer.observe(part))
  addEventListener("resize", letTextShrink)
}

function stopTextGrowing() {
  for (const part of steadyParts.filter(part => !part.style.maxHeight)) {
    part.style.maxHeight = getComputedStyle(part).height
  }
}

function letTextShrink() {
  for (const part of steadyParts) {
    part.style.minHeight = ""
    part.style.maxHeight = ""
  }
}
