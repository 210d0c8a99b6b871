"""A machine instruction that numba has no word for, and that kernels at every level use."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        number, pointer = ir.IntType(32), ir.IntType(8).as_pointer()
        data = cgutils.create_struct_proxy(array)(context, builder, args[0]).data
        place = builder.gep(builder.bitcast(data, context.get_data_type(array.dtype).as_pointer()), [args[1]])
        kind = ir.FunctionType(ir.VoidType(), [pointer, number, number, number])
        for_reading, into_every_level, as_data = number(0), number(3), number(1)
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [builder.bitcast(place, pointer), for_reading, into_every_level, as_data])

    return types.void(array, types.int64), emit


# Start to fetch `array.flat[index]` into the cache. An index past the end does no harm.
prefetch: Any = intrinsic(_prefetch)
