"""Several visitors on one server, without a browser."""

import asyncio
import re

import pytest
from bokeh.util.token import generate_jwt_token, generate_session_id

from tests.support.visitor import FINISHED, ROUGH, Visitor, aside

pytestmark = pytest.mark.slow


@pytest.mark.long
def test_visitors_get_their_own_simulations_beside_endless_ones(server):
    async def visit(query, beta):
        visitor = await Visitor().open(server, query)
        await visitor.sees(ROUGH)
        if beta:
            await visitor.move(beta)
        return visitor

    async def lesson():
        heavy = [
            await visit(query, None) for query in ("trajectories=1e9", "trajectories=1e9&view=risk")
        ]
        light = await asyncio.gather(*(visit("", 0.2 + n / 8) for n in range(4)))
        for visitor in heavy + light:
            visitor.close()
        return heavy, light

    heavy, light = aside(lesson())
    assert [visitor.errors for visitor in heavy + light] == [[]] * 6
    assert not any(re.search(FINISHED, visitor.shown) for visitor in heavy)
    assert all("Simulation agrees" in visitor.shown for visitor in light)
    assert len({visitor.shown for visitor in light}) == 4


def test_a_page_that_another_process_began_still_works(server):
    async def shown():
        visitor = await Visitor().connect(server, generate_jwt_token(generate_session_id()))
        await visitor.sees(FINISHED)
        visitor.close()
        return visitor.shown

    assert "Simulation agrees" in aside(shown())


def test_a_move_is_answered_in_one_message_so_that_half_of_it_is_never_shown(server):
    async def changes():
        visitor = await Visitor().open(server, "view=theory")  # Nothing is simulated here.
        await visitor.drawn()
        await visitor.slide(0.2)
        visitor.changes.clear()
        await visitor.slide(0.3)
        visitor.close()
        return visitor.changes

    (message,) = aside(changes())
    assert "data" in message
    assert message[-1] == "to_browser"


def test_a_button_acts_on_the_value_that_was_typed_just_before(server):
    async def convert():
        visitor = await Visitor().open(server, "view=risk&trajectories=100")
        await visitor.drawn()
        visitor.act("type omega0", "3 Hz")
        visitor.act("press Enter it by Hz, damping and rms")
        await visitor.drawn()
        visitor.close()
        return visitor.queries[-1]

    assert "frequency=3&" in aside(convert())


def test_a_flood_of_moves_builds_no_backlog_and_the_last_one_wins(server):
    async def flood():
        visitor = await Visitor().open(server, "trajectories=1000")
        await visitor.sees(FINISHED)
        pictures = set()
        for step in range(1, 301):
            visitor.act("slide beta", str(step / 100))
        await visitor.until(lambda: pictures.add(visitor.parts["below"]) or visitor.is_drawn)
        visitor.close()
        return visitor, pictures

    visitor, pictures = aside(flood())
    assert "beta=3&" in visitor.queries[-1]
    assert "<b>0.333</b> s" in visitor.parts["below"]  # 1/β
    assert len(pictures) < 300
