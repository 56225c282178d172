"""Times Sionna's PUSCH link and counts its block errors, on one thread.

tests/statistics/nr_sionna_test.c has the same cases for model nr. Every slot has a channel of its
own. A link's mean power is 1, the layers share a power of 1, and the noise in a resource element
of one antenna is 10^(-SNR/10).

usage: sionna_pusch.py SNR_DB SECONDS SEED [tdl|cdl ls|perfect ITERATIONS]
Prints Mb/s, transport blocks and block errors. Without the last three arguments it runs the
benchmark's job, whose receiver has Sionna's defaults. That job is compiled, which needs a C++
compiler and takes minutes the first time.
"""

import sys

import torch
from sionna.phy import SPEED_OF_LIGHT
from sionna.phy.channel import OFDMChannel
from sionna.phy.channel.tr38901 import CDL, TDL, PanelArray
from sionna.phy.nr import PUSCHConfig, PUSCHReceiver, PUSCHTransmitter, TBDecoder
from sionna_timing import time_job

PRBS, SPACING_KHZ, RX_ANTENNAS = 6, 30, 8
DELAY_SPREAD_S, DOPPLER_HZ, CARRIER_HZ = 300e-9, 300, 3.5e9
SPEED_M_PER_S = DOPPLER_HZ * SPEED_OF_LIGHT / CARRIER_HZ
BATCH_SLOTS = 16  # 4 to 64 are about equally fast
POWER_REALISATIONS = 8000


def pusch_config(layers, mcs):
    pusch = PUSCHConfig()
    pusch.carrier.subcarrier_spacing = SPACING_KHZ
    pusch.carrier.n_size_grid = PRBS
    pusch.num_antenna_ports = pusch.num_layers = layers
    pusch.dmrs.additional_position = 1
    pusch.dmrs.num_cdm_groups_without_data = 2
    pusch.tb.mcs_index = mcs
    return pusch


def make_tdl():
    """Returns the fading and the mean power of its links."""
    speeds = {"min_speed": SPEED_M_PER_S, "max_speed": SPEED_M_PER_S}
    return TDL("A", DELAY_SPREAD_S, CARRIER_HZ, num_rx_ant=RX_ANTENNAS, **speeds), 1


def make_cdl():
    """The same for the CDL, whose power includes the gain of the base station's elements."""
    ue = PanelArray(1, 1, "dual", "VH", "omni", CARRIER_HZ)
    base_station = PanelArray(1, RX_ANTENNAS // 2, "dual", "cross", "38.901", CARRIER_HZ)
    # Sionna's own random directions leave the horizontal plane, so a batch goes round the compass.
    azimuths_rad = 2 * torch.pi * (torch.arange(BATCH_SLOTS) + 0.5) / BATCH_SLOTS
    directions = torch.stack([azimuths_rad.cos(), azimuths_rad.sin(), 0 * azimuths_rad], dim=1)
    motion = {"ut_orientation": torch.zeros(3), "ut_velocity": SPEED_M_PER_S * directions}
    fading = CDL("B", DELAY_SPREAD_S, CARRIER_HZ, ue, base_station, "uplink", **motion)
    batches = POWER_REALISATIONS // BATCH_SLOTS
    gains = (fading(BATCH_SLOTS, 1, 1.0)[0] for _ in range(batches))
    return fading, sum(float(g.abs().square().sum(dim=-2).mean()) for g in gains) / batches


CASES = {
    "tdl": (pusch_config(layers=1, mcs=10), make_tdl),
    "cdl": (pusch_config(layers=2, mcs=7), make_cdl),
}
IS_BENCHMARK = not sys.argv[4:]
CASE, ESTIMATOR, ITERATIONS = ("tdl", "ls", "20") if IS_BENCHMARK else sys.argv[4:]
PUSCH, make_fading = CASES[CASE]


def make_job(snr_db):
    transmitter = PUSCHTransmitter(PUSCH)
    fading, link_power = make_fading()
    channel = OFDMChannel(fading, transmitter.resource_grid, return_channel=True)
    receiver = PUSCHReceiver(
        transmitter,
        channel_estimator={"ls": None, "perfect": "perfect"}[ESTIMATOR],
        tb_decoder=TBDecoder(transmitter._tb_encoder, num_bp_iter=int(ITERATIONS)),
    )
    amplitude = (PUSCH.num_layers * link_power) ** -0.5  # Sionna gives each layer a power of 1
    noise_power = torch.tensor(10 ** (-snr_db / 10))

    def errors_of_a_batch():
        sent, bits = transmitter(BATCH_SLOTS)
        received, gains = channel(amplitude * sent, noise_power)
        known_gains = amplitude * gains if ESTIMATOR == "perfect" else None
        return (receiver(received, noise_power, known_gains) != bits).flatten(1).any(dim=1)

    if not IS_BENCHMARK:
        return errors_of_a_batch
    errors_of_a_batch()  # builds the blocks, so that the compiler sees their final state
    compiled = torch.compile(errors_of_a_batch)
    compiled()
    return compiled


time_job(make_job, PUSCH.tb_size)
