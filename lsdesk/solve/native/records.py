"""Tables of named tuples as record arrays, which is how compiled kernels read them."""

from collections.abc import Iterable
from functools import cache
from typing import Any, get_type_hints

import numpy as np

_FIELD_TYPES = {int: np.int32, float: np.float64, bool: np.bool_}


@cache
def record_type(row: type) -> np.dtype[Any]:
    return np.dtype([(name, _FIELD_TYPES[hint]) for name, hint in get_type_hints(row).items()], align=True)


def records(row: type, rows: Iterable[tuple[Any, ...]]) -> Any:
    return np.fromiter(rows, record_type(row))
