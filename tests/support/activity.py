"""Lets a test ask its server what it is doing, and so wait for that rather than for the clock.

The tests' server loads this module with `panel serve --plugins`.
"""

import json
import sys
import threading
import traceback
import urllib.request

from tornado.web import RequestHandler

from tests.support.waiting import PATIENCE


def _is_in_the_package(frame):
    modules = (caller.f_globals.get("__name__", "") for caller, _ in traceback.walk_stack(frame))
    return any(module.startswith("rice_dashboard.") for module in modules)


class _Activity(RequestHandler):
    def get(self):
        frames = sys._current_frames()
        del frames[threading.get_ident()]
        sessions = self.application.get_sessions("/app")
        documents = [session.document for session in sessions if session.connection_count]
        self.write(
            {
                "threads": sum(map(_is_in_the_package, frames.values())),
                "callbacks": sum(len(document.session_callbacks) for document in documents),
            }
        )


ROUTES = [("/activity", _Activity, {})]


def _ask(server):
    with urllib.request.urlopen(f"{server}/activity", timeout=PATIENCE) as answer:
        return json.load(answer)


def is_computing(server):
    """Whether any thread in the background is running the package's code."""
    return _ask(server)["threads"] > 0


def has_caught_up(server):
    """Whether the server has dealt with all that its open pages have sent."""
    return _ask(server)["callbacks"] == 0
