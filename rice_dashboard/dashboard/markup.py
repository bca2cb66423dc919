"""Small browser components, for what Panel's own do too slowly or not at all."""

from pathlib import Path

import param
from panel.custom import JSComponent

STATIC = Path(__file__).parent / "static"


class Markup(JSComponent):
    """HTML that changes while a slider moves. Panel's HTML pane would lay out every plot again each time.

    The HTML is trusted: escape whatever a visitor wrote.
    """

    html = param.String()

    _stylesheets = ((STATIC / "markup.css").read_text(encoding="utf-8"),)
    _esm = """
    export function render({model}) {
      const element = document.createElement("div")
      const draw = () => { element.innerHTML = model.html }
      model.on("html", draw)
      draw()
      return element
    }
    """


def heading(text: str, width: int) -> Markup:
    return Markup(html=f"<h2>{text}</h2>", width=width, margin=(10, 0, 4, 0))


class AddressBar(JSComponent):
    """Keeps the query in the address bar. Panel's location would add a history entry for every slider step."""

    query = param.String()

    _esm = """
    export function render({model}) {
      let timer
      const write = () => history.replaceState(null, "", `?${model.query}`)
      model.on("query", () => {  // browsers limit how often a page may do this
        clearTimeout(timer)
        timer = setTimeout(write, 100)
      })
      write()
    }
    """


class Gestures(JSComponent):
    """What the whole page answers to.

    It opens a drop-down menu from the keyboard, since those of panel-material-ui answer only to a click. And it keeps
    a dropped file for `Upload`, which may not be on the page yet.
    """

    drops = param.Integer(0)

    _esm = """
    export function render({model}) {
      addEventListener("keydown", event => {
        const [target] = event.composedPath()
        if (target.role == "combobox" && ["Enter", " ", "ArrowDown"].includes(event.key)) target.click()
      })
      addEventListener("dragover", event => event.dataTransfer.types.includes("Files") && event.preventDefault())
      addEventListener("drop", event => {
        if (!event.dataTransfer.files.length) return
        event.preventDefault()
        window.droppedRecord = event.dataTransfer.files[0]
        dispatchEvent(new Event("droppedrecord"))
        model.drops += 1
      })
    }
    """
