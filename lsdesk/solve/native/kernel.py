"""The inner loops: plain Python that allocates nothing, so that it runs both as it is and compiled by numba."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

NONE = -1  # in place of an index
TINY = 1e-7  # times or sizes this close are the same

Function = TypeVar("Function", bound=Callable[..., Any])

MARKED: dict[Callable[..., Any], bool] = {}  # every kernel, and whether to inline it


def kernel(function: Function) -> Function:
    """Marks a function for compiling."""
    MARKED[function] = False
    return function


def inline(function: Function) -> Function:
    """A kernel that runs so often that passing its arguments would cost more than its work."""
    MARKED[function] = True
    return function
