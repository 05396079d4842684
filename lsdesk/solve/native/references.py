"""Teaches numba to read a named tuple of arrays where it lies, as words, and to pass it by reference.

It would pass each array as seven numbers, some three hundred to a call of a kernel. That is slow to run,
and slower to compile.
"""

from collections.abc import Sequence
from operator import getitem, setitem
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.datamodel import models
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_builtin, lower_getattr_generic, register_model
from numba.np import arrayobj

WORD = ir.IntType(64)


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target.instance_class.__name__})")


class Row(types.Array):
    """An array whose indices are never negative, which saves a test on every access."""

    def __init__(self, dtype: Any, *_: Any, **__: Any) -> None:
        super().__init__(dtype, 1, "C", name=f"Row({dtype})")

    @property
    def key(self) -> Any:
        return self.dtype, "row"


register_model(Row)(models.ArrayModel)


@register_model(Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, WORD.as_pointer())


def seen_as(member: Any) -> Any:
    """Tuples of floats alone, such as a score, are values that kernels make and return."""
    if isinstance(member, types.BaseNamedTuple) and set(member) != {types.float64}:
        return Reference(member)
    return Row(member.dtype) if isinstance(member, types.Array) else member


@infer_getattr
class _Members(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return seen_as(reference.target[reference.target.fields.index(name)])


@lower_getattr_generic(Reference)
def _load_member(context: Any, builder: Any, reference: Reference, words: Any, name: str) -> Any:
    return member_at(context, builder, words, reference.target.types, reference.target.fields.index(name))


def member_at(context: Any, builder: Any, words: Any, members: Sequence[Any], index: int) -> Any:
    """Reads one of the `members` that lie in `words`."""
    first = builder.gep(words, [WORD(sum(map(_width, members[:index])))], inbounds=True)
    member = seen_as(members[index])

    def word(offset: int, kind: Any = WORD) -> Any:
        value = builder.load(builder.bitcast(builder.gep(first, [WORD(offset)], inbounds=True), kind.as_pointer()))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))  # so that loops keep it in a register
        return value

    if isinstance(member, Reference):
        return first
    if isinstance(member, Row):
        row, size = context.make_array(member)(context, builder), arrayobj.get_itemsize(context, member)
        arrayobj.populate_array(row, word(0, row.data.type), [word(1)], [WORD(size)], size, meminfo=None)
        return row._getvalue()
    if isinstance(member, types.BaseTuple):
        return context.make_tuple(builder, member, [word(offset, ir.DoubleType()) for offset in range(len(member))])
    if member == types.boolean:
        return builder.icmp_unsigned("!=", word(0), WORD(0))
    return word(0, context.get_value_type(member))


def _width(member: Any) -> int:
    if isinstance(member, types.BaseTuple):
        return sum(map(_width, member))
    return 2 if isinstance(member, types.Array) else 1


def _item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(data, [context.cast(builder, arguments[1], signature.args[1], types.intp)], inbounds=True)


@lower_builtin(getitem, Row, types.Integer)
def _get_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return arrayobj.load_item(context, builder, signature.args[0], _item(context, builder, signature, arguments))


@lower_builtin(setitem, Row, types.Integer, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    row = signature.args[0]
    value = context.cast(builder, arguments[2], signature.args[2], row.dtype)
    arrayobj.store_item(context, builder, row, value, _item(context, builder, signature, arguments))
    return context.get_dummy_value()
