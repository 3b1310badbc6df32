"""How kernels are compiled, and where their machine code is kept.

numba's own cache misses an edit to a callee in another file, and fails when the install is
read-only. So the cache is one folder per user, named after a hash of all kernel sources.
"""

import atexit
import hashlib
import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.extending import overload
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels never allocate, so they can do without numba's reference counting of arrays.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
_INTERNAL = _OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}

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


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    if IS_INTERPRETED:  # random bits are meant to overflow, as they silently do when compiled
        return np.errstate(all="ignore")(function)
    theirs = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(cache_folder())  # type: ignore[attr-defined]
    try:
        return cast(Function, numba.njit(cache=True, no_cfunc_wrapper=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = theirs  # type: ignore[attr-defined]


def routine(function: Function) -> Function:
    """Compile a function that only kernels may call."""
    return cast(Function, numba.njit(**_INTERNAL)(function))


def inline(function: Function) -> Function:
    """A `routine` so hot that passing it the tuples of arrays would cost more than its work."""
    return cast(Function, numba.njit(forceinline=True, **_INTERNAL)(function))


def by_family(plain: Function, general: Function) -> Function:
    """One routine of two. Its first argument, the network, decides which, as it is compiled."""

    def either(network: Any, *rest: Any) -> Any:
        return (plain if network.fleet is None else general)(network, *rest)

    def offer(version: Any, for_plain: bool) -> None:
        options = _INTERNAL | {"forceinline": version.targetoptions.get("forceinline", False)}

        @overload(either, jit_options=options, strict=False)  # type: ignore[untyped-decorator]
        def choose(network: Any, *rest: Any) -> Any:
            is_plain = network[network.fields.index("fleet")] == numba.types.none
            return version.py_func if is_plain == for_plain else None

    if not IS_INTERPRETED:
        offer(plain, for_plain=True)
        offer(general, for_plain=False)
    return cast(Function, either)


@cache
def cache_folder() -> Path:
    """The first of the user's choice, their cache and a temporary folder that can be written."""
    for root in _cache_roots():
        folder = root / _fingerprint()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    throwaway = tempfile.mkdtemp(prefix="islands-")
    atexit.register(shutil.rmtree, throwaway, ignore_errors=True)
    return Path(throwaway)


def _cache_roots() -> Iterator[Path]:
    if chosen := os.environ.get("ISLANDS_CACHE"):
        yield Path(chosen).absolute()
    yield user_cache_path("islands")
    if hasattr(os, "getuid"):
        folder = Path(tempfile.gettempdir()) / f"islands-{os.getuid()}"
        with suppress(OSError):
            folder.mkdir(mode=0o700, exist_ok=True)
            # The cache holds code, so a folder that another user can write to won't do.
            if folder.lstat().st_uid == os.getuid() and not folder.lstat().st_mode & 0o022:
                yield folder


@cache
def _fingerprint() -> str:
    here = Path(__file__).parent
    # numba files its cache under the source's path and stamps it with the source's time.
    digest = hashlib.sha256(str(here).encode())
    for source in sorted(here.rglob("*.py")):
        digest.update(source.read_bytes() + str(source.stat().st_mtime).encode())
    versions = (sys.version, numba.__version__, np.__version__, platform.machine())
    digest.update(repr((versions, llvm.get_host_cpu_features().flatten())).encode())
    return digest.hexdigest()[:16]
