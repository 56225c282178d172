// One frame over the air, sample by sample: Walsh cover, pilot and other users, short PN, pulse
// shaping, paths, noise, matched filter and a RAKE receiver that knows the paths.
//
// A full-rate traffic channel has amplitude 1 on each arm, so its chip has energy 2.
#pragma once

#include "seedtable/stream.h"
#include "waveform/models/is95/sequences.h"

#include <stdbool.h>

enum { WS_IS95_MAX_PATHS = 8, WS_IS95_MAX_USERS = 61, WS_IS95_MAX_DELAY_US = 40 };

typedef struct {
    double delay_us; // rounded to a sample
    double power;    // the powers of all paths add up to 1
} ws_is95_path_t;

typedef struct {
    size_t oversample;
    size_t users; // the observed one, and others at full rate
    double pilot_amplitude;
    double noise_power; // N0
    bool is_fading;     // if not, there is one path without delay
    double doppler_hz;
    ws_is95_path_t paths[WS_IS95_MAX_PATHS];
    size_t path_count;
    size_t fingers; // of the RAKE; they lock on to the first of `paths`
} ws_is95_air_config_t;

typedef struct ws_is95_air ws_is95_air_t;

// Creates the transmitter, the channel and the receiver for one thread.
ws_is95_air_t *ws_is95_air_new(const ws_is95_air_config_t *config);

// Destroys them.
void ws_is95_air_destroy(ws_is95_air_t *air);

// Opens the noise streams of a block.
void ws_is95_air_start(ws_is95_air_t *air, const ws_xoshiro_t *entry);

// Sends one frame, given as the signed amplitudes of the observed user's symbols. Writes the RAKE's
// output for each symbol, scaled to be the log-likelihood ratio of a symbol of amplitude 1.
void ws_is95_air_send(ws_is95_air_t *air, uint64_t frame_number,
                      const float amplitudes[WS_IS95_FRAME_SYMBOLS],
                      float llrs[WS_IS95_FRAME_SYMBOLS]);
