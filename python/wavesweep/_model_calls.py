"""The guest's end of waveform/runtime/user/python_model.c."""

import inspect
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _calls
from ._bridge import FLOAT64, UINT8, UINT64, Bridge
from ._calls import UsageError
from ._models import OPTIONS_ATTRIBUTE, Block, Counts, Options
from ._parameters import block_frames_parameter, parameters_of
from ._streams import Draws, seed_globals

_BITS, _BIT_ERRORS, _FRAME_ERRORS, _VALUES, _VALUE_COUNTS = range(_calls.DATA, _calls.DATA + 5)
_COUNTER, _SUM, _HISTOGRAM = range(3)  # the ws_field_type_t of common/tally.h
_CURVE_AXES = ("ebn0_db", "esn0_db", "snr_db")
_MOST_FRAME_BITS = 10**9


def _per_frame(name: str, given: ArrayLike, frames: int) -> NDArray[np.uint64]:
    values = np.asarray(given)
    if values.shape != (frames,):
        raise UsageError(
            f"{name} has the shape {values.shape}, but it needs one number for each of the "
            f"block's {frames} frames, such as (sent != received).sum(axis=1)"
        )
    is_count = values.dtype.kind in "biu" or (
        values.dtype.kind == "f" and np.all(values == np.round(values))
    )
    if not is_count or values.min() < 0 or values.max() > _MOST_FRAME_BITS:
        raise UsageError(f"{name} must be whole numbers from 0 to {_MOST_FRAME_BITS}")
    return values.astype(np.uint64)


def _put_frames(bridge: Bridge, counts: Counts, frames: int) -> None:
    if (counts.bits is None) != (counts.bit_errors is None):
        raise UsageError("Counts takes bits and bit_errors together, or neither")
    if counts.bits is None and counts.frame_errors is None:
        raise UsageError("Counts needs bits and bit_errors, or frame_errors")
    bits = errors = np.zeros(frames, np.uint64)
    if counts.bits is not None and counts.bit_errors is not None:
        spread = np.full(frames, counts.bits) if np.ndim(counts.bits) == 0 else counts.bits
        bits = _per_frame("bits", spread, frames)
        errors = _per_frame("bit_errors", counts.bit_errors, frames)
    if np.any(errors > bits):
        raise UsageError("a frame has more bit_errors than bits")
    wrong = errors
    if counts.frame_errors is not None:
        wrong = _per_frame("frame_errors", counts.frame_errors, frames)
    bridge.put(_BITS, UINT64, bits)
    bridge.put(_BIT_ERRORS, UINT64, errors)
    bridge.put(_FRAME_ERRORS, UINT8, wrong > 0)


def _put_values(bridge: Bridge, counts: Counts, names: list[str]) -> None:
    if set(counts.values) != set(names):
        raise UsageError(
            f"Counts has values for {sorted(counts.values)}, but the means and histograms of "
            f"@wavesweep.model are {sorted(names)}"
        )
    arrays = [np.ravel(counts.values[name]) for name in names]
    for name, array in zip(names, arrays):
        if array.dtype.kind not in "biuf" or not np.all(np.isfinite(array)):
            raise UsageError(f"the values of {name} must be real and finite")
    bridge.put(_VALUES, FLOAT64, np.concatenate([np.empty(0), *arrays]))
    bridge.put(_VALUE_COUNTS, UINT64, [len(array) for array in arrays])


class ModelCalls:
    def __init__(self, bridge: Bridge, module: ModuleType) -> None:
        marked = {
            value
            for value in vars(module).values()
            if inspect.isfunction(value) and hasattr(value, OPTIONS_ATTRIBUTE)
        }
        if len(marked) != 1:
            raise UsageError(
                f"one function must be marked with @wavesweep.model, and {len(marked)} are"
            )
        self._bridge = bridge
        self._function = marked.pop()
        self._options: Options = getattr(self._function, OPTIONS_ATTRIBUTE)
        self._parameters = parameters_of(self._function)
        self._parameters.append(block_frames_parameter(self._options.block_frames))
        self._arguments: dict[str, Any] = {}
        self._settings_version: int | None = None

    def describe(self) -> None:
        options = self._options
        names = [parameter.argument for parameter in self._parameters]
        axis = options.curve_axis or next((n for n in names if n.lower() in _CURVE_AXES), None)
        if axis is not None and axis not in names:
            raise UsageError(f"the curve_axis {axis} is none of the model's parameters")
        summary = (inspect.getdoc(self._function) or "").split("\n")[0]
        texts: list[object] = [self._function.__name__.lower(), summary, 0]
        for parameter in self._parameters:
            texts += parameter.describe(parameter.argument == axis)
        for name in options.means:
            texts += ["figure", name, "field", name, _SUM, 0, 0, 0, 0, 0]
            texts += ["field", name, _COUNTER, 0, 0, 0, 0, 0]
        for name, parts in options.ratios.items():
            texts += ["ratio", name, *map(options.means.index, parts)]
        for name, bins in options.histograms.items():
            texts += ["field", name, _HISTOGRAM, bins.bins, bins.low, bins.high, 0, 0]
        self._bridge.put_list(_calls.TEXT, texts)

    def _read_file(self, address: str) -> str:
        self._bridge.put_bytes(_calls.TEXT, address.removeprefix("@").encode())
        self._bridge.ask(_calls.ASK_FILE)
        return self._bridge.read_text(_calls.TEXT)

    def _read_arguments(self) -> dict[str, Any]:
        version = self._bridge.version(_calls.SETTINGS)
        if version != self._settings_version:
            texts = self._bridge.read_list(_calls.SETTINGS)
            self._arguments = {
                parameter.argument: parameter.parse(text, self._read_file)
                for parameter, text in zip(self._parameters, texts, strict=True)
            }
            self._settings_version = version
        return dict(self._arguments)

    def run_block(self) -> None:
        index, *seed = self._bridge.read(_calls.NUMBERS).tolist()
        arguments = self._read_arguments()
        frames = arguments.pop("block_frames")
        seed_globals(seed)
        draws = Draws(self._bridge)
        try:
            counts = self._function(Block(draws, index, frames, seed), **arguments)
        finally:
            draws.is_open = False
        if not isinstance(counts, Counts):
            raise UsageError(f"a model returns wavesweep.Counts, not {type(counts).__name__}")
        _put_frames(self._bridge, counts, frames)
        _put_values(self._bridge, counts, [*self._options.means, *self._options.histograms])
