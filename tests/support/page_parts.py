"""The page's HTML and controls, without a server, a worker or a browser."""

from html.parser import HTMLParser
from types import SimpleNamespace

from rice_dashboard.dashboard.parts.form import Commands, Form, PageMemory
from rice_dashboard.dashboard.parts.whole import write_parts
from rice_dashboard.dashboard.picture import Request
from rice_dashboard.dashboard.record_session import RecordSession
from rice_dashboard.dashboard.serving.progress import WAITING
from rice_dashboard.dashboard.store import Store


class _Controls(HTMLParser):
    """Lists each element that has a `data-action`, as its attributes, "kind" and "label"."""

    def __init__(self, html):
        super().__init__()
        self.found = []
        self._last_text = ""
        self._option = None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self._option = given["value"] if tag == "option" else None
        if "data-action" in given:
            kind = given.get("type", tag)
            is_labelled_after = kind in ("button", "checkbox")
            label = given.get("aria-label", None if is_labelled_after else self._last_text)
            self.found.append({**given, "kind": kind, "label": label})

    def handle_data(self, text):
        self._last_text = text
        if self._option is not None:
            self.found[-1].setdefault("options", {})[text] = self._option
        elif self.found and self.found[-1]["label"] is None:
            self.found[-1]["label"] = text


class WrittenPage:
    """A page that is written again after each use of a control."""

    def __init__(self, scenario):
        self.store = Store(scenario)
        self._memory = PageMemory()

    def write(self):
        request = Request(self.store.scenario, record=self.store.record)
        painter = SimpleNamespace(picture=None, request=request, is_behind=False)
        commands = Commands(
            run=None, stop=None, share=None, open_spectrum=None, read_table=None, save_page=None
        )
        session = RecordSession(self.store)
        self._form = Form(self.store, self._memory, commands, painter, WAITING, session)
        return write_parts(self._form)

    def controls(self, kind=None, part=None):
        """Those of a kind, which is "range", "text", "checkbox", "select" or "button"."""
        parts = self.write()
        html = parts[part] if part else "".join(map(str, parts.values()))
        return [each for each in _Controls(html).found if kind in (None, each["kind"])]

    def control(self, kind, label):
        """The one control of this kind whose label starts so."""
        (found,) = [each for each in self.controls(kind) if each["label"].startswith(label)]
        return found

    def use(self, kind, label, value=None):
        control = self.control(kind, label)
        self._form.act(control["data-action"], control.get("options", {}).get(value, value))
