"""What kernels are made of. A kernel is plain Python that allocates nothing, and runs both as it is and compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

NONE = -1  # in place of an index
TINY = 1e-7  # times or sizes this close are the same

Function = TypeVar("Function", bound=Callable[..., Any])
Record = TypeVar("Record")

MARKED: dict[Callable[..., Any], bool] = {}  # every kernel, and whether to inline it
ENTRIES: list[Callable[..., Any]] = []


def kernel(function: Function) -> Function:
    """Marks a function for compiling."""
    MARKED[function] = False
    return function


def entry(function: Function) -> Function:
    """A kernel that Python calls. It returns nothing, a float, or a named tuple of floats."""
    ENTRIES.append(function)
    return kernel(function)


def inline(function: Function) -> Function:
    """A kernel that runs so often that passing its arguments would cost more than its work."""
    MARKED[function] = True
    return function


def ints(length: int, value: int = 0) -> Ints:
    return np.full(length, value, dtype=np.int64)


def floats(length: int, value: float = 0.0) -> Floats:
    return np.full(length, value, dtype=np.float64)


def allocate(kind: Callable[..., Record], length: int, **given: Any) -> Record:
    """A named tuple whose members, but for the `given` ones, are arrays of `length` zeros."""
    hints = {name: hint for name, hint in kind.__annotations__.items() if name not in given}
    return kind(**{name: (ints if hint == Ints else floats)(length) for name, hint in hints.items()}, **given)
