"""Our package `solver` beside a user's own module of that name.

Python looks in the script's folder first, so a `solver.py` there would be run in place of ours.
We only ever import from the modules inside our package, and Python takes those from `sys.modules`
without a look at their parent. So they are entered there, and the bare name is left to the user.
"""

import sys
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import LazyLoader, find_spec, module_from_spec
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType

_OURS = Path(__file__).parent.with_name("solver")


def share_the_name() -> None:
    theirs = sys.modules.get("solver")
    spec = getattr(theirs, "__spec__", None) if theirs else find_spec("solver")
    origin = Path(spec.origin).resolve() if spec and spec.origin else None
    if origin == (_OURS / "__init__.py").resolve():
        return
    for module in iter_modules([str(_OURS)], "solver."):
        _enter(module.name)
    if theirs is None and spec is not None:
        script = sys.modules["__main__"]
        is_running = Path(getattr(script, "__file__", None) or "").resolve() == origin
        sys.modules["solver"] = script if is_running else _run_when_used(spec)


def never_run_theirs() -> None:
    """For the command line, where only a library that rummages in all modules could wake it."""
    if theirs := sys.modules.get("solver"):
        vars(theirs).pop("__getattr__", None)


def _enter(name: str) -> None:
    """Lazily, since the command line must set thread counts before numpy is imported."""
    spec = PathFinder.find_spec(name, [str(_OURS)])
    assert spec and spec.loader
    spec.loader = LazyLoader(spec.loader)
    sys.modules[name] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules[name])


def _run_when_used(spec: ModuleSpec) -> ModuleType:
    """`LazyLoader` won't do: it would run the module when `pickle` imports one of ours."""
    module = module_from_spec(spec)

    def wake(name: str) -> object:
        if name.startswith("__") and name != "__all__":
            raise AttributeError(name)
        del vars(module)["__getattr__"]
        assert spec.loader
        spec.loader.exec_module(module)
        return getattr(module, name)

    vars(module)["__getattr__"] = wake
    return module
