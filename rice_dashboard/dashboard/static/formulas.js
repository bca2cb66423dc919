// Typesets the formulas that parts/markup.py has marked, with Panel's copy of KaTeX.

const FORMULA_DELIMITERS = [
  {left: "$$", right: "$$", display: true},
  {left: "$", right: "$", display: false},
]

// Panel 1.9 comes without the fonts of KaTeX. The browser then sets the formulas itself, as MathML.
const hasKatexFonts = "katexFonts" in document.body.dataset
let hasKatex = false

function loadFile(tag, properties) {
  return new Promise(resolve => {
    document.head.append(Object.assign(document.createElement(tag), properties, {onload: resolve}))
  })
}

// This is called only once the plots are drawn, which matter more.
async function loadKatex() {
  const folder = document.body.dataset.katex
  await Promise.all([
    hasKatexFonts && loadFile("link", {rel: "stylesheet", href: `${folder}/katex.min.css`}),
    loadFile("script", {async: false, src: `${folder}/katex.min.js`}),
    loadFile("script", {async: false, src: `${folder}/contrib/auto-render.min.js`}),
  ])
  hasKatex = true
  typesetFormulas()
}

function typesetFormulas() {
  if (!hasKatex) {
    return
  }
  for (const element of document.querySelectorAll(".formulas:not(.typeset)")) {
    const output = hasKatexFonts ? "htmlAndMathml" : "mathml"
    renderMathInElement(element, {delimiters: FORMULA_DELIMITERS, output})
    element.classList.add("typeset")
  }
}
