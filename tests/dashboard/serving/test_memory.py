"""The room that the visitors' records may take."""

import pytest

from rice_dashboard.dashboard.serving import memory
from rice_dashboard.records.reading.table import MOST_BYTES, MOST_SAMPLES
from rice_dashboard.scenario.capacity import Capacity

MEGABYTE = 10**6


@pytest.fixture(autouse=True)
def _no_claims(monkeypatch):
    monkeypatch.setattr(memory, "_claims", set())


@pytest.mark.parametrize(
    ("megabytes", "message"), [(400, "up to 300 MB"), (200, "1,000 MB .* no room for 200 MB")]
)
def test_a_file_is_refused_by_its_size_before_it_is_sent(megabytes, message):
    for _ in range(3):
        memory.claim(300 * MEGABYTE)
    with pytest.raises(ValueError, match=message):
        memory.claim(megabytes * MEGABYTE)
    assert memory.claim(10 * MEGABYTE).file_bytes == 10 * MEGABYTE


def test_a_small_file_whose_record_fills_the_memory_keeps_others_out_until_it_is_closed():
    large = memory.claim(40 * MEGABYTE)
    large.memory = (Capacity.memory - 10) * MEGABYTE
    with pytest.raises(ValueError, match=r"2,800 MB of memory, and has no room .* try later"):
        memory.claim(MEGABYTE)
    memory.release(memory.claim(MEGABYTE, in_place_of=large))  # Its owner may replace it.
    memory.release(large)
    assert memory.room_for(memory.claim(MEGABYTE)) == Capacity.memory * MEGABYTE


def test_the_default_has_room_for_the_largest_record_and_leaves_a_gigabyte_of_four():
    assert memory.memory_for(MOST_BYTES, MOST_SAMPLES) <= Capacity.memory * MEGABYTE <= 3e9
