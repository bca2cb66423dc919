// Keeps the address, and the entries for Back and Forward. history.py decides what makes an entry.

function listenToHistory() {
  addEventListener("popstate", event => {
    send("revisit", {entry: event.state?.entry ?? "", query: location.search.slice(1)})
  })
}

function addEntry(errand) {
  try {
    if (errand.first_entry) {
      history.replaceState({entry: errand.first_entry}, "", `?${errand.query}`)
    } else {
      history.pushState({entry: errand.entry}, "", `?${errand.query}`)
    }
  } catch {
    // Browsers limit how often a page may change its address. The next entry will put it right.
  }
}
