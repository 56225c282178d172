"""A block's noise streams. wavesweep draws from them, straight into shared memory."""

import math
import random
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _calls
from ._bridge import UINT8, UINT64, Bridge

Shape = int | tuple[int, ...]

_WORDS, _GAUSSIAN, _COMPLEX_GAUSSIAN = range(3)
_DTYPES = tuple(map(np.dtype, ("u4", "f4", "c8")))
_ROW = 32  # values

# The shared memory for draws has two parts. Arrays stay in the kept part until the block ends. Once
# that is full, draws go through the passing part, and are copied out of it.
_KEPT_BYTES, _PASSING_BYTES = 32 << 20, 1 << 20


class Abandoned(BaseException):
    """Ends a block that is no longer wanted. A model's `except Exception` does not catch it."""


def seed_globals(seed: Sequence[int]) -> None:
    """Seeds the global generators of Python and NumPy, from which libraries may draw."""
    words = [part >> shift & 0xFFFFFFFF for part in seed for shift in (0, 32)]
    random.seed(sum(word << 32 * index for index, word in enumerate(words)))
    np.random.seed(words)


class Draws:
    """The memory for one block's draws."""

    def __init__(self, bridge: Bridge) -> None:
        self._bridge = bridge
        self._memory = bridge.write(_calls.DRAWS, UINT8, _KEPT_BYTES + _PASSING_BYTES)
        self._used_bytes = 0
        self.is_open = True

    def _fill(self, stream: int, kind: int, rows: int, offset: int) -> NDArray[Any]:
        if not self.is_open:
            raise RuntimeError("this stream belongs to a block that has ended")
        self._bridge.write(_calls.NUMBERS, UINT64, 4)[:] = stream, kind, rows, offset
        self._bridge.ask(_calls.ASK_DRAW)
        if self._bridge.is_abandoned:
            raise Abandoned
        dtype = _DTYPES[kind]
        return self._memory[offset : offset + rows * _ROW * dtype.itemsize].view(dtype)

    def draw(self, stream: int, kind: int, count: int) -> NDArray[Any]:
        rows, row_bytes = -(-count // _ROW), _ROW * _DTYPES[kind].itemsize
        offset = self._used_bytes
        if offset + rows * row_bytes <= _KEPT_BYTES:
            self._used_bytes += rows * row_bytes
            return self._fill(stream, kind, rows, offset)[:count]
        values = np.empty(rows * _ROW, _DTYPES[kind])
        step = _PASSING_BYTES // row_bytes
        for row in range(0, rows, step):
            part = self._fill(stream, kind, min(step, rows - row), _KEPT_BYTES)
            values[row * _ROW : row * _ROW + len(part)] = part
        return values[:count]


def _count(shape: Shape) -> int:
    sizes = np.atleast_1d(shape).tolist()
    if not all(isinstance(size, int) and size >= 0 for size in sizes):
        raise ValueError(f"a shape is a whole number or a tuple of them, not {shape!r}")
    return int(math.prod(sizes))


class Stream:
    """One of a block's independent streams. Its numbers are the same on every machine.

    An array may be changed in place, but it is valid only until the model returns.
    """

    def __init__(self, draws: Draws, number: int) -> None:
        self._draws, self._number = draws, number

    def words(self, shape: Shape) -> NDArray[np.uint32]:
        """Returns uniform 32-bit words."""
        return self._draws.draw(self._number, _WORDS, _count(shape)).reshape(shape)

    def bits(self, shape: Shape) -> NDArray[np.int8]:
        """Returns bits, 0 or 1. They are signed, so that `1 - 2 * bits` is 1 or -1."""
        count = _count(shape)
        octets = self.words(-(-count // 32)).view(np.uint8)
        return np.unpackbits(octets, count=count, bitorder="little").view(np.int8).reshape(shape)

    def integers(self, end: int, shape: Shape) -> NDArray[np.int64]:
        """Returns integers from 0 to `end` - 1. Their chances differ by at most 2^-32."""
        if not 1 <= end <= 1 << 31:
            raise ValueError(f"the end must be from 1 to 2^31, not {end}")
        return (self.words(shape).astype(np.int64) * end) >> 32

    def uniform(self, shape: Shape) -> NDArray[np.float64]:
        """Returns uniform numbers strictly between 0 and 1, in steps of 2^-32."""
        return (self.words(shape).astype(np.float64) + 0.5) * 2.0**-32

    def normal(self, shape: Shape) -> NDArray[np.float32]:
        """Returns Gaussian numbers with mean 0 and variance 1. Their tails reach to 9.8."""
        return self._draws.draw(self._number, _GAUSSIAN, _count(shape)).reshape(shape)

    def complex_normal(self, shape: Shape) -> NDArray[np.complex64]:
        """Returns circular Gaussian numbers with a mean power of 1."""
        return self._draws.draw(self._number, _COMPLEX_GAUSSIAN, _count(shape)).reshape(shape)
