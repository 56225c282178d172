// The precoder of one subcarrier, from perfect knowledge of its users' channels. A single user gets
// the leading right singular vectors of its channel. With several users, those vectors of all users
// form V, and zero forcing gives the precoder W = V (V^H V)^-1. One common factor then sets the
// total power.
#pragma once

#include "waveform/mimo/rows.h"

typedef struct {
    size_t tx_antennas, rx_antennas;
    size_t users, streams; // streams for each user; users * streams <= tx_antennas
} ws_mimo_shape_t;

// Writes the first `wanted` rows of W^H to `beams`, those of the first user first. `channels` has a
// matrix for each user, with a row for each receive antenna. `power` is that of all streams
// together.
void ws_precode(const ws_mimo_shape_t *shape, const ws_complex_row_t *const *channels, float power,
                size_t wanted, ws_complex_row_t *beams);
