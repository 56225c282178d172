"""The guest's side of bridge/bridge.h; docs/bridge.md has the layout."""

import ctypes
import mmap
import os
import threading
import time
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _linux

VERSION = 1
UINT8, UINT32, UINT64, FLOAT32, FLOAT64 = range(5)

_DTYPES = tuple(map(np.dtype, ("u1", "u4", "u8", "f4", "f8")))
_MAGIC = 0x52425357
_PAGE_BYTES = 65536
_BLOCKS = 16

# Offsets in the header, in 32-bit words.
_TURN, _WORD, _HOST_IS_ASLEEP, _GUEST_IS_ASLEEP, _IS_ABANDONED, _TABLE = 16, 17, 18, 19, 32, 48

# The same figures as in bridge/bridge.c, which explains them.
_SPIN_NS = 100_000
_SPINS_PER_LOOK = range(32)
_MOST_SPINLESS_WAITS = 255

_FUTEX_WAIT, _FUTEX_WAKE = 0, 1


class Bridge:
    """Typed blocks in shared memory. Without the turn, a side may only `wait`."""

    def __init__(self, descriptor: int) -> None:
        """Takes over the descriptor."""
        self.descriptor = descriptor
        self._call_futex = _linux.system_call("futex")
        header = mmap.mmap(descriptor, _PAGE_BYTES)
        self._words = memoryview(header).cast("I")
        self._longs = memoryview(header).cast("Q")
        if (self._words[0], self._words[1]) != (_MAGIC, VERSION):
            raise RuntimeError(
                f"the Python package speaks bridge version {VERSION} and the program "
                f"{self._words[1]}; install both from the same wavesweep"
            )
        self._futex = ctypes.byref(ctypes.c_uint32.from_buffer(header, 4 * _TURN))
        self._mappings: list[tuple[int, mmap.mmap] | None] = [None] * _BLOCKS
        self._views: list[tuple[tuple[int, int, int], NDArray[Any]] | None] = [None] * _BLOCKS
        self._penalty = self._spinless_waits = 0
        # Python has no memory fence, but releasing a lock and taking it again is one.
        lock = threading.Lock()
        lock.acquire()
        self._release, self._acquire = lock.release, lock.acquire

    @classmethod
    def create(cls) -> "Bridge":
        """Creates a new bridge, for a guest that starts its own host."""
        descriptor = _linux.shared_memory("wavesweep-bridge", _PAGE_BYTES)
        os.pwrite(descriptor, np.array([_MAGIC, VERSION], np.uint32).tobytes(), 0)
        return cls(descriptor)

    def close(self) -> None:
        """Closes the descriptor. The memory is freed with the last array that lies in it."""
        os.close(self.descriptor)

    def send(self, word: int) -> None:
        """Ends this side's turn."""
        words = self._words
        words[_WORD] = word
        self._release()
        self._acquire()
        words[_TURN] = (words[_TURN] + 1) & 0xFFFFFFFF
        self._release()
        self._acquire()
        if words[_HOST_IS_ASLEEP]:
            self._call_futex(self._futex, _FUTEX_WAKE, 1, None, None, 0)

    def _spin(self) -> None:
        if self._spinless_waits:
            self._spinless_waits -= 1
            return
        words, end_ns = self._words, 0
        while True:
            for _ in _SPINS_PER_LOOK:
                if words[_TURN] & 1:
                    self._penalty >>= 1
                    return
            now_ns = time.monotonic_ns()
            end_ns = end_ns or now_ns + _SPIN_NS
            if now_ns >= end_ns:
                break
        self._penalty = self._spinless_waits = min(2 * self._penalty + 1, _MOST_SPINLESS_WAITS)

    def _sleep(self, timeout_ms: int | None) -> None:
        words, timeout = self._words, None
        if timeout_ms is not None:
            timeout = (ctypes.c_long * 2)(timeout_ms // 1000, timeout_ms % 1000 * 1_000_000)
        words[_GUEST_IS_ASLEEP] = 1
        turn = words[_TURN]  # the kernel reads it again, after a fence
        if not turn & 1:
            self._call_futex(self._futex, _FUTEX_WAIT, ctypes.c_uint32(turn), timeout, None, 0)
        words[_GUEST_IS_ASLEEP] = 0

    def wait(self, timeout_ms: int | None = None) -> int | None:
        """Waits for the turn and returns the host's word, or None at the timeout or a signal."""
        words = self._words
        if not words[_TURN] & 1:
            self._spin()
            if not words[_TURN] & 1:
                self._sleep(timeout_ms)
                if not words[_TURN] & 1:
                    return None
        self._release()
        self._acquire()
        return words[_WORD]

    def ask(self, word: int) -> int:
        """Passes the turn, and waits for it for as long as it takes."""
        self.send(word)
        while (answer := self.wait()) is None:
            pass
        return answer

    @property
    def is_abandoned(self) -> bool:
        return self._words[_IS_ABANDONED] != 0

    def version(self, block: int) -> int:
        return self._words[_TABLE + 8 * block + 1]

    def read(self, block: int) -> NDArray[Any]:
        """Returns a view of the block's items, which change when it is written again."""
        entry = _TABLE // 2 + 4 * block
        shape = (self._words[2 * entry], self._longs[entry + 1], self._longs[entry + 2])
        known = self._views[block]
        if known is not None and known[0] == shape:
            return known[1]
        item_type, count, offset = shape
        mapping = self._mappings[block]
        if mapping is None or mapping[0] != offset:
            mapping = offset, mmap.mmap(self.descriptor, self._longs[entry + 3], offset=offset)
            self._mappings[block] = mapping
        view = np.frombuffer(mapping[1], _DTYPES[item_type], count)
        self._views[block] = shape, view
        return view

    def write(self, block: int, item_type: int, count: int) -> NDArray[Any]:
        """Gives the block a type, a length and a new version, and returns its items to fill."""
        words, longs, entry = self._words, self._longs, _TABLE // 2 + 4 * block
        size = count * _DTYPES[item_type].itemsize
        if size >= longs[entry + 3]:
            end = os.fstat(self.descriptor).st_size
            capacity = (2 * size // _PAGE_BYTES + 1) * _PAGE_BYTES
            os.ftruncate(self.descriptor, end + capacity)
            longs[entry + 2], longs[entry + 3] = end, capacity
        words[2 * entry] = item_type
        words[2 * entry + 1] = (words[2 * entry + 1] + 1) & 0xFFFFFFFF
        longs[entry + 1] = count
        return self.read(block)

    def put(self, block: int, item_type: int, items: ArrayLike) -> None:
        flat = np.asarray(items, _DTYPES[item_type]).reshape(-1)
        self.write(block, item_type, len(flat))[:] = flat

    def put_bytes(self, block: int, data: bytes) -> None:
        self.write(block, UINT8, len(data)).data[:] = data

    def read_text(self, block: int) -> str:
        return self.read(block).tobytes().decode(errors="replace")

    def put_list(self, block: int, texts: Iterable[object]) -> None:
        joined = "".join(str(text).replace("\0", " ") + "\0" for text in texts)
        self.put_bytes(block, joined.encode(errors="replace"))

    def read_list(self, block: int) -> list[str]:
        return self.read_text(block).split("\0")[:-1]
