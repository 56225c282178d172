"""From a function's signature to sweep keys, and from their values back to arguments."""

import inspect
import math
import types
import typing
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Union

import numpy as np

from ._calls import UsageError
from ._models import File, Key

# The ws_param_type_t of common/params.h.
_INTEGER, _REAL, _CHOICE, _NUMBERS, _TEXT, _FILE = range(6)
_KINDS: dict[object, int] = {int: _INTEGER, float: _REAL, str: _TEXT, File: _FILE}


@dataclass(frozen=True)
class Parameter:
    argument: str
    kind: int
    key: Key
    default: Any  # inspect.Parameter.empty if it has none
    choices: dict[str, Any]
    item_type: type = float  # of a tuple

    @property
    def name(self) -> str:
        return self.argument.lower()  # as all keys of a sweep are

    def _default_text(self) -> str:
        if self.default is inspect.Parameter.empty or self.default is None:
            return ""
        if self.kind == _NUMBERS:
            return "/".join(map(str, self.default))
        names = (name for name, value in self.choices.items() if value == self.default)
        return next(names, str(self.default))

    def describe(self, is_curve_axis: bool) -> list[object]:
        """Returns its record, as in waveform/runtime/user/description.h."""
        low = -math.inf if self.key.min is None else self.key.min
        high = math.inf if self.key.max is None else self.key.max
        may_be_unset = self.default is not inspect.Parameter.empty and not self._default_text()
        return [
            *("param", self.name, self.kind, self.key.unit, low, high, self._default_text()),
            *(repr(self.default) if may_be_unset else "", self.key.help, "", 0, ""),
            *(int(is_curve_axis), 0, len(self.choices), *self.choices),
        ]

    def parse(self, text: str, read_file: Callable[[str], str]) -> Any:
        if not text:
            return self.default
        if self.kind == _NUMBERS:
            numbers = [float(number) for number in text.split("/")]
            if any(self.item_type(number) != number for number in numbers):
                raise UsageError(f"{self.name} takes whole numbers, not {text}")
            return tuple(map(self.item_type, numbers))
        parsers: dict[int, Callable[[str], Any]] = {
            _INTEGER: int,
            _REAL: float,
            _CHOICE: self.choices.__getitem__,
            _TEXT: str,
            _FILE: read_file,
        }
        return parsers[self.kind](text)


def _unwrap(annotation: Any) -> tuple[Any, Key]:
    """Takes `Annotated` and `| None` off a type."""
    origin, parts = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        keys = [part for part in parts[1:] if isinstance(part, Key)]
        return _unwrap(parts[0])[0], keys[0] if keys else Key()
    others = [part for part in parts if part is not type(None)]
    if origin in (Union, types.UnionType) and len(others) == 1:
        return _unwrap(others[0])
    return annotation, Key()


def _guess_type(name: str, default: Any) -> Any:
    value = default.item() if isinstance(default, np.generic) else default
    # `snr_db=0` is not meant to forbid 0.5.
    is_level = name.lower().endswith(("_db", "_dbm")) and type(value) is int
    return float if default is inspect.Parameter.empty or is_level else type(value)


def _parameter(argument: inspect.Parameter, annotation: Any) -> Parameter:
    name, default = argument.name, argument.default
    if argument.kind not in (argument.POSITIONAL_OR_KEYWORD, argument.KEYWORD_ONLY):
        raise UsageError(f"{argument} cannot be a sweep's key; give each parameter a name")
    kind, key = _unwrap(annotation or _guess_type(name, default))
    if kind is bool:
        return Parameter(name, _CHOICE, key, default, {"off": False, "on": True})
    if typing.get_origin(kind) is Literal:
        choices = {str(value): value for value in typing.get_args(kind)}
        return Parameter(name, _CHOICE, key, default, choices)
    if tuple in (kind, typing.get_origin(kind)):
        item_type = int if typing.get_args(kind)[:1] == (int,) else float
        return Parameter(name, _NUMBERS, key, default, {}, item_type)
    if kind not in _KINDS:
        raise UsageError(
            f"parameter {name} cannot be a sweep's key; its type must be int, float, bool, str, "
            "Literal[...], tuple[float, ...] or wavesweep.File"
        )
    return Parameter(name, _KINDS[kind], key, default, {})


def parameters_of(function: Callable[..., Any]) -> list[Parameter]:
    """Returns the function's parameters after the first, which is the block."""
    arguments = list(inspect.signature(function).parameters.values())
    if not arguments:
        raise UsageError(f"{function.__name__} must take a wavesweep.Block as its first argument")
    hints = typing.get_type_hints(function, include_extras=True)
    return [_parameter(argument, hints.get(argument.name)) for argument in arguments[1:]]


def block_frames_parameter(default: int) -> Parameter:
    key = Key(min=1, max=1e7, help="frames in one call of the model; 10 ms of work is about right")
    return Parameter("block_frames", _INTEGER, key, default, {})
