"""Load a compiled kernel without readying the compiler.

numba's own cache first imports all that it could compile, and then parses the kernel's bitcode in
case another is to be linked with it. That takes longer than a small problem does.
"""

from functools import cache
from typing import Any

import llvmlite.binding as llvm
from numba.core.caching import FunctionCache

from solver.compiler.damage import SealedFiles


class QuickCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = SealedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        stored = self._cache_file.load(self._index_key(signature, context.codegen()))
        if stored is None:
            return None
        (name, kind, (machine_code, bitcode)), function, *rest = stored
        # Of the bitcode, numba needs only to know that the entry point exists.
        entry = f'define void @"{function.llvm_cpython_wrapper_name}"() {{ ret void }}'
        library = name, kind, (machine_code, llvm.parse_assembly(entry).as_bitcode())
        kernel = self._impl.rebuild(context, (library, function, *rest))
        kernel.library._get_module_for_linking = cache(lambda: llvm.parse_bitcode(bitcode))
        return kernel
