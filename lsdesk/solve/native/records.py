"""The plant's tables as record arrays, which is how compiled kernels read them."""

from functools import cache
from typing import Any, get_type_hints

import numpy as np

from lsdesk.solve.schedule.data import ProblemData

_FIELD_TYPES = {int: np.int32, float: np.float64, bool: np.bool_}


@cache
def record_type(row: type) -> np.dtype[Any]:
    return np.dtype([(name, _FIELD_TYPES[hint]) for name, hint in get_type_hints(row).items()], align=True)


def packed(data: ProblemData) -> ProblemData:
    """The plant with its tables as record arrays."""
    tables: dict[str, Any] = {
        name: np.array(getattr(data, name), record_type(hint.__args__[0]))
        for name, hint in get_type_hints(ProblemData).items()
        if isinstance(getattr(data, name), list)
    }
    return data._replace(**tables)
