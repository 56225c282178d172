"""The classes and the decorator with which a user writes a model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NewType, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from ._streams import Draws, Stream

_STREAMS = 255  # the one after these seeds NumPy's generators

File = NewType("File", str)
"""The type of a parameter whose value names a text file. The model gets the file's text."""


@dataclass(frozen=True)
class Key:
    """A parameter's range, unit and help, as in `taps: Annotated[int, Key(min=1, max=64)] = 4`."""

    min: float | None = None
    max: float | None = None
    unit: str = ""
    help: str = ""


@dataclass(frozen=True)
class Histogram:
    """Bins of equal width. Values beyond the ends count in the outer bins."""

    low: float
    high: float
    bins: int = 100


class Block:
    """One call's work: `frames` frames, and the noise for them."""

    def __init__(self, draws: Draws, index: int, frames: int, seed: Sequence[int]) -> None:
        self._draws, self._seed = draws, seed
        self.index = index
        self.frames = frames
        self.data, self.fading, self.noise = map(self.stream, range(3))

    def stream(self, number: int) -> Stream:
        """Returns a stream. 0, 1 and 2 are `data`, `fading` and `noise`; 3 to 254 are free."""
        if not 0 <= number < _STREAMS:
            raise ValueError(f"the streams are 0 to {_STREAMS - 1}, not {number}")
        return Stream(self._draws, number)

    @cached_property
    def rng(self) -> np.random.Generator:
        """Returns a generator for other distributions. Its numbers may depend on NumPy's version."""
        return np.random.default_rng(self._seed)


@dataclass(frozen=True, kw_only=True)
class Counts:
    """A block's result. `bits`, `bit_errors` and `frame_errors` have an item for each frame.

    `bits` may also be one number for all. Without `frame_errors`, a frame with a bit error is wrong.
    `values` has any number of values for each of the model's means and histograms.
    """

    bits: ArrayLike | None = None
    bit_errors: ArrayLike | None = None
    frame_errors: ArrayLike | None = None
    values: Mapping[str, ArrayLike] = field(default_factory=dict)


@dataclass(frozen=True)
class Options:
    block_frames: int
    means: Sequence[str]
    histograms: Mapping[str, Histogram]
    curve_axis: str | None
    ratios: Mapping[str, tuple[str, str]]


OPTIONS_ATTRIBUTE = "wavesweep_model"

Function = TypeVar("Function", bound=Callable[..., Counts])


@overload
def model(function: Function, /) -> Function: ...
@overload
def model(
    *,
    block_frames: int = 256,
    means: Sequence[str] = (),
    histograms: Mapping[str, Histogram] | None = None,
    curve_axis: str | None = None,
    ratios: Mapping[str, tuple[str, str]] | None = None,
) -> Callable[[Function], Function]: ...
def model(
    function: Function | None = None,
    /,
    *,
    block_frames: int = 256,
    means: Sequence[str] = (),
    histograms: Mapping[str, Histogram] | None = None,
    curve_axis: str | None = None,
    ratios: Mapping[str, tuple[str, str]] | None = None,
) -> Function | Callable[[Function], Function]:
    """Marks a file's model: a function of a `Block` and of its parameters, which returns `Counts`.

    `block_frames` is the default of that key. `means` and `histograms` name further results. Error
    rates fall as `curve_axis` rises; by default it is `ebn0_db`, `esn0_db` or `snr_db`. Each of
    `ratios` is a result too: the sum of one kind of `values` over the sum of another.
    """
    names = [means] if isinstance(means, str) else list(means)
    for name, parts in (ratios or {}).items():
        if isinstance(parts, str) or len(parts) != 2:
            raise ValueError(f"the ratio {name} needs two names, such as ('delivered', 'airtime')")
        names += [part for part in dict.fromkeys(parts) if part not in names]

    def mark(marked: Function) -> Function:
        options = Options(block_frames, names, histograms or {}, curve_axis, ratios or {})
        setattr(marked, OPTIONS_ATTRIBUTE, options)
        return marked

    return mark if function is None else mark(function)
