"""Sets of people as bits, and counters with a digit in each plane."""

import numpy as np
from numba import uint64
from numpy.typing import NDArray

from vaxtui.base.chance import Word, draw, draws
from vaxtui.base.events import EVENTS
from vaxtui.base.jit import inlined, kernel
from vaxtui.engine.instructions import lowest_bit
from vaxtui.engine.lanes import Lanes, Plane, count, every_lane_if, load, no_lanes, some, store
from vaxtui.engine.layout import Crowd, Ledger, Rules

# numba makes a float of a signed and an unsigned number together, so sets of bits take unsigned constants.
ZERO, ONE, SIX, LAST_BIT = np.uint64(0), np.uint64(1), np.uint64(6), np.uint64(63)


def crowd_of(members: NDArray[np.bool_]) -> Crowd:
    padded = np.zeros(-(-len(members) // 64) * 64, bool)
    padded[: len(members)] = members
    return np.packbits(padded, bitorder="little").view(np.uint64)


def first_lane(plane: Plane) -> NDArray[np.bool_]:
    return plane.view(np.uint8)[:: plane.itemsize] & 1 > 0


@inlined
def clear(plane: Plane) -> None:
    for entry in range(plane.size):
        store(plane, entry, no_lanes(plane))


@inlined
def has(crowd: Crowd, person: Word) -> Word:
    """1 or 0."""
    return np.int64((crowd[uint64(person) >> SIX] >> (uint64(person) & LAST_BIT)) & ONE)


@inlined
def add(crowd: Crowd, person: Word) -> None:
    crowd[uint64(person) >> SIX] |= ONE << (uint64(person) & LAST_BIT)


@inlined
def add_range(crowd: Crowd, first: Word, after: Word) -> None:
    place, after = uint64(first), uint64(after)
    while place < after:
        end = min((place | LAST_BIT) + ONE, after)
        crowd[place >> SIX] |= (~ZERO << (place & LAST_BIT)) & (~ZERO >> (LAST_BIT - ((end - ONE) & LAST_BIT)))
        place = end


@inlined
def within(word: int, first: int, after: int) -> Word:
    """The bits of one word of a crowd that are in a range. The range must reach into the word, or be empty."""
    from_first = ~ZERO << uint64(max(first - 64 * word, 0))
    return from_first & (~ZERO >> uint64(max(64 * (word + 1) - after, 0)))


@inlined
def keep_if(crowd: Crowd, person: Word, stays: bool) -> None:
    """Remove the person unless they stay, without a branch to mispredict."""
    crowd[uint64(person) >> SIX] &= ~(uint64(not stays) << (uint64(person) & LAST_BIT))


@inlined
def empty(crowd: Crowd) -> None:
    for word in range(crowd.size):
        crowd[word] = 0


@inlined
def take_first(word: Word, members: Word) -> tuple[Word, Word]:
    """The first person in one word of a crowd, and the rest of that word."""
    return (uint64(word) << SIX) + lowest_bit(members), members & (members - ONE)


@inlined
def day_key(epidemic: Word, purpose: int, day: int) -> Word:
    return draw(draw(epidemic, purpose), day)


def purpose_key(key: np.uint64, epidemic: int, purpose: int) -> np.uint64:
    """`day_key` of day 0, for draws that are made outside the kernel."""
    for index in (epidemic, purpose, 0):
        key = draws(key, 1, index)[0]
    return key


@kernel
def slice_bits(numbers: NDArray[np.int32], counters: NDArray[np.uint64], column: NDArray[np.uint64]) -> None:
    """Turn `numbers[lane, counter]` into `counters[counter, digit, word]`, with a bit for each lane.

    `column` is room for 64 numbers.
    """
    for word in range(-(-len(numbers) // 64)):
        for counter in range(len(counters)):
            for bit in range(64):
                column[bit] = numbers[64 * word + bit, counter] if 64 * word + bit < len(numbers) else 0
            for digit in range(counters.shape[1]):
                lanes = ZERO
                for bit in range(64):
                    lanes |= (column[bit] >> uint64(digit) & ONE) << uint64(bit)
                counters[counter, digit, word] = lanes


@inlined
def positive(counter: Plane, first: int, digits: int) -> Lanes:
    """The lanes in which a counter is above 0."""
    lanes = no_lanes(counter)
    for digit in range(first, first + digits):
        lanes |= load(counter, digit)
    return lanes


@inlined
def digits_in_use(counter: Plane, first: int, digits: int) -> int:
    """Without the leading ones that are 0 in every lane."""
    while digits and not some(load(counter, first + digits - 1)):
        digits -= 1
    return digits


@inlined
def increase(counter: Plane, first: int, digits: int, amounts: Plane, first_of_amount: int) -> None:
    """By binary addition. The sum must fit."""
    carry = no_lanes(counter)
    for digit in range(digits):
        before, amount = load(counter, first + digit), load(amounts, first_of_amount + digit)
        store(counter, first + digit, before ^ amount ^ carry)
        carry = before & amount | carry & (before ^ amount)


@inlined
def decrement(counter: Plane, first: int, digits: int, lanes: Lanes) -> Lanes:
    """Take one from a counter in these lanes, by binary subtraction. Returns the lanes still above 0."""
    borrow, above_zero = lanes, no_lanes(counter)
    for digit in range(first, first + digits):
        before = load(counter, digit)
        after = before ^ borrow
        store(counter, digit, after)
        borrow &= ~before
        above_zero |= after
    return above_zero


@inlined
def subtract(counter: Plane, first: int, digits: int, lanes: Lanes, amount: int) -> None:
    """In these lanes, none of which has less."""
    borrow = no_lanes(counter)
    for digit in range(digits):
        before, taken = load(counter, first + digit), lanes & every_lane_if(counter, amount >> digit & 1)
        store(counter, first + digit, before ^ taken ^ borrow)
        borrow = ~before & (taken | borrow) | taken & borrow


@inlined
def least(counter: Plane, first: int, digits: int, lanes: Lanes) -> int:
    """A counter's lowest value in these lanes."""
    value = 0
    for digit in range(first + digits - 1, first - 1, -1):
        zeros = lanes & ~load(counter, digit)
        lanes = zeros if some(zeros) else lanes
        value = 2 * value + (not some(zeros))
    return value


@inlined
def record(rules: Rules, ledger: Ledger, event: int, person: Word, lanes: Lanes) -> None:
    if ledger.first_row[event] >= 0:
        count(ledger.counts, ledger.first_row[event] + rules.cohort[person], lanes, 1)
    if ledger.log.size and some(lanes):
        log(ledger, event, person)


@inlined
def is_counted(ledger: Ledger, events: tuple[int, int, int, int]) -> bool:
    """Whether any is, of the events by state of protection."""
    rows = ledger.first_row
    return bool(max(rows[events[0]], rows[events[1]], rows[events[2]], rows[events[3]]) >= 0)


@inlined
def record_by_state(
    rules: Rules, ledger: Ledger, events: tuple[int, ...], person: Word, lanes: Lanes, protection: tuple[Lanes, ...]
) -> None:
    """In each lane, the event of the state of protection that holds there, if it is counted."""
    for state in range(len(protection)):
        if ledger.first_row[events[state]] >= 0 and some(lanes & protection[state]):
            record(rules, ledger, events[state], person, lanes & protection[state])


@inlined
def log(ledger: Ledger, event: int, person: Word) -> None:
    """A full log goes on counting, which tells the caller how long a one it needs."""
    if ledger.log.size:
        ledger.log[0] += 1
        if ledger.log[0] < ledger.log.size:
            ledger.log[ledger.log[0]] = np.int64(person) * EVENTS + event
