"""wavesweep run model=examples/own/repetition.py repeats=1,2,4 channel=rayleigh ebn0_db=0:4:20"""

from typing import Annotated, Literal

import numpy as np

import wavesweep


@wavesweep.model(means=["mean_gain"])
def repetition(
    block: wavesweep.Block,
    ebn0_db: float,
    repeats: Annotated[int, wavesweep.Key(min=1, max=16, help="copies of each bit")] = 2,
    channel: Literal["awgn", "rayleigh"] = "awgn",
    info_bits: int = 500,
) -> wavesweep.Counts:
    """BPSK with each bit sent several times, and maximum-ratio combining."""
    shape = (repeats, block.frames, info_bits)
    bits = block.data.bits(shape[1:])
    fading = block.fading.complex_normal(shape) if channel == "rayleigh" else np.ones(shape)
    noise_power = repeats / 10 ** (ebn0_db / 10)
    received = fading * (1 - 2 * bits) + noise_power**0.5 * block.noise.complex_normal(shape)
    combined = (fading.real * received.real + fading.imag * received.imag).sum(axis=0)
    return wavesweep.Counts(
        bits=info_bits,
        bit_errors=((combined < 0) != bits).sum(axis=1),
        values={"mean_gain": (fading.real**2 + fading.imag**2).mean()},
    )
