// One read-out for all the plots of a stack. A hairline follows the pointer across them, and the
// numbers stand below the plots, where they cover no curve.

const SNAP_PIXELS = 6  // The hairline moves so far to stand on a point that was worked out.
const PIXELS_PER_COLUMN = 135
const AXIS_TITLE_PIXELS = 22  // The read-out may cover the title of the lowest axis.

const readout = document.getElementById("readout")

let pointed = null  // This is the surface under the pointer, and the pointer's latest event.

function listenToReadout() {
  for (const surface of surfaces) {
    const follow = event => {
      const isBusyHand = drag !== null || grab?.hasMoved || wheelTimer !== null
      if (!isBusyHand) {
        pointed = {surface, event}
        showReadout()
      }
    }
    surface.addEventListener("pointermove", follow)
    surface.addEventListener("pointerdown", follow)
    // After a tap it stays, until the next tap elsewhere.
    surface.addEventListener("pointerleave", event => {
      if (event.pointerType != "touch") {
        hideReadout()
      }
    })
  }
  addEventListener("pointerdown", event => {
    if (!event.target.closest(".surface")) {
      hideReadout()
    }
  })
  addEventListener("scroll", hideReadout, {capture: true})
}

function hideReadout() {
  if (pointed !== null) {
    pointed = null
    readout.hidden = true
    document.querySelectorAll(".hairline, .bin").forEach(mark => { mark.hidden = true })
  }
}

// Gives each row of a layer of a plot as an object. Its numbers are in the units of the axes.
function rowsOf(plot, layer) {
  const {data} = figureOf(plot).renderers.find(each => each.data_source?.name == layer).data_source
  const columns = Object.entries(data)
  const rowAt = i => Object.fromEntries(columns.map(([key, column]) => [key, column[i]]))
  return [...data.name].map((_, i) => rowAt(i))
}

// Gives the index of the last of some increasing numbers that is not above x, or −1.
function indexBefore(numbers, x) {
  return numbers.findLastIndex(number => number <= x)
}

function nearestOf(numbers, x) {
  const before = indexBefore(numbers, x)
  const candidates = [numbers[before], numbers[before + 1]].filter(Number.isFinite)
  return candidates.sort((a, b) => Math.abs(a - x) - Math.abs(b - x))[0]
}

// A simulated point that has no bin can be compared with the theory only at its own place.
function snapped(plot, x) {
  const axis = drawnAxis(plot, "x")
  const pixel = value => shareOf(axis, value * axis.scale) * surfaceOf(plot).clientWidth
  const points = rowsOf(plot, "estimates").filter(row => row.edges.length == 0)
  for (const row of [...points, ...rowsOf(plot, "curves").reverse()]) {
    const nearest = nearestOf(row.x, x)
    if (Math.abs(pixel(nearest) - pixel(x)) <= SNAP_PIXELS) {
      return nearest
    }
  }
  return x
}

// Between two of its points a curve is read off the straight line, and to fewer digits.
function readCurve(plot, row, x) {
  const i = indexBefore(row.x, x)
  if (row.x[i] == x) {
    return {value: row.value[i], digits: 4}
  }
  const share = shareOf({span: [row.x[i], row.x[i + 1]], log: plot.x.log}, x)
  const span = [row.value[i], row.value[i + 1]]
  return {value: valueAt({span, log: plot.y.log && span.every(y => y > 0)}, share), digits: 3}
}

function readEstimate(row, x) {
  const hasBins = row.edges.length > 0
  const i = hasBins ? Math.min(indexBefore(row.edges, x), row.x.length - 1) : row.x.indexOf(x)
  if (i < 0 || x > row.edges.at(-1)) {
    return {}
  }
  const bin = hasBins ? [row.edges[i], row.edges[i + 1]] : undefined
  return {simulated: row.value[i], error: row.error[i], average: row.exact[i], bin}
}

// Gives a column for each named series of a plot that has a value at x.
function columnsOf(plot, x) {
  const columns = new Map()
  const add = (row, reading) => {
    const column = columns.get(row.name) ?? {plot, name: row.name, colour: row.colour}
    columns.set(row.name, {...column, ...reading})
  }
  rowsOf(plot, "curves").forEach(row => add(row, readCurve(plot, row, x)))
  rowsOf(plot, "estimates").forEach(row => add(row, readEstimate(row, x)))
  return [...columns.values()].filter(column => {
    return [column.value, column.simulated, column.error].some(Number.isFinite)
  })
}

// If there is no room for all, those of the plot under the pointer stay, the nearest first.
function nearestColumns(columns, plot, yShare) {
  const axis = drawnAxis(plot, "y")
  const distance = column => {
    const share = shareOf(axis, (column.value ?? column.simulated) * axis.scale)
    return column.plot == plot && Number.isFinite(share) ? Math.abs(share - yShare) : 1e9
  }
  const room = Math.floor(document.querySelector("main").clientWidth / PIXELS_PER_COLUMN) - 1
  const kept = [...columns].sort((a, b) => distance(a) - distance(b)).slice(0, Math.max(room, 1))
  return columns.filter(column => kept.includes(column))
}

function numberText(value, digits) {
  if (!Number.isFinite(value)) {
    return ""
  }
  const isPlain = value == 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e5)
  const text = isPlain ? String(Number(value.toPrecision(digits))) : value.toExponential(digits - 1)
  return text.replace("+", "").replaceAll("-", "−")
}

// An estimate is written down to the second digit of its error. An error below 0 is an upper limit.
function estimateText({simulated, error}) {
  if (error < 0) {
    return `below ${numberText(-error, 2)}`
  }
  if (!(error > 0 && Number.isFinite(simulated))) {
    return numberText(simulated, 3)
  }
  const decimals = 1 - Math.floor(Math.log10(error))
  if (0 <= decimals && decimals <= 6) {
    return `${simulated.toFixed(decimals)} ± ${error.toFixed(decimals)}`.replace("-", "−")
  }
  const digits = clamp(Math.floor(Math.log10(Math.abs(simulated))) + decimals + 1, 1, 10)
  return `${numberText(simulated, digits)} ± ${numberText(error, 2)}`
}

// Gives the rows of the table, as texts. The first has the headings.
function readoutRows(plot, x, columns) {
  const [start, end] = plot.x.span
  // A narrow view of late times needs more digits to tell them apart.
  const extraDigits = plot.x.log ? 0 : Math.round(Math.log10(Math.abs(end) / (end - start)))
  const digits = clamp(4 + extraDigits, 4, 12)
  const place = value => numberText(value, digits)
  const unitOf = column => column.plot.y.unit ? ` (${column.plot.y.unit})` : ""
  const binned = columns.filter(column => column.bin)
  const bins = new Set(binned.map(column => column.bin.map(place).join(" to ")))
  const bin = bins.size == 1 ? `${[...bins][0]} ${plot.x.unit}`.trim() : "each one’s bin"
  const values = columns.map(column => numberText(column.value, column.digits))
  const rows = [
    [plot.x.name, ...columns.map(column => column.name + unitOf(column))],
    [`at ${place(x)} ${plot.x.unit}`, ...values],
    [`exact, ${bin}`, ...columns.map(column => numberText(column.average, 4))],
    [bins.size > 0 ? `simulated, ${bin}` : "simulated", ...columns.map(estimateText)],
  ]
  return rows.filter((row, i) => i < 2 || row.slice(1).some(Boolean))
}

function fillReadout(rows, columns) {
  const table = document.createElement("table")
  rows.forEach((texts, i) => {
    const row = table.insertRow()
    texts.forEach((text, j) => {
      const cell = row.appendChild(document.createElement(i == 0 || j == 0 ? "th" : "td"))
      cell.textContent = text
      if (i == 0 && j > 0) {
        cell.style.borderColor = columns[j - 1].colour
      }
    })
  })
  readout.replaceChildren(table)
  readout.hidden = false
}

// It stands below the plots or, if the window ends there, above them.
function placeReadout(surface, pointerX) {
  const {width, height} = readout.getBoundingClientRect()
  const main = document.querySelector("main").getBoundingClientRect()
  const all = surface.closest("#plots, #record").getBoundingClientRect()
  const own = surface.closest(".plot").getBoundingClientRect()
  const tops = [all, own].flatMap(box => [box.bottom - AXIS_TITLE_PIXELS, box.top - height])
  const top = tops.find(top => top >= 0 && top + height <= innerHeight) ?? innerHeight - height
  const left = clamp(pointerX - width / 2, main.left, Math.max(main.right - width, main.left))
  Object.assign(readout.style, {left: `${left}px`, top: `${top}px`})
}

function markPlace(plot, x, bin) {
  const axis = drawnAxis(plot, "x")
  const percent = value => 100 * clamp(shareOf(axis, value * axis.scale), 0, 1)
  const [band, hairline] = surfaceOf(plot).children
  hairline.style.left = `${percent(x)}%`
  hairline.hidden = false
  band.hidden = !bin
  if (bin) {
    Object.assign(band.style, {left: `${percent(bin[0])}%`, right: `${100 - percent(bin[1])}%`})
  }
}

function showReadout() {
  const plot = plotOf(pointed?.surface)
  if (!plot || document.body.classList.contains("behind")) {
    hideReadout()
    return
  }
  const {surface, event} = pointed
  const stack = plots.filter(other => other.stack == plot.stack)
  // The residuals would only repeat the names, and what is not yet played must stay hidden.
  const readable = played < 1 ? [] : stack.filter(other => other.name != "residual")
  const shares = sharesOfPointer(surface, event)
  const pointedX = valueAt(drawnAxis(plot, "x"), clamp(shares.x, 0, 1)) / plot.x.scale
  const x = snapped(readable.find(other => other.name == "intensity") ?? plot, pointedX)
  const columns = nearestColumns(readable.flatMap(other => columnsOf(other, x)), plot, shares.y)

  stack.forEach(other => markPlace(other, x, columns.find(column => column.bin)?.bin))
  fillReadout(readoutRows(plot, x, columns), columns)
  placeReadout(surface, event.clientX)
}
