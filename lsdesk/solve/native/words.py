"""How arguments reach machine code: as one run of 8-byte words.

A number takes one word, an array two (its address and length), and a named tuple those of its members in turn.
"""

import struct
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from lsdesk.solve.native.kernel import Floats, Ints
from lsdesk.solve.native.records import record_type

Packer = Callable[[Any], bytes]

_WHOLE, _REAL, _ARRAY = struct.Struct("=q"), struct.Struct("=d"), struct.Struct("=Qq")


@cache
def packer(hint: Any) -> Packer:
    """What turns a value of this type into words. They are good for as long as the value lives."""
    if hint in (int, bool, float):
        return (_REAL if hint is float else _WHOLE).pack
    if hint in (Ints, Floats):
        return _array_packer(np.dtype(np.int64 if hint == Ints else np.float64))
    if get_origin(hint):
        return _array_packer(record_type(get_args(hint)[0]))
    return _tuple_packer([packer(member) for member in get_type_hints(hint).values()])


def _array_packer(dtype: np.dtype[Any]) -> Packer:
    def pack(array: np.ndarray) -> bytes:
        if array.dtype != dtype or array.ndim != 1 or not array.flags.c_contiguous:
            raise TypeError(f"A kernel takes one unbroken row of {dtype} here.")
        return _ARRAY.pack(array.ctypes.data, len(array))

    return pack


def _tuple_packer(members: list[Packer]) -> Packer:
    last = threading.local()  # a search passes the same tuples call after call

    def pack(values: tuple[Any, ...]) -> bytes:
        if getattr(last, "values", None) is not values:
            last.words = b"".join([member(value) for member, value in zip(members, values, strict=True)])
            last.values = values
        words: bytes = last.words
        return words

    return pack
