"""What every numba kernel shares. All of it also works under ``NUMBA_DISABLE_JIT=1``."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol, TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Flag = NDArray[np.int64]

JIT_DISABLED: bool = bool(vars(numba.config)["DISABLE_JIT"])

# numba renews a cached kernel only when the kernel's own file changes. Code from these files is
# inlined into kernels elsewhere, so their checksum goes into the name of every cache entry.
_INLINED = (
    "mining/engines/blocks.py",
    "compiled.py",
    "mining/engines/database.py",
    "mining/engines/drmx.py",
    "mining/engines/ordering.py",
    "mining/engines/problem.py",
    "mining/engines/tasks.py",
)
_CHECKSUM = zlib.crc32(b"".join((Path(__file__).parent / name).read_bytes() for name in _INLINED))


def kernel(function: Function) -> Function:
    """Compile on first call, release the GIL, and cache on disk wherever that is possible."""
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so can do without reference counting."""
    return _compile(function, _nrt=False)


def step(function: Function) -> Function:
    """A named part of a lean kernel. It is inlined, and cannot be called from Python."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    jit: Any = numba.njit
    return cast(Function, jit(forceinline=True, error_model="numpy", **options)(function))


def _compile(function: Function, **options: bool) -> Function:
    jit: Any = numba.njit
    options["no_cfunc_wrapper"] = True
    function.__qualname__ += f"_{_CHECKSUM:08x}"
    try:
        compiled = jit(cache=True, nogil=True, error_model="numpy", **options)(function)
    except RuntimeError:  # no folder is writable
        compiled = jit(nogil=True, error_model="numpy", **options)(function)
    if hasattr(compiled, "_cache"):
        compiled._cache = _HealingCache(compiled._cache)
    return cast(Function, compiled)


class _HealingCache:
    """A kernel's cache on disk, in which whatever cannot be read is a miss and is written anew.

    Reading unpickles, so a damaged file, or a type that has since been renamed, can raise anything.
    """

    def __init__(self, cache: Any) -> None:
        self._cache = cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cache, name)

    def load_overload(self, *key: Any) -> Any:
        try:
            return self._cache.load_overload(*key)
        except Exception:
            with suppress(OSError):
                self._cache.flush()
            return None

    def save_overload(self, *entry: Any) -> None:
        with suppress(Exception):  # a full disk, or a damaged file that may not be replaced
            self._cache.save_overload(*entry)


class _Decorator(Protocol):
    def __call__(self, plain: Function, /) -> Function: ...


def lowered_by(definition: Callable[..., Any]) -> _Decorator:
    """Replace a Python function by an LLVM intrinsic, unless the JIT is off."""

    def replace(plain: Function, /) -> Function:
        return plain if JIT_DISABLED else cast(Function, intrinsic(definition))

    return replace


def _popcount(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.uint64), generate


@lowered_by(_popcount)
def popcount(word: np.uint64 | int) -> int:
    """The number of set bits in a 64-bit word. For use inside kernels."""
    return int(word).bit_count()


def new_flag() -> Flag:
    """A flag that one thread raises, with ``flag[0] = 1``, to stop kernels in others."""
    return np.zeros(1, dtype=np.int64)


def _is_raised(typing_context: Any, flag: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(flag)(context, builder, args[0]).data
        return builder.load_atomic(data, "monotonic", 8)

    return types.int64(flag), generate


@lowered_by(_is_raised)
def is_raised(flag: Flag) -> int:
    """Read a flag atomically: LLVM would hoist a plain read out of the loop around it."""
    return int(flag[0])
