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
            max(_PACKED.findall(_own_code(loop, signature)), default="none")
            for signature in loop.signatures
        )
        for loop in loops
    }


def _own_code(loop: Any, signature: Any) -> str:
    """The first function in the listing. Those that it calls come after it."""
    return str(loop.inspect_asm(signature)).split(".Lfunc_end0")[0]


def main() -> None:
    with tempfile.TemporaryDirectory() as empty_cache:
        os.environ["NUMBA_CACHE_DIR"] = empty_cache
        loops = registers("auto coloured")
    print("\nVector registers:", ", ".join(f"{name} {widest}" for name, widest in loops.items()))


if __name__ == "__main__":
    main()
