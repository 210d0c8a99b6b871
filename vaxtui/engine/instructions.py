"""Machine instructions that numba has no words for, and draws made a vector at a time.

The draws are those of `chance.draw`, written out as vectors so that it isn't left to the compiler to find them.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from vaxtui.base.chance import CERTAIN, FIRST_MIX, SECOND_MIX, STEP
from vaxtui.engine.spans import address

WORD, HALF = ir.IntType(64), ir.IntType(32)
# How many draws `lucky_run` and `lucky_handful` make. The arrays that they read are padded by as much.
RUN, HANDFUL = 64, 16
SCALE_BITS = 16


class HandfulType(types.Type):  # type: ignore[misc]
    """So many numbers in registers."""

    def __init__(self, bits: int, count: int = HANDFUL) -> None:
        self.bits, self.count = bits, count
        super().__init__(f"Handful({count} x {bits})")


class _HandfulModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, handful: HandfulType) -> None:
        super().__init__(manager, handful, ir.VectorType(ir.IntType(handful.bits), handful.count))


register_model(HandfulType)(_HandfulModel)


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
def lucky_run(_: Any, key: Any, thresholds: Any, first: Any) -> Any:
    """A bit for each of the 64 draws `first`, `first` + 1, …: set where it is under the threshold of that index."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _judged_run(builder, thresholds, args, partial(_under, builder))

    return types.uint64(types.uint64, thresholds, types.int64), emit


def handful_of(count: int) -> Callable[..., Any]:
    """The instruction for `numbers[first : first + count]`."""

    def handful(_: Any, numbers: Any, first: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return _loaded(builder, args[0], args[1], ir.IntType(numbers.dtype.bitwidth), count)

        return HandfulType(numbers.dtype.bitwidth, count)(numbers, types.int64), emit

    return instruction(handful)


handful = handful_of(HANDFUL)


@instruction
def counting_from(_: Any, first: Any) -> Any:
    """The handful `first`, `first` + 1, …"""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.add(repeated(builder, args[0], HANDFUL), ir.VectorType(HALF, HANDFUL)(list(range(HANDFUL))))

    return HandfulType(32)(types.uint32), emit


@instruction
def lucky_handful(_: Any, keys: Any, indices: Any, thresholds: Any) -> Any:
    """A bit for each of 16 draws: set where it is under its threshold. Each argument is a handful, or one for all."""
    kinds = [
        given if isinstance(given, HandfulType) else single
        for given, single in zip((keys, indices, thresholds), (types.uint64, types.uint32, types.uint32), strict=True)
    ]

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _under(
            builder, _upper_halves(builder, _unmixed(builder, args[0], args[1])), _as_handful(builder, args[2])
        )

    return types.uint64(*kinds), emit


@instruction
def likely_run(_: Any, key: Any, thresholds: Any, first: Any, times: Any) -> Any:
    """As `lucky_run`, against so many times the thresholds. A draw that is just over may get a bit too."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _judged_run(builder, thresholds, args, partial(_roughly_under, builder, times=args[3]))

    return types.uint64(types.uint64, thresholds, types.int64, types.float32), emit


@instruction
def rarely_lucky(_: Any, key: Any, indices: Any, thresholds: Any) -> Any:
    """As `lucky_handful`, for thresholds of at most a half. The last fold can't change those, and is left out."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = _mixed(builder, _unmixed(builder, args[0], args[1]))
        limits = builder.shl(builder.zext(args[2], bits.type), bits.type([32] * indices.count))
        return _as_word(builder, builder.icmp_unsigned("<", bits, limits))

    return types.uint64(types.uint64, indices, thresholds), emit


@instruction
def maybe_lucky(_: Any, key: Any, indices: Any, thresholds: Any, times: Any) -> Any:
    """As `lucky_handful`, against `times` / 2 ** 16 of the thresholds. A draw that is just over may get a bit too."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits, count = _mixed(builder, _unmixed(builder, args[0], args[1])), indices.count
        factor = repeated(builder, builder.zext(args[3], WORD), count)
        # Room for the rounding of a threshold, and for the end of the mixing.
        margin = repeated(builder, builder.add(builder.zext(args[3], WORD), WORD(2 << SCALE_BITS)), count)
        limits = builder.add(builder.mul(builder.zext(args[2], bits.type), factor), margin)
        scaled = builder.lshr(bits, bits.type([32 - SCALE_BITS] * count))
        return _as_word(builder, builder.icmp_unsigned("<", scaled, limits))

    return types.uint64(types.uint64, indices, thresholds, types.uint32), emit


def _loaded(builder: Any, span: Any, first: Any, element: Any, count: int) -> Any:
    place = address(builder, span, first, element)
    return builder.load(builder.bitcast(place, ir.VectorType(element, count).as_pointer()), align=4)


def repeated(builder: Any, value: Any, count: int) -> Any:
    one = builder.insert_element(ir.VectorType(value.type, count)(None), value, HALF(0))
    return builder.shuffle_vector(one, one, ir.VectorType(HALF, count)(None))


def _judged_run(builder: Any, thresholds: Any, args: Any, judge: Callable[[Any, Any], Any]) -> Any:
    """A handful at a time, as a machine without masks would move the flags of a longer vector one by one."""
    assert thresholds.dtype == types.uint32
    key, span, first = args[:3]
    start, word = repeated(builder, builder.add(key, builder.mul(first, WORD(STEP))), HANDFUL), WORD(0)
    for part in range(0, RUN, HANDFUL):
        limits = _loaded(builder, span, builder.add(first, WORD(part)), HALF, HANDFUL)
        steps = start.type([(part + index + 1) * STEP % 2**64 for index in range(HANDFUL)])
        bits = judge(_upper_halves(builder, builder.add(start, steps)), limits)
        word = builder.or_(word, builder.shl(bits, WORD(part)))
    return word


def _as_handful(builder: Any, value: Any, count: int = HANDFUL) -> Any:
    return value if isinstance(value.type, ir.VectorType) else repeated(builder, value, count)


def _unmixed(builder: Any, keys: Any, indices: Any) -> Any:
    """The key comes in last, so that a loop over keys works out the rest only once."""
    indices = _as_handful(builder, indices)
    words = ir.VectorType(WORD, indices.type.count)
    step = words([STEP] * words.count)
    steps = builder.add(builder.mul(builder.zext(indices, words), step), step)
    return builder.add(_as_handful(builder, keys, words.count), steps)


def _folded(builder: Any, value: Any, shift: int) -> Any:
    return builder.xor(value, builder.lshr(value, value.type([shift] * value.type.count)))


def _mixed(builder: Any, bits: Any) -> Any:
    """As `draw` mixes them, but for its last fold."""
    bits = builder.mul(_folded(builder, bits, 30), bits.type([FIRST_MIX] * bits.type.count))
    return builder.mul(_folded(builder, bits, 27), bits.type([SECOND_MIX] * bits.type.count))


def _upper_halves(builder: Any, bits: Any) -> Any:
    """The last fold reaches only one bit of them, and only where the top one is set."""
    upper = builder.lshr(_mixed(builder, bits), bits.type([32] * bits.type.count))
    return _folded(builder, builder.trunc(upper, ir.VectorType(HALF, bits.type.count)), 31)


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

    generous = repeated(builder, builder.fmul(times, ir.FloatType()(1 + 2**-18)), count)
    raised = builder.fmul(builder.fadd(halved(limits), floats([1.0] * count)), generous)
    return _as_word(builder, builder.fcmp_ordered("<=", halved(halves), raised))


def _as_word(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), WORD)
