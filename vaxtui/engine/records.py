"""Named tuples inside the kernel: one pointer, where numba would pass and copy every field.

The kernel's steps hand each other some hundred arrays. By value, that is most of the code to compile, and most of
what a quiet day costs. Nor are their references counted, as the caller holds them until the kernel returns.
"""

import hashlib
from collections.abc import Callable
from typing import Any, cast

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, lower_getattr_generic, models, register_model, unbox

from vaxtui.base.jit import Function
from vaxtui.engine.spans import BYTES, SpanType, span_of


class RecordType(types.Type):  # type: ignore[misc]
    """Its fields are those of the named tuple, with a span in place of each array. None of them ever changes."""

    def __init__(self, title: str, members: dict[str, Any]) -> None:
        self.members = members
        # It is in each step's symbol. So it is short, and differs between kernels even if two processes compiled them.
        super().__init__(title + hashlib.sha256(repr(members).encode()).hexdigest()[:16])


register_model(RecordType)(models.OpaqueModel)


def taking_records(compiled: Function) -> Function:
    """A kernel that gets a record for each named tuple. numba would need a millisecond to type those, with the GIL."""
    entries: dict[Any, Callable[..., Any]] = {}

    def call(*arguments: Any) -> Any:
        if (kinds := _kind(arguments)) not in entries:
            signature = (_type_of(each) if isinstance(each, tuple) else numba.typeof(each) for each in arguments)
            entries[kinds] = cast(Any, compiled).compile(tuple(signature))
        return entries[kinds](*arguments)

    return cast(Function, call)


def _kind(values: tuple[Any, ...]) -> tuple[Any, ...]:
    """All that numba's types of them depend on, for whole numbers that fit 64 bits."""
    kinds: list[Any] = []
    for value in values:
        if (kind := type(value)) is np.ndarray:
            kinds += value.dtype, value.strides
        else:
            kinds += (kind, _kind(value)) if isinstance(value, tuple) else (kind,)
    return tuple(kinds)


def _type_of(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        assert value.ndim == 1 and value.flags.c_contiguous
        return SpanType(numba.from_dtype(value.dtype))
    if isinstance(value, tuple):
        fields = cast(Any, value)._asdict()
        return RecordType(type(value).__name__, {name: _type_of(each) for name, each in fields.items()})
    return numba.typeof(value)


def _fields(context: Any, record: RecordType) -> Any:
    return ir.LiteralStructType([context.get_data_type(kind) for kind in record.members.values()])


@unbox(RecordType)  # type: ignore[untyped-decorator]
def _from_python(record: RecordType, named_tuple: Any, call: Any) -> Any:
    context, builder = call.context, call.builder
    place = cgutils.alloca_once(builder, _fields(context, record))
    for at, kind in enumerate(record.members.values()):
        item = call.pyapi.tuple_getitem(named_tuple, at)
        value = span_of(context, builder, item) if isinstance(kind, SpanType) else call.unbox(kind, item).value
        context.pack_value(builder, kind, value, cgutils.gep_inbounds(builder, place, 0, at))
    # Reads are marked as never changing. They go through this opaque copy, so that none can move ahead of the writes.
    opaque_copy = ir.FunctionType(BYTES, [BYTES])
    pointer = builder.asm(opaque_copy, "", "=r,0,~{memory}", [builder.bitcast(place, BYTES)], side_effect=True)
    return NativeValue(pointer, is_error=call.pyapi.c_api_error())


@infer_getattr
class _FieldTypes(AttributeTemplate):  # type: ignore[misc]
    key = RecordType

    def generic_resolve(self, record: RecordType, name: str) -> Any:
        return record.members.get(name)


@lower_getattr_generic(RecordType)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, record: RecordType, value: Any, name: str) -> Any:
    fields = builder.bitcast(value, _fields(context, record).as_pointer())
    field = builder.load(cgutils.gep_inbounds(builder, fields, 0, list(record.members).index(name)))
    field.set_metadata("invariant.load", builder.module.add_metadata([]))
    return context.data_model_manager[record.members[name]].from_data(builder, field)
