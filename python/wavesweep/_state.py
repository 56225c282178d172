"""An agent's state as bytes: the length of an outline in JSON, the outline, and the arrays.

Pickle would not do. Equal states must be equal bytes, since workers check each other, and a state
may come from another machine, so reading it must run no code.
"""

import json
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._calls import UsageError

State = dict[str, Any]
"""What an agent keeps between calls: NumPy arrays, numbers and text, also in lists and dicts."""

_ALIGNMENT_BYTES = 64  # a library's sums may depend on it
_DTYPES = {np.dtype(code).str: np.dtype(code) for code in "?bBhHiIqQefdFD"}


def _padding(size: int) -> int:
    return -size % _ALIGNMENT_BYTES


def _outline(value: Any, arrays: list[bytes], where: str) -> Any:
    if isinstance(value, (np.ndarray, np.generic)) and value.dtype.str in _DTYPES:
        arrays += [value.tobytes(), bytes(_padding(value.nbytes))]
        return ["array" if isinstance(value, np.ndarray) else "item", value.dtype.str, value.shape]
    if value is None or isinstance(value, (int, float, str)):
        return value
    if type(value) in (list, tuple):
        return [type(value).__name__, *(_outline(item, arrays, where) for item in value)]
    if type(value) is dict:
        pairs = ((_outline(k, arrays, where), _outline(v, arrays, where)) for k, v in value.items())
        return ["dict", *pairs]
    raise UsageError(
        f"state[{where!r}] holds a {type(value).__name__}, but a state can hold only NumPy arrays "
        "of numbers, numbers, text and None, and plain lists, tuples and dicts of those"
    )


def encode(state: State) -> bytes:
    if not state:
        return b""
    arrays: list[bytes] = []
    pairs = [[_outline(k, arrays, k), _outline(v, arrays, k)] for k, v in state.items()]
    text = json.dumps(["dict", *pairs]).encode()
    text += b" " * _padding(8 + len(text))
    return b"".join([len(text).to_bytes(8, "little"), text, *arrays])


def decode(data: NDArray[np.uint8]) -> State:
    """Returns the state. Its arrays are views of `data`, and can be changed in place."""
    if len(data) == 0:
        return {}
    offset = 8 + int.from_bytes(data[:8].tobytes(), "little")

    def restore(outline: Any) -> Any:
        nonlocal offset
        if not isinstance(outline, list):
            return outline
        kind, *parts = outline
        if kind == "dict":
            return {restore(key): restore(value) for key, value in parts}
        if kind in ("list", "tuple"):
            return (list if kind == "list" else tuple)(map(restore, parts))
        dtype = _DTYPES[parts[0]]
        array = np.frombuffer(data, dtype, math.prod(parts[1]), offset).reshape(parts[1])
        offset += array.nbytes + _padding(array.nbytes)
        return array if kind == "array" else array[()]

    try:
        return dict(restore(json.loads(data[8:offset].tobytes())))
    except (ValueError, TypeError, LookupError) as error:
        raise UsageError("the agent's state is damaged") from error
