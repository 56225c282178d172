// The way of a slot from the layers to the receiver's subcarriers, sample by sample: precoder,
// inverse FFT, cyclic prefix, power amplifier, multipath, the receiver's oscillator, and FFT. It
// adds no noise. An object serves one thread.
#pragma once

#include "waveform/ofdm/subcarrier_channel.h"

#include <stdatomic.h>

typedef struct {
    double frequency_offset_hz;
    // The phase noise is flat up to its corner, and falls by 20 dB a decade beyond.
    bool has_phase_noise;
    double phase_noise_dbc_hz, phase_noise_corner_hz;
    // Rapp's model. The back-off is the saturation power over an antenna's mean input power.
    bool has_amplifier;
    double backoff_db, smoothness;
} ws_impairments_t;

// One slot to send.
typedef struct {
    uint64_t
        number; // which gives its prefixes; if the last call had the one before, that spills over
    double start_s;
    ws_symbol_span_t symbols;
    const ws_precoding_t *precoding;
    ws_planes_t sent;                // a grid of layers
    ws_stream_t *stream;             // for the phase noise
    const atomic_bool *is_abandoned; // may be NULL; once it is set, the result means nothing
} ws_sampled_slot_t;

typedef struct ws_sampled_channel ws_sampled_channel_t;

// Returns the size of the FFT.
size_t ws_sampled_fft_size(size_t subcarriers, bool has_amplifier);

// Creates the path that matches a per-subcarrier channel whose subcarrier number subcarriers / 2
// lies on the carrier. Of what the transmitter adds there, it takes only `delay_s`.
ws_sampled_channel_t *ws_sampled_channel_new(const ws_subcarrier_config_t *config,
                                             const ws_impairments_t *impairments);

// Frees the path, which may be NULL.
void ws_sampled_channel_destroy(ws_sampled_channel_t *channel);

// Forgets the slot that was last sent.
void ws_sampled_channel_reset(ws_sampled_channel_t *channel);

// Sends a slot, and writes its symbols to a grid of receive antennas.
void ws_sampled_channel_send(ws_sampled_channel_t *channel, const ws_sampled_slot_t *slot,
                             ws_planes_t received);
