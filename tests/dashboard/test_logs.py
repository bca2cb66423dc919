import asyncio

from panel.io import document
from tornado.websocket import WebSocketClosedError

from rice_dashboard.dashboard.serving.logs import ignore_closed_tabs
from tests.support.visitor import aside


def test_a_closed_tab_is_not_logged_but_any_other_failure_to_send_is(caplog):
    async def send(failure):
        for awaited in True, False:
            write = asyncio.get_running_loop().create_future()
            write.set_exception(failure())
            if awaited:
                document._WRITE_FUTURES[send] = [write]
                await document._run_write_futures(send)

    ignore_closed_tabs()
    document.logger.addHandler(caplog.handler)  # Panel's log does not reach the root
    try:
        aside(send(WebSocketClosedError))
        assert caplog.records == []
        aside(send(OSError))
        assert {record.name for record in caplog.records} == {"asyncio", "panel.io.document"}
    finally:
        document.logger.removeHandler(caplog.handler)
