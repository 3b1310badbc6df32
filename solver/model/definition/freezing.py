"""A problem's data can't be changed, as all else about it has been worked out from them."""

from collections.abc import Mapping
from typing import Any, NoReturn

import numpy as np

ADVICE = "a problem can't be changed; problem.replace({}=...) gives a changed copy"


class FrozenDict(dict[Any, Any]):
    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError(ADVICE.format("field"))

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (dict(self),)


def frozen(values: Mapping[str, Any]) -> dict[str, Any]:
    """Arrays are locked where they are, so they must not be the caller's own."""
    for value in values.values():
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
    return {name: FrozenDict(own) if type(own) is dict else own for name, own in values.items()}
