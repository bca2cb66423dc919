"""Slow work takes turns, and gives way to urgent work."""

import threading

import pytest

from rice_dashboard.dashboard.serving import turns
from tests.support.waiting import until


def test_slow_work_waits_for_urgent_work_and_then_the_least_served_goes_first():
    order = []

    def work(seconds_used):
        time_slice = turns.TimeSlice()
        time_slice.seconds_used = seconds_used
        with time_slice:
            order.append(seconds_used)

    threads = [threading.Thread(target=work, args=[seconds]) for seconds in (3, 1, 2)]
    with turns.urgently():
        for thread in threads:
            thread.start()
        until(lambda: len(turns._schedule.waiting) >= len(threads))
        assert order == []
    for thread in threads:
        thread.join()
    assert order == [1, 2, 3]


def test_abandoned_work_ends_at_its_next_pause_and_frees_its_turn():
    time_slice = turns.TimeSlice()
    time_slice.abandoned = True
    with pytest.raises(turns.Abandoned), time_slice:
        time_slice.pause()
    assert turns._schedule.running is not time_slice
