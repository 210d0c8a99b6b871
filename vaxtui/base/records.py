"""Dataclasses with numpy arrays, to JSON and back. Nothing is pickled."""

import base64
from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import msgspec
import numpy as np

from vaxtui.base.progress import tracked

Record = TypeVar("Record")

# What a damaged or foreign record raises.
DAMAGE = (msgspec.MsgspecError, ValueError, KeyError, TypeError)
# A list of over so many items is written a few at a time, as they are many and small.
LONG_LIST, ITEMS_A_PIECE = 64, 8


class HoldsArrays:
    """Gives `==` to a dataclass with `eq=False`. The usual one would ask an array for its truth, and raise."""

    __hash__ = None  # type: ignore[assignment]

    def __eq__(self: Any, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        pairs = ((getattr(self, field.name), getattr(other, field.name)) for field in fields(self))
        return all(
            np.array_equal(ours, theirs) if np.ndarray in (type(ours), type(theirs)) else ours == theirs
            for ours, theirs in pairs
        )


def to_plain(record: Any) -> Any:
    """As dictionaries, lists and numbers, for people and their scripts."""
    return msgspec.to_builtins(record, enc_hook=lambda array: array.tolist())


def json_pieces(record: Any, encode: Callable[[Any], bytes]) -> Iterator[bytes]:
    """JSON a piece at a time, so that a large record is never in memory as text."""
    if is_dataclass(record):
        record = {field.name: getattr(record, field.name) for field in fields(record)}
    if isinstance(record, dict) and record:
        for at, (key, value) in enumerate(record.items()):
            yield (b"," if at else b"{") + encode(str(key)) + b":"
            yield from json_pieces(value, encode)
        yield b"}"
    elif isinstance(record, tuple | list) and record:
        is_long = len(record) > LONG_LIST
        starts = range(0, len(record), ITEMS_A_PIECE if is_long else 1)
        for at in tracked(starts, len(starts)) if is_long else starts:
            yield b"," if at else b"["
            yield from [encode(record[at : at + ITEMS_A_PIECE])[1:-1]] if is_long else json_pieces(record[at], encode)
        yield b"]"
    else:
        yield encode(record)


def to_compact_json(record: Any) -> bytes:
    """With each array as its type, shape and bytes in base64: exact, and quick enough to write every second."""

    def encode(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return {"dtype": value.dtype.str, "shape": value.shape, "base64": value.tobytes()}
        return value.item()

    return msgspec.json.encode(record, enc_hook=encode)


def from_plain(plain: Any, kind: type[Record]) -> Record:
    """The record of either form, checked against its type."""

    def decode(_: type, value: Any) -> np.ndarray:
        if isinstance(value, dict):
            return np.frombuffer(base64.b64decode(value["base64"]), value["dtype"]).reshape(value["shape"]).copy()
        return np.array(value)

    return msgspec.convert(plain, kind, dec_hook=decode)
