"""What the agents of model `cell` get and give; the other end is in waveform/models/cell/."""

from dataclasses import dataclass, field
from functools import cached_property
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _calls, _state
from ._bridge import FLOAT64, UINT8, UINT64, Bridge
from ._calls import UsageError
from ._streams import seed_globals

SLICES = ("embb", "urllc", "mmtc")
TIERS = ("central", "local", "site")
STAGES = ("central_server", "local_link", "local_server", "site_link", "site_server")

PREDICTS, CONTROLS, SEES_THE_END = 1, 2, 4

_HISTORIES, _REPORT_COUNTS, _UES, _PREDICTIONS = range(_calls.DATA, _calls.DATA + 4)
_FLOWS, _RESOURCES, _PATHS, _BAND_PRBS, _CONSTANTS, _ALLOWED, _SHARES, _PLACEMENTS = range(
    _calls.DATA, _calls.DATA + 8
)

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class _Seeded:
    _seed: tuple[int, ...] = field(repr=False)

    @cached_property
    def rng(self) -> np.random.Generator:
        """Returns a generator for random choices. A repeated call of the agent gets the same one."""
        return np.random.default_rng(self._seed)


@dataclass(frozen=True, eq=False)
class Reports(_Seeded):
    """The UEs of one RU that have reported a CQI in this slot. Each array has a row for each."""

    history: NDArray[np.float32]
    """Each UE's latest `cqi_history` reports, the newest last."""
    count: NDArray[np.int64]
    """How many reports each UE has sent to this RU. A shorter history is padded with its first."""
    ue: NDArray[np.int64]
    ru: int
    slot: int


@dataclass(frozen=True, eq=False)
class Observation(_Seeded):
    """What the network has measured since the last call. Rates are means for a slot."""

    slot: int
    span_slots: int
    slot_s: float
    may_move: bool
    is_end: bool
    """Whether the replica is over. Only a Gymnasium environment gets such an observation."""

    # For each RU and slice.
    offered_bytes: Floats
    offered_packets: Floats
    offered_ip_packets: Floats
    stream_bytes: Floats
    delivered_bytes: Floats
    used_prbs: Floats
    used_prbs_squared: Floats
    wanted_prbs: Floats
    missed_share: Floats
    queued_bytes: Floats
    full_buffer_ues: Floats
    shares: Floats
    vcu: NDArray[np.int64]
    vdu: NDArray[np.int64]
    allowed: NDArray[np.bool_]
    """For each RU, slice, tier of the vCU and tier of the vDU."""

    # For each RU. `resource`, `use` and `loss` have an item for each stage of its path.
    band_prbs: NDArray[np.int64]
    resource: NDArray[np.int64]
    use: Floats
    loss: Floats

    # For each slice.
    target_ms: Floats
    target_mbps: Floats
    reliability: Floats

    @property
    def time_s(self) -> float:
        return self.slot * self.slot_s


@dataclass(frozen=True, kw_only=True, eq=False)
class Action:
    """A controller's decision.

    Each field has an item for each RU and slice, or one row for all RUs. None changes nothing.
    """

    shares: ArrayLike | None = None
    vcu: ArrayLike | None = None
    vdu: ArrayLike | None = None


def read_observation(bridge: Bridge) -> Observation:
    """Returns the observation that the bridge holds, with copies of its arrays."""
    *key, slot, span_slots, may_move, is_end = bridge.read(_calls.NUMBERS).tolist()
    band_prbs = bridge.read(_BAND_PRBS).astype(np.int64)
    shape = (len(band_prbs), len(SLICES))
    flows = np.moveaxis(bridge.read(_FLOWS).reshape(*shape, -1), -1, 0).copy()
    placements = bridge.read(_PLACEMENTS).reshape(*shape, 2).astype(np.int64)
    paths = bridge.read(_PATHS).reshape(-1, len(STAGES)).astype(np.int64)
    meters = bridge.read(_RESOURCES).reshape(-1, 2)[paths]
    constants = bridge.read(_CONSTANTS)
    targets = constants[1:].reshape(len(SLICES), -1).T.copy()
    arrays: list[Any] = [
        *flows,
        bridge.read(_SHARES).reshape(shape).copy(),
        *np.moveaxis(placements, -1, 0),
        bridge.read(_ALLOWED).reshape(*shape, len(TIERS), len(TIERS)).astype(bool),
        *(band_prbs, paths, meters[..., 0], meters[..., 1]),
        *targets,
    ]
    slot_s = float(constants[0])
    return Observation((*key, slot), slot, span_slots, slot_s, may_move > 0, is_end > 0, *arrays)


def _spread(name: str, given: ArrayLike, shape: tuple[int, ...]) -> Floats:
    values = np.asarray(given, np.float64)
    if values.shape not in (shape, shape[1:]):
        raise UsageError(f"{name} has the shape {values.shape}, not {shape} or {shape[1:]}")
    if not np.all(np.isfinite(values)):
        raise UsageError(f"{name} must be finite")
    return np.broadcast_to(values, shape)


def put_action(bridge: Bridge, action: Action) -> None:
    """Writes the action over the one in force. If any part is malformed, it writes nothing."""
    shares = bridge.read(_SHARES).reshape(-1, len(SLICES)).copy()
    placements = bridge.read(_PLACEMENTS).reshape(*shares.shape, 2).copy()
    if action.shares is not None:
        shares = _spread("shares", action.shares, shares.shape)
        # Shares that add up to 1 in single precision may be just over it in double.
        totals = shares.sum(axis=1, keepdims=True)
        shares = shares / np.where((totals > 1 + 1e-9) & (totals < 1 + 1e-6), totals, 1)
    for column, (name, given) in enumerate((("vcu", action.vcu), ("vdu", action.vdu))):
        if given is not None:
            tiers = _spread(name, given, shares.shape)
            if not np.isin(tiers, range(len(TIERS))).all():
                raise UsageError(f"{name} must be 0, 1 or 2, for {', '.join(TIERS)}")
            placements[..., column] = tiers
    bridge.put(_SHARES, FLOAT64, shares)
    bridge.put(_PLACEMENTS, UINT8, placements)


class AgentCalls:
    def __init__(self, bridge: Bridge, module: ModuleType) -> None:
        self._bridge, self._module = bridge, module

    def describe(self) -> None:
        roles = {"predict": PREDICTS, "control": CONTROLS}
        found = [bit for name, bit in roles.items() if callable(getattr(self._module, name, None))]
        self._bridge.put(_calls.NUMBERS, UINT64, [sum(found)])

    def predict(self) -> None:
        bridge = self._bridge
        *key, ru, slot = bridge.read(_calls.NUMBERS).tolist()
        ues = bridge.read(_UES).astype(np.int64)
        history = bridge.read(_HISTORIES).reshape(len(ues), -1).astype(np.float32)
        counts = bridge.read(_REPORT_COUNTS).astype(np.int64)
        state = _state.decode(bridge.read(_calls.STATE))
        reports = Reports((*key, ru, slot), history, counts, ues, ru, slot)
        seed_globals(reports._seed)
        predictions = np.asarray(self._module.predict(reports, state), np.float64)
        if predictions.shape != ues.shape or not np.isfinite(predictions).all():
            raise UsageError(
                f"predict must return a finite number for each of the {len(ues)} UEs, and gave "
                f"{np.array2string(predictions, threshold=8)}, of the shape {predictions.shape}"
            )
        bridge.put(_PREDICTIONS, FLOAT64, predictions)
        bridge.put_bytes(_calls.STATE, _state.encode(state))

    def control(self) -> None:
        state = _state.decode(self._bridge.read(_calls.STATE))
        observation = read_observation(self._bridge)
        seed_globals(observation._seed)
        action = self._module.control(observation, state)
        if action is not None and not isinstance(action, Action):
            raise UsageError(
                f"control returns wavesweep.Action or None, not {type(action).__name__}"
            )
        put_action(self._bridge, action or Action())
        self._bridge.put_bytes(_calls.STATE, _state.encode(state))
