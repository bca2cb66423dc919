"""Whether the inner loops use vector instructions, as read from their x86 code.

Only freshly compiled code can be read, so `registers` needs an empty NUMBA_CACHE_DIR.
"""

import os
import re
import tempfile
from typing import Any

_PACKED = re.compile(
    r"^\s+v?(?:add|sub|mul|fn?m(?:add|sub)\d+|cmp\w*|min|max)p[sd]\s.*%([xyz]mm)", re.MULTILINE
)
_WIDTHS = {"xmm": "128 bits (SSE2)", "ymm": "256 bits (AVX2)", "zmm": "512 bits (AVX-512)"}


def vector_width() -> str:
    """Say how wide the kernels' vectors are, since every figure of the simulator depends on that.

    It is read from the code of the random numbers. A compiler may use less than a processor has.
    """
    import numba

    from rice_dashboard.simulation.normals import fill

    signature = numba.uint64[::1], numba.float32[::1]
    fill.compile(signature)
    width = _WIDTHS.get(_widest_register(fill, signature), "a kind that is not read here")
    return f"The kernels use vectors of {width}."


def registers(*kernels: str) -> dict[str, str]:
    """For each loop, the widest register of its packed arithmetic, for the worst kind of noise."""
    from rice_dashboard.simulation import auto_kernel, block, gjf_kernel, normals, search
    from rice_dashboard.simulation.ensemble import compile_kernels

    compile_kernels("auto", "gjf", *kernels)
    loops: list[Any] = [
        normals.fill,
        gjf_kernel._advance,
        gjf_kernel._count,
        block.tally,
        search._halve,
        auto_kernel._advance,
        auto_kernel._bound,
        auto_kernel._count_ends,
    ]
    return {
        f"{loop.__module__.split('.')[-1]}.{loop.__name__}": min(
            _widest_register(loop, signature) for signature in loop.signatures
        )
        for loop in loops
    }


def _widest_register(loop: Any, signature: Any) -> str:
    """Read only the first function in the listing. Those that it calls come after it."""
    own_code = str(loop.inspect_asm(signature)).split(".Lfunc_end0")[0]
    return max(_PACKED.findall(own_code), default="none")


def main() -> None:
    with tempfile.TemporaryDirectory() as empty_cache:
        os.environ["NUMBA_CACHE_DIR"] = empty_cache
        loops = registers("auto coloured")
    print("\nVector registers:", ", ".join(f"{name} {widest}" for name, widest in loops.items()))


if __name__ == "__main__":
    main()
