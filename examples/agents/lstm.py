"""Predicts the next CQI with an LSTM that each RU trains online. It needs `wavesweep[torch]`.

The network follows Yin et al. (WNS3 2020): a dense layer with SELU, 30 LSTM units, and batches of
20 from the latest 200 histories. It predicts the change from the last report.
"""

import numpy as np
import torch
from numpy.typing import NDArray
from torch.nn.utils import parameters_to_vector, vector_to_parameters

import wavesweep

UNITS, BATCH, KEPT = 30, 20, 200
SLOTS_PER_LESSON = 4
RATE, DECAY, SQUARES_DECAY = 5e-3, 0.9, 0.999  # of Adam

# Only scratch space: each call loads the weights of its RU.
layers = torch.nn.ModuleList(
    [torch.nn.Linear(2, UNITS), torch.nn.LSTM(UNITS, UNITS), torch.nn.Linear(UNITS, 1)]
)


def change(history: torch.Tensor) -> torch.Tensor:
    dense, lstm, output = layers
    steps = torch.stack([history - history[:, -1:], history / 15], dim=-1).transpose(0, 1)
    hidden, _ = lstm(torch.selu(dense(steps)))
    return torch.flatten(output(hidden[-1]))


def start(reports: wavesweep.Reports, state: wavesweep.State) -> None:
    count = sum(parameter.numel() for parameter in layers.parameters())
    weights = reports.rng.uniform(-1, 1, count).astype(np.float32) / UNITS**0.5
    weights[-UNITS - 1 :] = 0  # so it starts as the delayed report
    state.update(weights=weights, mean=np.zeros_like(weights), squares=np.zeros_like(weights))
    state.update(kept=np.zeros((0, reports.history.shape[1]), np.uint8), lessons=0, due_slot=0)


def learn(reports: wavesweep.Reports, state: wavesweep.State) -> None:
    batch = torch.from_numpy(reports.rng.choice(state["kept"], BATCH).astype(np.float32))
    loss = torch.nn.functional.smooth_l1_loss(change(batch[:, :-1]), batch[:, -1] - batch[:, -2])
    gradient = parameters_to_vector(torch.autograd.grad(loss, list(layers.parameters()))).numpy()
    state["lessons"] += 1
    state["mean"] += (1 - DECAY) * (gradient - state["mean"])
    state["squares"] += (1 - SQUARES_DECAY) * (gradient**2 - state["squares"])
    mean = state["mean"] / (1 - DECAY ** state["lessons"])
    squares = state["squares"] / (1 - SQUARES_DECAY ** state["lessons"])
    state["weights"] -= RATE * mean / (np.sqrt(squares) + 1e-8)


def predict(reports: wavesweep.Reports, state: wavesweep.State) -> NDArray[np.float32]:
    if not state:
        start(reports, state)
    vector_to_parameters(torch.from_numpy(state["weights"]), layers.parameters())
    with torch.no_grad():
        changes = change(torch.from_numpy(reports.history[:, 1:]))
    whole = reports.history[reports.count >= reports.history.shape[1]]
    state["kept"] = np.concatenate([state["kept"], whole.astype(np.uint8)])[-KEPT:]
    if len(state["kept"]) >= BATCH and reports.slot >= state["due_slot"]:
        learn(reports, state)
        state["due_slot"] = reports.slot + SLOTS_PER_LESSON
    return np.asarray(reports.history[:, -1] + changes.numpy())
