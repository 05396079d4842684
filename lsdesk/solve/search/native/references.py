"""Teaches numba to pass a named tuple of arrays by reference.

It would pass each array as seven numbers, some three hundred to a call of a kernel. That is slow to run,
and slower to compile.
"""

from operator import getitem, setitem
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.datamodel import models
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_builtin, lower_getattr_generic, register_model
from numba.np import arrayobj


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
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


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
def _load_member(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    index = reference.target.fields.index(name)
    member = cgutils.gep_inbounds(builder, pointer, 0, index)
    if isinstance(seen_as(reference.target[index]), Reference):
        return member
    value = builder.load(member)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))  # so that loops keep it in a register
    return value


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


def _stored(builder: Any, value: Any) -> Any:
    """A pointer to `value`. It comes out of an empty barrier, so that no invariant load moves above the store."""
    pointer = cgutils.alloca_once_value(builder, value)
    return builder.asm(ir.FunctionType(pointer.type, [pointer.type]), "", "=r,0,~{memory}", [pointer], True)


@intrinsic
def by_reference(_: Any, values: Any) -> Any:
    """The tuple `values`, with references in place of its named tuples. They last until the caller returns."""
    seen = types.Tuple([seen_as(each) for each in values])

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        members = zip(seen, cgutils.unpack_tuple(builder, arguments[0]), strict=True)
        passed = [_stored(builder, v) if isinstance(t, Reference) else v for t, v in members]
        return context.make_tuple(builder, seen, passed)

    return seen(values), generate
