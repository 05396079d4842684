"""A kernel's annotations are its signature."""

from collections.abc import Callable, Sequence
from typing import Any, get_args, get_origin, get_type_hints

import numba
import numpy as np

from lsdesk.solve.native.kernel import Floats, Ints
from lsdesk.solve.native.records import record_type

_PLAIN = {
    type(None): numba.void,
    int: numba.int64,
    float: numba.float64,
    bool: numba.boolean,
    Ints: numba.int64[::1],
    Floats: numba.float64[::1],
}


def signature_of(function: Callable[..., Any]) -> tuple[list[Any], Any]:
    """The types of its arguments and of its result."""
    *arguments, result = map(_numba_type, get_type_hints(function).values())
    return arguments, result


def _numba_type(hint: Any) -> Any:
    if hint in _PLAIN:
        return _PLAIN[hint]
    if getattr(hint, "__name__", "").endswith("Row"):
        return numba.from_dtype(record_type(hint))
    if get_origin(hint) is Sequence:
        return numba.typeof(np.zeros(0, record_type(get_args(hint)[0])))
    if get_origin(hint) is tuple:
        return numba.types.Tuple([_numba_type(each) for each in get_args(hint)])
    return numba.types.BaseTuple.from_types([_numba_type(each) for each in get_type_hints(hint).values()], hint)
