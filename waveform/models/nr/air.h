// All that happens to a slot between the transmitter's layers and the receiver's subcarriers: the
// transmitter's error, the channel in either domain, interfering cells and noise.
#pragma once

#include "waveform/model.h"
#include "waveform/models/nr/config.h"

// The random streams beyond those that all models share.
enum {
    WS_NR_PRECODER_STREAM = WS_STREAM_FIRST_FREE,
    WS_NR_EVM_STREAM,
    WS_NR_PHASE_STREAM,
    WS_NR_INTERFERER_STREAM
};

// What arrives of a slot. It lasts until the next one is sent.
typedef struct {
    ws_planes_t received;
    ws_slot_truth_t truth;
    // In the time domain, the part of the signal that is the channel's response, and the rest.
    double signal_energy, distortion_energy;
} ws_nr_arrival_t;

typedef struct ws_nr_air ws_nr_air_t;

// Creates the air of a point, whose configuration must outlive it. Returns NULL on failure.
ws_nr_air_t *ws_nr_air_new(const ws_nr_config_t *config, ws_error_t *error);

// Frees it. It takes NULL.
void ws_nr_air_destroy(ws_nr_air_t *air);

// Returns the fading of the wanted signal.
ws_fading_t *ws_nr_air_fading(const ws_nr_air_t *air);

// Draws the channels of a block, which must last as long as its slots are sent.
void ws_nr_air_start(ws_nr_air_t *air, const ws_block_t *block);

// Sends a grid of layers, and spoils it.
ws_nr_arrival_t ws_nr_air_send(ws_nr_air_t *air, uint64_t slot, const ws_allocation_t *allocation,
                               const ws_precoding_t *precoding, ws_planes_t sent);
