"""What every numba kernel shares. All of it also works under ``NUMBA_DISABLE_JIT=1``."""

import inspect
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from functools import cache, partial
from pathlib import Path
from typing import Any, Protocol, TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.core.compiler import Compiler
from numba.extending import intrinsic, register_jitable
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Flag = NDArray[np.int64]

JIT_DISABLED: bool = bool(vars(numba.config)["DISABLE_JIT"])
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile on first call, release the GIL, and cache on disk wherever that is possible."""
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so can do without reference counting."""
    return _compile(function, _nrt=False)


def tight_kernel(function: Function) -> Function:
    """A lean kernel made of steps. Its loops are short, and are compiled as they are written."""
    return _compile(function, _nrt=False, pipeline_class=_PlainLoops)


def step(function: Function) -> Function:
    """A named part of a tight kernel. It is inlined there, and stays plain Python elsewhere."""
    # Unlike njit, this does not compile a form of its own for each constant that is passed.
    register: Any = register_jitable
    register(forceinline=True, _nrt=False, pipeline_class=_PlainLoops, **_OPTIONS)(function)
    return function


def helper(function: Function) -> Function:
    """A function that only kernels call. With no way in from Python, it compiles much sooner."""
    register: Any = register_jitable
    register(no_cpython_wrapper=True, pipeline_class=_PlainLoops, **_OPTIONS)(function)
    return function


def _compile(function: Function, **options: Any) -> Function:
    jit: Any = numba.njit
    function.__qualname__ += f"_{_checksum(Path(inspect.getfile(function)).parent):08x}"
    try:
        compiled = jit(cache=True, nogil=True, **_OPTIONS, **options)(function)
    except RuntimeError:  # no folder is writable
        compiled = jit(nogil=True, **_OPTIONS, **options)(function)
    if hasattr(compiled, "_cache"):
        compiled._cache = _HealingCache(compiled._cache)
    return cast(Function, compiled)


def awaits_caching(compiled: Any) -> bool:
    """Whether a kernel could be in the cache on disk, and is not."""
    folder = None if JIT_DISABLED else compiled.stats.cache_path
    return bool(folder) and not any(Path(str(folder)).glob(f"*.{compiled.__qualname__}-*.nbi"))


class _PlainLoops(Compiler):
    """Keeps LLVM from unrolling, which slows short loops down and takes a quarter of compiling."""

    def define_pipelines(self) -> Any:
        with suppress(AttributeError):  # the code is as right without
            context = self.state.targetctx = copy(self.state.targetctx)
            context.declare_function = partial(_declare_for_size, context.declare_function)
        return super().define_pipelines()  # type: ignore[no-untyped-call]


def _declare_for_size(declare: Callable[..., Any], *args: Any) -> Any:
    function = declare(*args)
    function.attributes.add("optsize")
    return function


@cache
def _checksum(folder: Path) -> int:
    """Goes into the names of cache entries, which numba renews only if their own file changes.

    A kernel may inline code from this file, and from those beside it that use this one.
    """
    sources = (file.read_bytes() for file in sorted(folder.glob("*.py")))
    users = b"".join(source for source in sources if __name__.encode() in source)
    versions = f"{sys.version_info[:2]} {numba.__version__}".encode()
    return zlib.crc32(versions + Path(__file__).read_bytes() + users)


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
