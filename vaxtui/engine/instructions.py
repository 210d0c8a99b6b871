"""Machine instructions that numba has no words for, and draws made a vector at a time.

The draws are those of `chance.draw`, written out as vectors so that it isn't left to the compiler to find them.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from vaxtui.base.chance import CERTAIN, FIRST_MIX, SECOND_MIX, STEP
from vaxtui.engine.spans import SpanType, address

WORD, HALF = ir.IntType(64), ir.IntType(32)
# How many draws `lucky_run` and `lucky_listed` make. The arrays that they read are padded by as much.
RUN, HANDFUL = 64, 16


def instruction(typer: Callable[..., Any]) -> Callable[..., Any]:
    """numba's `intrinsic`: the function gives a signature, and the code to emit in place of the call."""
    return intrinsic(typer)


@instruction
def lowest_bit(_: Any, word: Any) -> Any:
    """The position of the lowest set bit of a word that isn't 0."""
    never_zero = ir.IntType(1)(1)
    return types.uint64(types.uint64), lambda context, builder, signature, args: builder.cttz(args[0], never_zero)


@instruction
def bit_count(_: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda context, builder, signature, args: builder.ctpop(args[0])


@instruction
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start to fetch `array[index]` into the cache. An index past the end does no harm."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = ir.IntType(8).as_pointer()
        place = address(builder, args[0], args[1], context.get_data_type(array.dtype))
        kind = ir.FunctionType(ir.VoidType(), [pointer, HALF, HALF, HALF])
        for_reading, into_every_level, as_data = HALF(0), HALF(3), HALF(1)
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [builder.bitcast(place, pointer), for_reading, into_every_level, as_data])

    return types.void(array, types.int64), emit


@instruction
def lucky_run(_: Any, key: Any, thresholds: Any, first: Any) -> Any:
    """A bit for each of the 64 draws `first`, `first` + 1, …: set where it is under the threshold of that index."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        limits = _halves(builder, thresholds, args[1], args[2], RUN)
        return _under(builder, _run_of_draws(builder, args[0], args[2]), limits)

    return types.uint64(types.uint64, thresholds, types.int64), emit


@instruction
def lucky_listed(_: Any, key: Any, indices: Any, thresholds: Any, first: Any) -> Any:
    """A bit for each of the 16 draws `indices[first]`, …, against `thresholds[first]`, … or against one threshold."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        halves = _listed_draws(builder, args[0], _halves(builder, indices, args[1], args[3], HANDFUL))
        if isinstance(thresholds, SpanType):
            return _under(builder, halves, _halves(builder, thresholds, args[2], args[3], HANDFUL))
        return _under(builder, halves, _repeated(builder, args[2], HANDFUL))

    limits = thresholds if isinstance(thresholds, SpanType) else types.uint32
    return types.uint64(types.uint64, indices, limits, types.int64), emit


@instruction
def likely_run(_: Any, key: Any, thresholds: Any, first: Any, times: Any) -> Any:
    """As `lucky_run`, against so many times the thresholds. A draw that is just over may get a bit too."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        limits = _halves(builder, thresholds, args[1], args[2], RUN)
        return _roughly_under(builder, _run_of_draws(builder, args[0], args[2]), limits, args[3])

    return types.uint64(types.uint64, thresholds, types.int64, types.float32), emit


@instruction
def likely_listed(_: Any, key: Any, indices: Any, thresholds: Any, first: Any, times: Any) -> Any:
    """As `lucky_listed`, against so many times the thresholds. A draw that is just over may get a bit too."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        halves = _listed_draws(builder, args[0], _halves(builder, indices, args[1], args[3], HANDFUL))
        return _roughly_under(builder, halves, _halves(builder, thresholds, args[2], args[3], HANDFUL), args[4])

    return types.uint64(types.uint64, indices, thresholds, types.int64, types.float32), emit


def _halves(builder: Any, span_type: Any, span: Any, first: Any, count: int) -> Any:
    assert span_type.dtype == types.uint32
    place = address(builder, span, first, HALF)
    return builder.load(builder.bitcast(place, ir.VectorType(HALF, count).as_pointer()), align=4)


def _repeated(builder: Any, value: Any, count: int) -> Any:
    one = builder.insert_element(ir.VectorType(value.type, count)(None), value, HALF(0))
    return builder.shuffle_vector(one, one, ir.VectorType(HALF, count)(None))


def _run_of_draws(builder: Any, key: Any, first: Any) -> Any:
    start = builder.add(key, builder.mul(first, WORD(STEP)))
    steps = ir.VectorType(WORD, RUN)([(index + 1) * STEP % 2**64 for index in range(RUN)])
    return _upper_halves(builder, builder.add(_repeated(builder, start, RUN), steps))


def _listed_draws(builder: Any, key: Any, indices: Any) -> Any:
    words = ir.VectorType(WORD, HANDFUL)
    start = _repeated(builder, builder.add(key, WORD(STEP)), HANDFUL)
    steps = builder.mul(builder.zext(indices, words), words([STEP] * HANDFUL))
    return _upper_halves(builder, builder.add(start, steps))


def _upper_halves(builder: Any, bits: Any) -> Any:
    """Mix the bits as `draw` does."""
    count = bits.type.count

    def folded(value: Any, shift: int) -> Any:
        return builder.xor(value, builder.lshr(value, value.type([shift] * count)))

    bits = builder.mul(folded(bits, 30), bits.type([FIRST_MIX] * count))
    bits = builder.mul(folded(bits, 27), bits.type([SECOND_MIX] * count))
    upper = builder.trunc(builder.lshr(bits, bits.type([32] * count)), ir.VectorType(HALF, count))
    # The last fold reaches only one bit of the upper half.
    return folded(upper, 31)


def _under(builder: Any, halves: Any, limits: Any) -> Any:
    """Compare as `is_under` does."""
    is_certain = builder.icmp_unsigned("==", limits, limits.type([CERTAIN - 1] * limits.type.count))
    return _as_word(builder, builder.or_(builder.icmp_unsigned("<", halves, limits), is_certain))


def _roughly_under(builder: Any, halves: Any, limits: Any, times: Any) -> Any:
    """Compare as floats, with room for all that rounding can have taken off a limit.

    The last bit of each number is dropped, as most machines can only turn signed numbers into floats at once.
    """
    count = limits.type.count
    floats = ir.VectorType(ir.FloatType(), count)

    def halved(values: Any) -> Any:
        return builder.sitofp(builder.lshr(values, values.type([1] * count)), floats)

    generous = _repeated(builder, builder.fmul(times, ir.FloatType()(1 + 2**-18)), count)
    raised = builder.fmul(builder.fadd(halved(limits), floats([1.0] * count)), generous)
    return _as_word(builder, builder.fcmp_ordered("<=", halved(halves), raised))


def _as_word(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), WORD)
