"""How kernels are compiled, and where their machine code is kept.

numba's own cache misses an edit to a callee in another file, and fails when the install is
read-only. So the cache is one folder per user, named after a hash of all kernel sources.
"""

import hashlib
import platform
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.extending import overload

from solver.cache import cache_subfolder

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)

# The other files here lean on numba's inner parts. Past the version that they were tested with,
# which pyproject.toml has as its cap, numba's own slower ways are used.
USES_INNER_PARTS = numba.version_info.short <= (0, 68)

# Kernels never allocate, so they can do without numba's reference counting of arrays.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}
_KERNEL = _OPTIONS | {"cache": True}
# Left unsaid, it would be taken over from whichever caller is compiled first.
_ROUTINE = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": False}
_INLINE = _ROUTINE | {"forceinline": True}
if USES_INNER_PARTS:
    from solver.compiler import damage, linking, loading, references

    for options, compiler in zip((_KERNEL, _ROUTINE, _INLINE), linking.COMPILERS, strict=True):
        options["pipeline_class"] = compiler

# numba compiles a callee anew for each width of integer and each constant that it is given.
as_int = cast(Callable[[Any], int], np.int64)
as_bool = cast(Callable[[Any], bool], np.bool_)

# With NUMBA_DISABLE_JIT=1 the kernels run as plain Python, for a debugger to step through.
IS_INTERPRETED = bool(numba.config.DISABLE_JIT)  # type: ignore[attr-defined]


def record(fields: list[tuple[str, str]]) -> np.dtype[np.void]:
    """A structure whose fields are attributes in plain Python too, as they are in kernels."""
    assert not any(hasattr(np.record, name) for name, _ in fields), "numpy would hide a field"
    return np.dtype((np.record, np.dtype(fields, align=True)))


def new_record(layout: np.dtype[np.void]) -> Any:
    """All zeros. A kernel that is given it changes it in place."""
    return np.zeros(1, layout)[0]


def by_reference(named_tuple: Class) -> Class:
    if USES_INNER_PARTS:
        references.register(named_tuple)
    return named_tuple


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    if IS_INTERPRETED:  # random bits are meant to overflow, as they silently do when compiled
        return np.errstate(all="ignore")(function)
    theirs = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(cache_folder())  # type: ignore[attr-defined]
    try:
        compiled = numba.njit(**_KERNEL)(function)
        if USES_INNER_PARTS:
            compiled._cache = loading.QuickCache(function)
        return cast(Function, compiled)
    finally:
        numba.config.CACHE_DIR = theirs  # type: ignore[attr-defined]


def routine(function: Function) -> Function:
    """Compile a function that only kernels may call."""
    return cast(Function, numba.njit(**_ROUTINE)(function))


def inline(function: Function) -> Function:
    """A `routine` so small or so hot that a call would cost much of its time."""
    return cast(Function, numba.njit(**_INLINE)(function))


def by_family(plain: Function, general: Function) -> Function:
    """One of two routines, chosen by the first argument as a caller is compiled.

    That is a network or a plan, whose last field is None if the problem is plain.
    """

    def either(owner: Any, *rest: Any) -> Any:
        return (plain if owner[-1] is None else general)(owner, *rest)

    def offer(version: Any, *, is_plain: bool) -> None:
        options = _INLINE if version.targetoptions.get("forceinline") else _ROUTINE

        @overload(either, jit_options=options, strict=False)  # type: ignore[untyped-decorator]
        def choose(owner: Any, *rest: Any) -> Any:
            last = getattr(owner, "target", owner)[-1]
            return version.py_func if (last == numba.types.none) == is_plain else None

    if not IS_INTERPRETED:
        offer(plain, is_plain=True)
        offer(general, is_plain=False)
    return cast(Function, either)


@cache
def cache_folder() -> Path:
    folder = cache_subfolder(_fingerprint())
    if USES_INNER_PARTS:
        damage.notice_damage(folder)
    return folder


@cache
def _fingerprint() -> str:
    here = Path(__file__).parent
    # numba files its cache under the source's path and stamps it with the source's time.
    digest = hashlib.sha256(str(here).encode())
    for source in sorted([*here.glob("*.py"), *here.with_name("search").rglob("*.py")]):
        digest.update(source.read_bytes() + str(source.stat().st_mtime).encode())
    versions = (sys.version, numba.__version__, np.__version__, platform.machine())
    digest.update(repr((versions, llvm.get_host_cpu_features().flatten())).encode())
    return digest.hexdigest()[:16]
