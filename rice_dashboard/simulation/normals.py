"""Normal random numbers, many side by side, in arithmetic that compiles to vector instructions.

A generator has LANES/2 streams, each a xoshiro256++ generator (Blackman and Vigna). One 64-bit draw
gives two normals by the Box–Muller transform,

    √(−2 ln U) · (cos θ, sin θ),   with U uniform in (0, 1) and θ uniform in (−π, π).

That is done in single precision, with series in place of the logarithm, sine and cosine. The
normals are good to about 1e-6, and reach 6.6 standard deviations.

Every constant is cast, because numba would otherwise widen the arithmetic to 64 bits, or take a mix
of signed and unsigned integers for floats.
"""

import numpy as np
from numpy import float32, int32, uint64
from numpy.typing import NDArray

from rice_dashboard.simulation.jit import compiled, inlined
from rice_dashboard.simulation.numba_internals import reinterpret
from rice_dashboard.simulation.plan import LANES

_STREAMS = LANES // 2
STATE_SIZE = 4 * _STREAMS

GeneratorState = NDArray[uint64]  # It holds word 0 of every stream, and then words 1, 2 and 3.
Normals = NDArray[float32]

_MANTISSA_BITS = 23  # A float32 has these below its exponent.
_ROOT_HALF_PATTERN = 0x3F3504F3  # These are the bits of √½ as a float32.
_MINUS_TWO_LN_2 = -1.3862943611198906


@inlined
def split_mix(key: uint64, place: uint64) -> uint64:
    """Return the 64 random bits at a place in the SplitMix64 sequence of a key."""
    bits = key + place * uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> uint64(27))) * uint64(0x94D049BB133111EB)
    return bits ^ (bits >> uint64(31))


@compiled
def seed(state: GeneratorState, key: uint64, number: int) -> None:
    """Start generator `number` of a key from its own stretch of the SplitMix64 sequence."""
    for i in range(state.size):
        state[i] = split_mix(key, uint64(number) * uint64(state.size) + uint64(i + 1))


@compiled
def uniform(key: uint64, number: int) -> float:
    """Return a number in (0, 1), from the far end of the sequence that seeds the generators."""
    top_52_bits = split_mix(key, ~uint64(number)) >> uint64(12)
    return (float(top_52_bits) + 0.5) * 2.0**-52


@inlined
def _rotated_left(bits: uint64, places: uint64) -> uint64:
    return (bits << places) | (bits >> (uint64(64) - places))


@inlined
def _squared_radius(bits: int32) -> float32:
    """Return −2 ln U, with U uniform from 31 bits.

    The bit pattern of U gives U = 2ᵉm, with m between √½ and √2. Then ln U = e ln 2 + ln m, and
    ln m = 2 artanh s = 2(s + s³/3 + s⁵/5 + …), where s = (m − 1)/(m + 1) is below 0.18.
    """
    pattern = reinterpret((float32(bits) + float32(0.5)) * float32(2.0**-31), int32)
    exponent = int32(int32(pattern - int32(_ROOT_HALF_PATTERN)) >> int32(_MANTISSA_BITS))
    m = reinterpret(int32(pattern - int32(exponent << int32(_MANTISSA_BITS))), float32)
    s = (m - float32(1)) / (m + float32(1))
    s2 = s * s
    two_ln_m = s * (
        float32(4) + s2 * (float32(4 / 3) + s2 * (float32(4 / 5) + s2 * float32(4 / 7)))
    )
    return float32(exponent) * float32(_MINUS_TWO_LN_2) - two_ln_m


@inlined
def _direction(bits: int32) -> tuple[float32, float32]:
    """Return cos θ and sin θ, with θ uniform in (−π, π) from 32 bits.

    Short Taylor series are enough for the angle a = θ/4, which is then doubled twice.
    """
    a = float32(bits) * float32(np.pi / 2**33)
    a2 = a * a
    sin = a + a * a2 * (float32(-1 / 6) + a2 * (float32(1 / 120) + a2 * float32(-1 / 5040)))
    cos = float32(1) + a2 * (
        float32(-1 / 2)
        + a2 * (float32(1 / 24) + a2 * (float32(-1 / 720) + a2 * float32(1 / 40320)))
    )
    cos, sin = cos * cos - sin * sin, float32(2) * sin * cos
    return cos * cos - sin * sin, float32(2) * sin * cos


@inlined
def normal_pair(bits: uint64) -> tuple[float32, float32]:
    """Return two normals from 64 random bits. Bit 32 is left over, and can serve as a coin."""
    radius = np.sqrt(_squared_radius(int32(bits >> uint64(33))))
    cos, sin = _direction(int32(bits))
    return radius * cos, radius * sin


@compiled
def fill(state: GeneratorState, normals: Normals) -> None:
    """Advance every stream once, and write LANES independent standard normals."""
    # This is one step of xoshiro256++. Its bits wait in `normals` for the other two loops.
    for i in range(_STREAMS):
        word0 = state[i]
        word1 = state[_STREAMS + i]
        word2 = state[2 * _STREAMS + i]
        word3 = state[3 * _STREAMS + i]
        bits = _rotated_left(word0 + word3, uint64(23)) + word0
        word2 ^= word0
        word3 ^= word1
        state[i] = word0 ^ word3
        state[_STREAMS + i] = word1 ^ word2
        state[2 * _STREAMS + i] = word2 ^ (word1 << uint64(17))
        state[3 * _STREAMS + i] = _rotated_left(word3, uint64(45))
        normals[i] = reinterpret(int32(bits >> uint64(33)), float32)
        normals[_STREAMS + i] = reinterpret(int32(bits), float32)

    # These loops have only 32-bit numbers, so twice as many of them fit in a vector. As one loop,
    # they would be too long a chain for the processor to work on several vectors at once.
    for i in range(_STREAMS):
        normals[i] = _squared_radius(reinterpret(normals[i], int32))
    for i in range(_STREAMS):
        radius = np.sqrt(normals[i])
        cos, sin = _direction(reinterpret(normals[_STREAMS + i], int32))
        normals[i] = radius * cos
        normals[_STREAMS + i] = radius * sin
