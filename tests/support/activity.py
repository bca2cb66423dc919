"""Lets a test ask its server what it is doing, and so wait for that rather than for the clock.

The tests' server loads this module with `panel serve --plugins`.
"""

import json
import urllib.request

from tornado.web import RequestHandler

from tests.support.waiting import PATIENCE


def _ids(*groups):
    return [worker._process.pid for group in groups for worker in group.busy]


class _Activity(RequestHandler):
    def get(self):
        from rice_dashboard.dashboard.serving import memory
        from rice_dashboard.dashboard.serving.pools import DRAWING, SIMULATING

        self.write(
            {
                "simulating": _ids(SIMULATING._quick, SIMULATING._slow),
                "drawing slowly": _ids(DRAWING._slow),
                "files": len(memory._claims),
            }
        )


ROUTES = [("/activity", _Activity, {})]


def activity(server):
    """The ids of the workers that are "simulating" or "drawing slowly", and a count of "files"."""
    with urllib.request.urlopen(f"{server}/activity", timeout=PATIENCE) as answer:
        return json.load(answer)
