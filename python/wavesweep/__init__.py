"""Models, agents and results of wavesweep; docs/own-models.md and docs/agents.md are the manual."""

from ._agents import SLICES, STAGES, TIERS, Action, Observation, Reports
from ._models import Block, Counts, File, Histogram, Key, model
from ._results import load
from ._state import State
from ._streams import Stream

__all__ = [
    "SLICES",
    "STAGES",
    "TIERS",
    "Action",
    "Block",
    "Counts",
    "File",
    "Histogram",
    "Key",
    "Observation",
    "Reports",
    "State",
    "Stream",
    "load",
    "model",
]
