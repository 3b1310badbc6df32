"""The two functions of scikit-fuzzy that inference needs.

Importing the package would also import its clustering and image processing, and with those much of
SciPy, which takes longer than a small problem does. So its modules are taken one by one, under
another name, which leaves `import skfuzzy` as it is for everyone else.
"""

import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

_ALIAS = "_islands_skfuzzy"


def _function(module: str, name: str) -> Any:
    spec = find_spec("skfuzzy")
    for package in ("", "membership", "defuzzify", "image") if spec and spec.origin else ():
        bare = ModuleType(f"{_ALIAS}.{package}".rstrip("."))
        bare.__path__ = [str(Path(spec.origin).parent / package)]  # type: ignore[union-attr,arg-type]
        sys.modules.setdefault(bare.__name__, bare)
    try:
        return getattr(import_module(f"{_ALIAS}.{module}"), name)
    except (ImportError, AttributeError):  # its layout has changed
        return getattr(import_module("skfuzzy"), name)


trapmf = _function("membership.generatemf", "trapmf")
centroid = _function("defuzzify.defuzz", "centroid")
