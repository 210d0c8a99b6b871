"""A set of strategies as one machine vector, a bit (a lane) for each.

A plane is an array with such a set for each person. Its dtype is a byte string of the vector's size, so numba
compiles a kernel once for each width, and `&`, `|`, `^` and `~` are vector instructions with no loop around them.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model
from numpy.typing import NDArray

from vaxtui.engine.instructions import HALF, HANDFUL, WORD, instruction, repeated
from vaxtui.engine.spans import address

# A vector inside a kernel; it has no Python counterpart.
Lanes = Any
Plane = NDArray[np.bytes_]

# Each width is compiled on its own, and one between these would run hardly faster than the widest.
WIDTHS = NARROW, WIDE = 64, 1024


def plane_dtype(width: int) -> np.dtype[np.bytes_]:
    return np.dtype(f"S{width // 8}")


def pack(members: NDArray[np.bool_], width: int) -> Plane:
    """The plane in which entry i has lane j wherever `members[i, j]`."""
    padded = np.zeros((len(members), width), bool)
    padded[:, : members.shape[1]] = members
    return np.packbits(padded, bitorder="little").view(plane_dtype(width))


class LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"Lanes({width})")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: LanesType) -> None:
        super().__init__(manager, lanes, ir.VectorType(WORD, lanes.width // 64))


register_model(LanesType)(_LanesModel)


def _lanes_of(plane: Any) -> LanesType:
    return LanesType(8 * plane.dtype.count)


@instruction
def load(_: Any, plane: Any, index: Any) -> Any:
    """`plane[index]`"""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = context.get_value_type(signature.return_type)
        return builder.load(address(builder, args[0], args[1], vector), align=1)

    return _lanes_of(plane)(plane, types.int64), emit


@instruction
def store(_: Any, plane: Any, index: Any, lanes: Any) -> Any:
    """`plane[index] = lanes`"""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], address(builder, args[0], args[1], args[2].type), align=1)

    return types.void(plane, types.int64, _lanes_of(plane)), emit


@instruction
def no_lanes(_: Any, plane: Any) -> Any:
    """The empty set, in the width of a plane."""
    return _lanes_of(plane)(plane), lambda context, builder, signature, args: context.get_constant_null(
        signature.return_type
    )


@instruction
def every_lane_if(_: Any, plane: Any, bit: Any) -> Any:
    """The full set for 1 and the empty one for 0, with no branch to mispredict."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return repeated(builder, builder.neg(args[1]), signature.return_type.width // 64)

    return _lanes_of(plane)(plane, types.uint64), emit


@instruction
def some(_: Any, lanes: Any) -> Any:
    """Whether the set has a lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        name = f"llvm.vector.reduce.or.v{args[0].type.count}i64"
        union = cgutils.get_or_insert_function(builder.module, ir.FunctionType(WORD, [args[0].type]), name)
        return builder.icmp_unsigned("!=", builder.call(union, args), WORD(0))

    return types.boolean(lanes), emit


@instruction
def count(_: Any, counts: Any, row: Any, lanes: Any, amount: Any) -> Any:
    """Add the amount to `counts[row, lane]` for each lane of the set, a handful of counters at a time."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        words, counters = args[2].type.count, ir.VectorType(HALF, HANDFUL)
        first = address(builder, args[0], builder.mul(args[1], WORD(64 * words // HANDFUL)), counters)
        halves, amounts = builder.bitcast(args[2], ir.VectorType(HALF, 2 * words)), repeated(builder, args[3], HANDFUL)

        def add(part: int) -> None:
            # Not as a vector of single bits, which a machine without masks would take apart one by one.
            half, lowest = divmod(part * HANDFUL, 32)
            own = counters([1 << bit for bit in range(lowest, lowest + HANDFUL)])
            bits = builder.and_(repeated(builder, builder.extract_element(halves, HALF(half)), HANDFUL), own)
            added = builder.select(builder.icmp_unsigned("==", bits, own), amounts, counters(None))
            place = builder.gep(first, [WORD(part)])
            builder.store(builder.add(builder.load(place, align=1), added), place, align=1)

        add(0)
        has_more = cgutils.true_bit
        if words == 1:  # Most batches have only a few lanes.
            has_more = builder.icmp_unsigned(">=", builder.bitcast(args[2], WORD), WORD(1 << HANDFUL))
        with builder.if_then(has_more):
            for part in range(1, 64 * words // HANDFUL):
                add(part)

    return types.void(counts, types.int64, lanes, types.int32), emit


def _define_operator(instruction: str, operands: int, *operations: Callable[..., Any]) -> None:
    def typer(_: Any, args: Any, keywords: Any) -> Any:
        is_ours = len(args) == operands and isinstance(args[0], LanesType) and len(set(args)) == 1
        return args[0](*args) if is_ours else None

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*args)

    for operation in operations:
        infer_global(operation)(type("LanesOperator", (AbstractTemplate,), {"generic": typer}))
        lower_builtin(operation, *[LanesType] * operands)(emit)


_define_operator("and_", 2, operator.and_, operator.iand)
_define_operator("or_", 2, operator.or_, operator.ior)
_define_operator("xor", 2, operator.xor)
_define_operator("not_", 1, operator.invert)
