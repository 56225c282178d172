// Follows the phase that an oscillator adds to all subcarriers of a symbol. It cannot undo what the
// oscillator spills between subcarriers. Each symbol's phase is given as a number of magnitude 1.
#pragma once

#include "waveform/nr/phy/transmitter.h"

// Start it from zero.
typedef struct {
    // The sums, over all slots so far, of the products of DM-RS symbols so many symbols apart.
    ws_complex_t products[WS_SLOT_SYMBOLS];
} ws_phase_tracker_t;

// Measures the frequency offset on this slot's pilots and the earlier ones, and writes the phases
// that it gives.
void ws_track_frequency(ws_phase_tracker_t *tracker, const ws_pilots_t *pilots,
                        ws_plane_shape_t shape, ws_complex_t phases[WS_SLOT_SYMBOLS]);

// Writes the phases of the DM-RS symbols, each measured against the one before.
void ws_track_dmrs(const ws_pilots_t *pilots, ws_plane_shape_t shape,
                   ws_complex_t phases[WS_SLOT_SYMBOLS]);

// Writes the phases of the other symbols, from the PT-RS and a channel estimate without them.
// `factor` is NULL, or whitens the noise as in plane_algebra.h.
void ws_track_ptrs(const ws_slot_grant_t *grant, ws_planes_t received,
                   const ws_response_t *estimate, const ws_planes_t *factor,
                   ws_complex_t phases[WS_SLOT_SYMBOLS]);
