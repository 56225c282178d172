"""The RAN controller's loop as a Gymnasium environment. It needs the extra `wavesweep[gym]`."""

import os
import secrets
import warnings
from collections.abc import Callable
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from ._agents import SLICES, Action, Observation
from ._episodes import Episodes

__all__ = ["FEATURES", "RanEnv", "features", "served_share", "to_shares"]

FEATURES = ("share", "used", "wanted", "delivered", "missed", "backlog")

Features = NDArray[np.float32]


def _delivered_share(observation: Observation) -> NDArray[np.float64]:
    offered, delivered = observation.offered_bytes, observation.delivered_bytes
    return np.where(delivered >= offered, 1, delivered / np.maximum(offered, 1e-9))


def features(observation: Observation) -> Features:
    """Returns the FEATURES of each RU and slice, each from 0 to 1."""
    band_prbs = observation.band_prbs[:, None]
    queued = observation.queued_bytes
    backlog = queued / np.maximum(queued + observation.span_slots * observation.delivered_bytes, 1)
    columns = [
        observation.shares,
        observation.used_prbs / band_prbs,
        observation.wanted_prbs / band_prbs,
        _delivered_share(observation),
        observation.missed_share,
        backlog,
    ]
    return np.asarray(np.clip(np.stack(columns, axis=-1), 0, 1), np.float32)


def served_share(observation: Observation) -> float:
    """Returns the share of offered bytes that came in time, averaged over slices with traffic."""
    offered = observation.offered_bytes.sum(axis=0)
    served = _delivered_share(observation) * (1 - observation.missed_share)
    in_time = (observation.offered_bytes * served).sum(axis=0)
    return float(np.mean(in_time[offered > 0] / offered[offered > 0])) if offered.any() else 1.0


def to_shares(action: Any) -> NDArray[np.float64]:
    """Cuts an action to the range from 0 to 1, and scales down each row that adds up to more."""
    shares = np.clip(np.asarray(action, np.float64), 0, 1)
    return np.asarray(shares / np.maximum(shares.sum(axis=-1, keepdims=True), 1))


def _text_of(value: object) -> str:
    if isinstance(value, (tuple, list, np.ndarray)):
        return "/".join(map(str, value))
    return ("off", "on")[value] if isinstance(value, bool) else str(value)


class RanEnv(gymnasium.Env[Features, Any]):
    """An episode is a replica of one point of `cell`, and a step is a control period.

    The point is a sweep file and keys, as for `wavesweep run`. An action is the shares of each RU
    and slice, or a `wavesweep.Action`, which can also move functions. `observation` has all that a
    controller would see. The last step's `info["results"]` has the replica's figures.
    """

    def __init__(
        self,
        sweep: str | os.PathLike[str] | None = None,
        *,
        reward: Callable[[Observation], float] = served_share,
        program: str | None = None,
        render_mode: None = None,
        **keys: object,
    ) -> None:
        if render_mode is not None:
            raise ValueError("the environment draws nothing")
        settings = [f"{key}={_text_of(value)}" for key, value in keys.items()]
        self._episodes = Episodes([os.fspath(sweep), *settings] if sweep else settings, program)
        self._reward = reward
        has_seed = "seed" in keys or self._episodes.seed != 1
        self._seed = self._episodes.seed if has_seed else secrets.randbits(63)
        self._replica = 0
        self.observation: Observation | None = None
        shape = (self._episodes.rus, len(SLICES))
        self.action_space = gymnasium.spaces.Box(0, 1, shape, np.float32)
        self.observation_space = gymnasium.spaces.Box(0, 1, (*shape, len(FEATURES)), np.float32)

    @property
    def pid(self) -> int:
        """Returns the id of the process that simulates."""
        return self._episodes.process.pid

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Features, dict[str, Any]]:
        """Starts replica 0 of a seed, or without one the next replica."""
        if options:
            warnings.warn(f"RanEnv has no options, and ignores {list(options)}", stacklevel=2)
        super().reset(seed=seed)
        if seed is not None:
            self._seed, self._replica = seed % 2**63, 0
        info = {"seed": self._seed, "replica": self._replica}
        self._replica += 1
        self.observation = self._episodes.start(info["seed"], info["replica"])
        if self.observation.is_end:
            raise ValueError("the replica ends within the first control period; raise slots")
        return features(self.observation), info

    def step(self, action: Any) -> tuple[Features, float, bool, bool, dict[str, Any]]:
        chosen = action if isinstance(action, Action) else Action(shares=to_shares(action))
        seen = self.observation = self._episodes.act(chosen)
        info = {"results": self._episodes.finish()} if seen.is_end else {}
        return features(seen), float(self._reward(seen)), False, seen.is_end, info

    def close(self) -> None:
        self._episodes.close()


gymnasium.register("wavesweep/Ran-v0", entry_point="wavesweep.gym:RanEnv")
