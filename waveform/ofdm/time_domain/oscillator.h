// The receiver's oscillator, which all its antennas share: a frequency offset and phase noise. The
// phase counts from the start of each slot, since a receiver estimates each slot's channel afresh.
#pragma once

#include "waveform/ofdm/time_domain/sampled_channel.h"

typedef struct ws_oscillator ws_oscillator_t;

// Creates an oscillator for runs of `length` samples, a multiple of 32.
ws_oscillator_t *ws_oscillator_new(const ws_impairments_t *impairments, double sample_hz,
                                   size_t length);

// Frees the oscillator, which may be NULL.
void ws_oscillator_destroy(ws_oscillator_t *oscillator);

// Starts a new slot.
void ws_oscillator_restart(ws_oscillator_t *oscillator);

// Turns a run of `count` planes, which starts at this sample of the slot and after the last run.
void ws_oscillator_mix(ws_oscillator_t *oscillator, ws_stream_t *stream, size_t start,
                       ws_planes_t samples, size_t count);
