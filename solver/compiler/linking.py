"""Optimise each routine once, and make machine code only of whole kernels.

numba links all of a function's callees into it, optimises the whole and makes machine code of it.
So a routine would be worked on again for each caller above it, which would treble the wait.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Library(JITCodeLibrary):  # type: ignore[misc]
    def _link(self, is_wanted: Callable[[Any], bool]) -> None:
        """Callers go first, since the linker drops what nothing calls yet."""
        found: dict[Any, None] = {}

        def add_callees(library: Any) -> None:
            for callee in getattr(library, "_callees", ()):
                if callee not in found and is_wanted(callee):
                    add_callees(callee)
                    found[callee] = None

        add_callees(self)
        for callee in reversed(found):
            self._final_module.link_in(callee._get_module_for_linking(), preserve=True)

    def finalize(self) -> None:
        self._callees, self._linking_libraries = self._linking_libraries, []  # type: ignore[has-type,var-annotated]

    def _optimise_own_code(self) -> None:
        """Most loops are over a few dimensions or breaks, so unrolling only makes them longer."""
        self._link(lambda callee: not isinstance(callee, _Routine))
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_unrolling = tuning.loop_interleaving = False
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)  # type: ignore[has-type]
        builder.getModulePassManager().run(self._final_module, builder)


class _Kernel(_Library):
    def finalize(self) -> None:
        super().finalize()
        JITCodeLibrary.finalize(self)

    def _optimize_final_module(self) -> None:
        self._optimise_own_code()
        self._link(lambda _: True)


class _Inline(_Library):
    """Never reaches the execution engine."""

    def finalize(self) -> None:
        super().finalize()
        if isinstance(self, _Routine):
            self._optimise_own_code()
        self._finalized, self._codegen = True, SimpleNamespace(set_env=lambda *_: None)

    def get_pointer_to_function(self, name: str) -> int:
        self.finalize()
        return 0


class _Routine(_Inline):
    """Optimised by itself, and called by the kernels that it is linked into."""


def _compiler_with(kind: type) -> type:
    class Linking(Compiler):  # type: ignore[misc]
        def __init__(self, *arguments: Any, **keywords: Any) -> None:
            super().__init__(*arguments, **keywords)
            self.state.library = kind(self.state.targetctx.codegen(), kind.__name__)
            self.state.library.enable_object_caching()

    return Linking


COMPILERS = tuple(map(_compiler_with, (_Kernel, _Routine, _Inline)))
