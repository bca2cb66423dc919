// What the browser does without the server: the header's menus, the arrow keys in a row of tabs,
// hiding the sidebar, and skipping it.

function listenToMenus() {
  addEventListener("click", event => {
    const opener = event.target.closest("[aria-haspopup]")
    const wasOpen = opener?.ariaExpanded == "true"
    closeMenu()
    if (opener && !wasOpen) {
      opener.ariaExpanded = "true"
      opener.nextElementSibling.hidden = false
      opener.nextElementSibling.firstElementChild.focus()
    }
  })
  addEventListener("keydown", event => {
    if (event.key == "Escape" || event.key == "Tab") {
      closeMenu()
    } else if (event.target.matches("[role=menuitem]")) {
      moveFocus(event, "ArrowUp", "ArrowDown")
    } else if (event.target.matches("[role=tab]")) {
      moveFocus(event, "ArrowLeft", "ArrowRight")
    }
  })

  const drawer = document.getElementById("drawer")
  drawer.onclick = () => {
    const sidebar = document.getElementById("sidebar")
    sidebar.hidden = !sidebar.hidden
    drawer.ariaExpanded = String(!sidebar.hidden)
  }
  document.getElementById("skip").onclick = () => document.querySelector("main").focus()
}

function closeMenu() {
  const opener = document.querySelector("[aria-haspopup][aria-expanded=true]")
  if (!opener) {
    return
  }
  const menu = opener.nextElementSibling
  if (menu.contains(document.activeElement)) {
    opener.focus()
  }
  opener.ariaExpanded = "false"
  menu.hidden = true
}

// Moves among the siblings of the element that has the focus, and from one end to the other.
function moveFocus(event, backKey, onwardKey) {
  const items = [...event.target.parentElement.children]
  const here = items.indexOf(event.target)
  const places = {[backKey]: here - 1, [onwardKey]: (here + 1) % items.length, Home: 0, End: -1}
  if (event.key in places) {
    event.preventDefault()
    items.at(places[event.key]).focus()
  }
}
