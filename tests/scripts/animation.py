"""Records the README's animation: a level is dragged, and a simulation settles onto the curves.

Run it with `make animation`. Each frame is a screenshot of the running page. The frames are shown
at a fixed pace, so the animation says nothing of the page's speed.
"""

import base64
import io
import os

import numpy as np
from PIL import Image, ImageDraw

from tests.support.chromium import LAPTOP, chromium
from tests.support.driving import at_rest, caught_up, point_on, settled
from tests.support.paths import ROOT
from tests.support.servers import panel_serve, serving

FILE = ROOT / "assets/animation.gif"
# The drag starts at the level of the first screen, and goes down and then up.
LEVELS = [2.5, 2.2, 1.9, 1.6, 1.9, 2.2, 2.5, 2.8, 3.1, 3.4, 3.7]
TIME_OF_THE_GRIP = 12  # where on the level's line the pointer takes hold, in seconds
POINTER_RADIUS = 9  # pixels
COLOURS = 255
# A frame is shown for this many milliseconds.
WHILE_DRAGGING = 180
WHILE_SIMULATING = 300
AT_EITHER_END = 1500


def image_of(png):
    return Image.open(io.BytesIO(png)).convert("RGB")


def dragging(page):
    """Drag the level, and keep hold of it. A screenshot lacks the pointer, so a ring is drawn."""
    places = [point_on(page, "paths", TIME_OF_THE_GRIP, level) for level in LEVELS]
    page.mouse.move(*places[0])
    page.mouse.down()
    images = []
    for place in places:
        page.mouse.move(*place)
        at_rest(page)
        caught_up(page)
        image = image_of(page.screenshot())
        ImageDraw.Draw(image).circle(place, POINTER_RADIUS, outline="black", width=3)
        images.append(image)
    return images


def simulating(page):
    """Let go, and film the simulation. Its stages pass too quickly for screenshots."""
    camera = page.context.new_cdp_session(page)
    filmed = []

    def keep(frame):
        if frame["data"] not in filmed:
            filmed.append(frame["data"])
        camera.send("Page.screencastFrameAck", {"sessionId": frame["sessionId"]})

    camera.on("Page.screencastFrame", keep)
    page.mouse.up()
    page.mouse.move(0, 0)
    camera.send("Page.startScreencast", {"format": "png"})
    settled(page)
    camera.send("Page.stopScreencast")
    return [image_of(base64.b64decode(data)) for data in filmed]


def at_its_end(page):
    settled(page)
    at_rest(page)
    return image_of(page.screenshot())


def record(page):
    """Return each frame with its duration."""
    frames = [(at_its_end(page), AT_EITHER_END)]
    frames += [(image, WHILE_DRAGGING) for image in dragging(page)]
    frames += [(image, WHILE_SIMULATING) for image in simulating(page)]
    return [*frames, (at_its_end(page), AT_EITHER_END)]


def save(frames):
    """All frames get their colours together, so the file holds only what changes between them."""
    images, durations = zip(*frames, strict=True)
    width, height = images[0].size
    strip = Image.fromarray(np.vstack(images)).quantize(COLOURS)
    tops = range(0, strip.height, height)
    first, *others = [strip.crop((0, top, width, top + height)) for top in tops]
    first.save(FILE, save_all=True, append_images=others, duration=durations, loop=0)


def main(port=None):
    command = panel_serve(ROOT / "app.py")
    with serving(command, os.devnull, port) as (url, _), chromium() as browser:
        # With reduced motion the axes are refitted at once, which saves many frames.
        page = browser.new_page(viewport=LAPTOP, reduced_motion="reduce")
        page.goto(f"{url}/app")
        save(record(page))


if __name__ == "__main__":
    main()
