"""A stock Firefox, driven over WebDriver BiDi. Playwright could drive only a build of its own."""

import contextlib
import json
import os
import shutil
import subprocess

from websockets.sync.client import connect

from tests.support.chromium import LAPTOP
from tests.support.waiting import PATIENCE, until

# These turn off all that Firefox would ask of other hosts by itself. Whatever is left cannot look
# up a name.
_QUIET = {
    "app.normandy.enabled": False,
    "app.update.enabled": False,
    "browser.newtabpage.enabled": False,
    "browser.region.network.url": "",
    "browser.safebrowsing.downloads.enabled": False,
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "browser.search.update": False,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.getAddons.cache.enabled": False,
    "extensions.systemAddon.update.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "services.settings.server": "data:,",
    "toolkit.telemetry.enabled": False,
}


def find_firefox():
    for name in os.environ.get("FIREFOX", ""), "firefox-esr", "firefox":
        if path := shutil.which(name):
            return path
    return None


class Tab:
    """One tab. `errors` are those of its scripts."""

    def __init__(self, socket):
        self._socket = socket
        self._commands = 0
        self.errors = []
        self.command("session.new", capabilities={})
        self.command("session.subscribe", events=["log.entryAdded"])
        self.context = self.command("browsingContext.create", type="tab")["context"]
        self.command("browsingContext.setViewport", context=self.context, viewport=LAPTOP)

    def command(self, method, **params):
        self._commands += 1
        self._socket.send(json.dumps({"id": self._commands, "method": method, "params": params}))
        while True:
            message = json.loads(self._socket.recv(PATIENCE))
            if message.get("id") == self._commands:
                assert message["type"] == "success", message
                return message["result"]
            if message.get("params", {}).get("level") == "error":
                self.errors.append(message["params"]["text"])

    def open(self, url):
        self.command("browsingContext.navigate", context=self.context, url=url, wait="complete")

    def evaluate(self, function, argument=None):
        """Call a JavaScript function with an argument, as Playwright's method of this name does."""
        answer = self.command(
            "script.evaluate",
            expression=f"JSON.stringify(({function})({json.dumps(argument)}) ?? null)",
            target={"context": self.context},
            awaitPromise=False,
        )
        assert answer["type"] == "success", answer
        return json.loads(answer["result"]["value"])

    def wait_for_timeout(self, milliseconds):
        self._perform(
            {"type": "none", "id": "clock"}, [{"type": "pause", "duration": int(milliseconds)}]
        )

    def move(self, *places, held=False):
        """Move the mouse through some places, with its button `held` from the first to the last."""
        first, *others = [{"type": "pointerMove", "x": round(x), "y": round(y)} for x, y in places]
        if held:
            others = [
                {"type": "pointerDown", "button": 0},
                *others,
                {"type": "pointerUp", "button": 0},
            ]
        self._perform({"type": "pointer", "id": "mouse"}, [first, *others])

    def turn_wheel(self, place, pixels):
        x, y = map(round, place)
        turn = {"type": "scroll", "x": x, "y": y, "deltaX": 0, "deltaY": pixels}
        self._perform({"type": "wheel", "id": "wheel"}, [turn])

    def _perform(self, source, actions):
        sequence = [source | {"actions": actions}]
        self.command("input.performActions", context=self.context, actions=sequence)


@contextlib.contextmanager
def firefox(profile):
    """Start a headless Firefox with its profile in an empty folder, and give a tab of it."""
    lines = [f"user_pref({json.dumps(key)}, {json.dumps(value)});" for key, value in _QUIET.items()]
    (profile / "user.js").write_text("\n".join(lines))
    command = [find_firefox(), "--headless", "--no-remote", "--profile", str(profile)]
    environment = os.environ | {"HOME": str(profile), "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}
    process = subprocess.Popen(
        [*command, "--remote-debugging-port", "0"],
        env=environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    try:
        address_file = profile / "WebDriverBiDiServer.json"
        until(lambda: address_file.exists() and address_file.read_text().endswith("}"), pause=0.1)
        port = json.loads(address_file.read_text())["ws_port"]
        with connect(f"ws://127.0.0.1:{port}/session", max_size=None, proxy=None) as socket:
            yield Tab(socket)
    finally:
        process.terminate()
        process.wait()
