"""Back and Forward. Each finished gesture leaves an entry, which static/history.js keeps."""

import secrets
from urllib.parse import parse_qsl

from rice_dashboard.dashboard.downloads import Errand
from rice_dashboard.dashboard.store import Snapshot, Store
from rice_dashboard.scenario.links import from_query, to_query
from rice_dashboard.scenario.own_values import OwnValues

_MOST_SNAPSHOTS = 100  # Browsers keep fewer entries than this.


def _visible(snapshot: Snapshot) -> tuple[object, ...]:
    return snapshot.scenario, snapshot.record, snapshot.window


class History:
    """The browser holds the name and the address of each entry, and this holds its whole state.

    That is more than an address, which has nothing of the record, nor of other models' values.
    """

    def __init__(self, store: Store) -> None:
        self._store = store
        self._snapshots: dict[str, Snapshot] = {}
        self._present: Snapshot | None = None

    def note(self) -> list[Errand]:
        """Give the errand that makes an entry for the store's state, if that has changed."""
        snapshot = self._store.snapshot()
        if self._present is not None and _visible(snapshot) == _visible(self._present):
            return []
        kind = "first_entry" if self._present is None else "entry"
        name = secrets.token_hex(4)  # Entries from before a reload must not be taken for these.
        self._present = self._snapshots[name] = snapshot
        if len(self._snapshots) > _MOST_SNAPSHOTS:
            del self._snapshots[next(iter(self._snapshots))]
        return [{kind: name, "query": to_query(snapshot.scenario)}]

    def revisit(self, name: str, query: str) -> None:
        """Bring back an entry. Of one from before a reload, only the address is left."""
        snapshot = self._snapshots.get(name)
        messages: list[str] = []
        if snapshot is None:
            scenario, messages = from_query(dict(parse_qsl(query, keep_blank_values=True)))
            store = self._store
            snapshot = Snapshot(scenario, OwnValues.of_link(scenario), store.record, store.window)
        self._store.restore(snapshot)
        self._store.about_the_link = messages
        self._present = self._store.snapshot()
