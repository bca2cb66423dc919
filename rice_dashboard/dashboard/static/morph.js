// Gives an element new HTML by changing as little as possible. What stays keeps the keyboard's
// focus, and a slider stays in the hand.
//
// Two nodes are the same one if they have the same tag and the same data-key. The content of an
// element with data-fixed is left alone, and so is the attribute that data-keeps names.

function morphPart(part, html) {
  const hadFocus = part.contains(document.activeElement)
  const wanted = document.createElement("template")
  wanted.innerHTML = html
  morphChildren(part, wanted.content)
  if (hadFocus && !part.contains(document.activeElement)) {
    const next = part.querySelector(".main") ?? part.querySelector("button")
    next?.focus({preventScroll: true})
  }
}

function nameOf(node) {
  return `${node.nodeName} ${node.dataset?.key ?? ""}`
}

function morphChildren(parent, wantedParent) {
  const unused = [...parent.childNodes]
  const children = []
  for (const wanted of [...wantedParent.childNodes]) {
    const place = unused.findIndex(node => nameOf(node) == nameOf(wanted))
    if (place < 0) {
      children.push(wanted)
    } else {
      const [node] = unused.splice(place, 1)
      morphNode(node, wanted)
      children.push(node)
    }
  }
  unused.forEach(node => node.remove())

  // A node that is moved loses the focus. So the one that holds it stays, and others go around it.
  let next = null
  for (const child of children.reverse()) {
    const isInPlace = child.parentNode == parent && child.nextSibling == next
    if (!isInPlace && !child.contains(document.activeElement)) {
      parent.insertBefore(child, next)
    }
    next = child
  }
}

function morphNode(node, wanted) {
  if (node.nodeType != Node.ELEMENT_NODE) {
    if (node.data != wanted.data) {
      node.data = wanted.data
    }
    return
  }
  if (node.hasAttribute("data-fixed") || node.isEqualNode(wanted)) {
    return
  }
  const {keeps} = node.dataset
  for (const {name} of [...node.attributes]) {
    if (!wanted.hasAttribute(name) && name != keeps) {
      node.removeAttribute(name)
    }
  }
  for (const {name, value} of wanted.attributes) {
    if (node.getAttribute(name) != value && name != keeps) {
      node.setAttribute(name, value)
    }
  }
  morphChildren(node, wanted)
}
