"""Arrays inside the kernel: a pointer and a size, where numba's own have seven fields.

A span is never indexed from its end, which spares every access a test for a negative index.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, make_attribute_wrapper, models, register_model

BYTES = ir.IntType(8).as_pointer()


class SpanType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Span({dtype})")


class _SpanModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, span: SpanType) -> None:
        super().__init__(manager, span, [("data", types.voidptr), ("size", types.int64)])


register_model(SpanType)(_SpanModel)
make_attribute_wrapper(SpanType, "size", "size")


def address(builder: Any, span: Any, index: Any, element: Any) -> Any:
    """Of the `index`th `element` in a span."""
    return builder.gep(builder.bitcast(builder.extract_value(span, 0), element.as_pointer()), [index])


def span_of(context: Any, builder: Any, array: Any) -> Any:
    """Of a numpy array of one dimension, which must outlive it."""
    described = context.make_array(types.Array(types.uint8, 1, "C"))(context, builder)
    kind = ir.FunctionType(ir.IntType(32), [array.type, BYTES])
    describe = cgutils.get_or_insert_function(builder.module, kind, "numba_adapt_ndarray")
    builder.call(describe, [array, builder.bitcast(described._getpointer(), BYTES)])
    return cgutils.make_anonymous_struct(builder, [described.data, described.nitems])


def _from_entry(_: Any, span: Any, first: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        start = address(builder, args[0], args[1], context.get_data_type(span.dtype))
        size = builder.sub(builder.extract_value(args[0], 1), args[1])
        return cgutils.make_anonymous_struct(builder, [builder.bitcast(start, BYTES), size])

    return span(span, types.int64), emit


# `span[first:]`
from_entry: Any = intrinsic(_from_entry)


def _define_indexing() -> None:
    def type_read(_: Any, args: Any, keywords: Any) -> Any:
        return args[0].dtype(args[0], types.int64) if isinstance(args[0], SpanType) else None

    def type_write(_: Any, args: Any, keywords: Any) -> Any:
        return types.void(args[0], types.int64, args[0].dtype) if isinstance(args[0], SpanType) else None

    def read(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        dtype = signature.return_type
        return context.unpack_value(builder, dtype, address(builder, args[0], args[1], context.get_data_type(dtype)))

    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        dtype = signature.args[2]
        context.pack_value(builder, dtype, args[2], address(builder, args[0], args[1], context.get_data_type(dtype)))

    infer_global(operator.getitem)(type("SpanRead", (AbstractTemplate,), {"generic": type_read}))
    infer_global(operator.setitem)(type("SpanWrite", (AbstractTemplate,), {"generic": type_write}))
    lower_builtin(operator.getitem, SpanType, types.int64)(read)
    lower_builtin(operator.setitem, SpanType, types.int64, types.Any)(write)


_define_indexing()
