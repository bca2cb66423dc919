"""Normal random numbers, many side by side, in arithmetic that compiles to vector instructions.

Each of LANES/2 streams is a xoshiro256++ generator (Blackman and Vigna). One 64-bit draw gives two normals
by the Box–Muller transform in single precision, with series in place of the logarithm, sine and cosine.
They are good to about 1e-6 and reach 6.6 standard deviations.
"""

import numpy as np
from numpy import float32, int32, uint64
from numpy.typing import NDArray

from rice_dashboard.simulation.jit import compiled, inlined
from rice_dashboard.simulation.plan import LANES

_STREAMS = LANES // 2
STATE_SIZE = 4 * _STREAMS


@inlined
def split_mix(key: uint64, place: uint64) -> uint64:
    z = key + place * uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> uint64(27))) * uint64(0x94D049BB133111EB)
    return z ^ (z >> uint64(31))


@compiled
def seed(state: NDArray[uint64], key: uint64, number: int) -> None:
    """Start generator `number` of a key from its own stretch of the SplitMix64 sequence."""
    for i in range(state.size):
        state[i] = split_mix(key, uint64(number) * uint64(state.size) + uint64(i + 1))


@compiled
def uniform(key: uint64, number: int) -> float:
    """In (0, 1), from the far end of the sequence that seeds the generators."""
    return (float(split_mix(key, ~uint64(number)) >> uint64(12)) + 0.5) * 2.0**-52


@inlined
def _rotated(bits: uint64, places: int) -> uint64:
    return (bits << uint64(places)) | (bits >> uint64(64 - places))


@inlined
def _radius(bits: int32) -> float32:
    """√(−2 ln U), with U uniform from 31 bits. U = 2ᵉm with m near 1, and ln m = 2 artanh((m − 1)/(m + 1))."""
    pattern = float32((float32(bits) + float32(0.5)) * float32(2.0**-31)).view(int32)
    exponent = int32(int32(pattern - int32(0x3F3504F3)) >> int32(23))  # the pattern of √½
    m = int32(pattern - int32(exponent << int32(23))).view(float32)
    s = (m - float32(1)) / (m + float32(1))
    q = s * s
    series = s * (float32(4) + q * (float32(4 / 3) + q * (float32(4 / 5) + q * float32(4 / 7))))
    return np.sqrt(float32(exponent) * float32(-1.3862943611198906) - series)


@inlined
def _direction(bits: int32) -> tuple[float32, float32]:
    """Cosine and sine of an angle in (−π, π), by doubling twice an angle that a short series can handle."""
    a = float32(bits) * float32(np.pi / 2**33)
    q = a * a
    s = a + a * q * (float32(-1 / 6) + q * (float32(1 / 120) + q * float32(-1 / 5040)))
    c = float32(1) + q * (
        float32(-1 / 2) + q * (float32(1 / 24) + q * (float32(-1 / 720) + q * float32(1 / 40320)))
    )
    c, s = c * c - s * s, float32(2) * s * c
    return c * c - s * s, float32(2) * s * c


@inlined
def normal_pair(bits: uint64) -> tuple[float32, float32]:
    """Two normals from 64 random bits, of which bit 32 is left over."""
    radius, (cosine, sine) = _radius(int32(bits >> uint64(33))), _direction(int32(bits))
    return radius * cosine, radius * sine


@compiled
def fill(state: NDArray[uint64], normals: NDArray[float32]) -> None:
    """Advance every stream once and write LANES independent standard normals."""
    for i in range(_STREAMS):
        a, b, c, d = state[i], state[_STREAMS + i], state[2 * _STREAMS + i], state[3 * _STREAMS + i]
        bits = _rotated(a + d, 23) + a
        c, d = c ^ a, d ^ b
        state[i], state[_STREAMS + i] = a ^ d, b ^ c
        state[2 * _STREAMS + i], state[3 * _STREAMS + i] = c ^ (b << uint64(17)), _rotated(d, 45)
        normals[i] = int32(bits >> uint64(33)).view(float32)
        normals[_STREAMS + i] = int32(bits).view(float32)
    for i in range(_STREAMS):  # apart from the 64-bit loop, twice as many numbers fit in a vector
        radius = _radius(float32(normals[i]).view(int32))
        cosine, sine = _direction(float32(normals[_STREAMS + i]).view(int32))
        normals[i], normals[_STREAMS + i] = radius * cosine, radius * sine
