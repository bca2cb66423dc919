"""Records the README's animation: a level is dragged, and a simulation settles onto the curves.

Run it with `make animation`. Each frame is a screenshot of the running page. The frames are shown
at a fixed pace, so the animation says nothing of the page's speed.
"""

import io
import os

import numpy as np
from PIL import Image, ImageDraw

from tests.support.chromium import LAPTOP, chromium
from tests.support.driving import FINISHED, at_rest, caught_up, point_on, settled
from tests.support.paths import ROOT
from tests.support.servers import panel_serve, serving

FILE = ROOT / "assets/animation.gif"
LEVELS = np.linspace(2.5, 1, 11)  # The drag starts at the level of the first screen.
TIME_OF_THE_GRIP = 12  # where on the level's line the pointer takes hold, in seconds
POINTER_RADIUS = 9  # pixels
COLOURS = 128
# A frame is shown for this many milliseconds.
WHILE_DRAGGING = 130
WHILE_SIMULATING = 450
AT_EITHER_END = 1500


def frame(page, duration, pointer=None):
    """Take a screenshot. It lacks the pointer, so a ring is drawn in its place."""
    image = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    if pointer is not None:
        ImageDraw.Draw(image).circle(pointer, POINTER_RADIUS, outline="black", width=3)
    return image, duration


def dragging(page):
    places = [point_on(page, "paths", TIME_OF_THE_GRIP, level) for level in LEVELS.tolist()]
    page.mouse.move(*places[0])
    page.mouse.down()
    for place in places:
        page.mouse.move(*place)
        at_rest(page)
        caught_up(page)
        yield frame(page, WHILE_DRAGGING, place)
    page.mouse.up()
    page.mouse.move(0, 0)


def simulating(page):
    """Give a frame whenever the page shows another number of trajectories."""
    progress = page.get_by_role("progressbar", name="Simulation").locator("..")
    shown = None
    while not page.get_by_text(FINISHED).is_visible():
        text = progress.inner_text()
        if text != shown:
            shown = text
            yield frame(page, WHILE_SIMULATING)


def record(page):
    settled(page)
    at_rest(page)
    frames = [frame(page, AT_EITHER_END), *dragging(page), *simulating(page)]
    settled(page)
    at_rest(page)
    return [*frames, frame(page, AT_EITHER_END)]


def save(frames):
    """All frames share one palette, so the file holds only what changes between them."""
    images, durations = zip(*frames, strict=True)
    palette = images[0].quantize(COLOURS, Image.Quantize.MAXCOVERAGE)
    first, *others = [image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images]
    first.save(FILE, save_all=True, append_images=others, duration=durations, loop=0)


def main(port=None):
    command = panel_serve(ROOT / "app.py")
    with serving(command, os.devnull, port) as (url, _), chromium() as browser:
        page = browser.new_page(viewport=LAPTOP)
        page.goto(f"{url}/app")
        save(record(page))


if __name__ == "__main__":
    main()
