"""Predicts the next CQI from the last few, by least squares that it learns online at each RU."""

import numpy as np
from numpy.typing import NDArray

import wavesweep

TAPS = 12
FORGETTING = 0.999  # for each batch
RIDGE = 10.0


def inputs(history: NDArray[np.float64]) -> NDArray[np.float64]:
    """The reports before the last, less the last, so that zero weights give the delayed report."""
    return history[:, -1 - TAPS : -1] - history[:, -1:]


def predict(reports: wavesweep.Reports, state: wavesweep.State) -> NDArray[np.float64]:
    history = reports.history.astype(np.float64)
    if not state:
        state.update(squares=np.zeros((TAPS, TAPS)), products=np.zeros(TAPS))
    # The newest report is what the ones before it should have predicted. These are sums of whole
    # numbers, so they are the same with any BLAS.
    known = history[reports.count > TAPS + 1]
    earlier = inputs(known[:, :-1])
    state["squares"] = FORGETTING * state["squares"] + earlier.T @ earlier
    state["products"] = FORGETTING * state["products"] + earlier.T @ (known[:, -1] - known[:, -2])
    weights = np.linalg.solve(state["squares"] + RIDGE * np.eye(TAPS), state["products"])
    return np.asarray(history[:, -1] + inputs(history) @ weights)
