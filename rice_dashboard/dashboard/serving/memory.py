"""Keeps count of what the visitors' records take, and refuses one for which there is no room."""

import math
from dataclasses import dataclass

from rice_dashboard.dashboard.serving.workers import CAN_FORK
from rice_dashboard.records.reading.record import require_small_file
from rice_dashboard.scenario.capacity import capacity

# What a worker takes before it has any data. One that is forked shares most of its libraries.
BYTES_OF_A_WORKER = 30_000_000 if CAN_FORK else 150_000_000
# A record with gaps and spikes peaks at 50 during a treatment, beside 15 for the one before.
_BYTES_PER_SAMPLE = 65

_MEGABYTE = 1_000_000


@dataclass(eq=False)
class Claim:
    """The room that is set aside for one visitor's file, in bytes."""

    file_bytes: int
    memory: int


_claims: set[Claim] = set()


def memory_for(file_bytes: int, samples: int) -> int:
    return BYTES_OF_A_WORKER + file_bytes + _BYTES_PER_SAMPLE * samples


def room_for(claim: Claim | None) -> int:
    """Give the memory that all the other claims leave."""
    taken = sum(other.memory for other in _claims if other is not claim)
    return capacity().memory * _MEGABYTE - taken


def lack_of_memory(needed: int) -> str:
    limit = capacity().memory
    megabytes = math.ceil(needed / _MEGABYTE)
    remedy = "Try a shorter record." if megabytes > limit else "Try a shorter record, or try later."
    return (
        f"This server gives visitors' records up to {limit:,} MB of memory, and has no room for "
        f"this one, which needs {megabytes:,} MB or more. {remedy}"
    )


def claim(file_bytes: int, in_place_of: Claim | None = None) -> Claim:
    """Set room aside for a file before it is sent, or raise a `ValueError`."""
    require_small_file(file_bytes)
    megabytes = capacity().megabytes
    held = sum(other.file_bytes for other in _claims if other is not in_place_of)
    if held + file_bytes > megabytes * _MEGABYTE:
        raise ValueError(
            f"This server holds up to {megabytes:,} MB of visitors' files, and has no "
            f"room for {file_bytes / _MEGABYTE:.3g} MB more. Try a shorter record, or try later."
        )
    needed = memory_for(file_bytes, samples=0)
    if needed > room_for(in_place_of):
        raise ValueError(lack_of_memory(needed))
    granted = Claim(file_bytes, needed)
    _claims.add(granted)
    return granted


def release(granted: Claim) -> None:
    _claims.discard(granted)
