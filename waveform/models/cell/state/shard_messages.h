// The bytes that pass between the exchange and the blocks: each shard's input and output, and the
// broadcast that tells every RU the load of all others.
#pragma once

#include "waveform/models/cell/settings/settings.h"

// A shard's output has this for each RU, and then: a load code for each later slot of the window,
// its record, the UEs that leave it, each after a ws_departure_t, and its message of
// vran/messages.h.
typedef struct {
    uint32_t record_bytes, departure_bytes, vran_bytes;
    uint32_t next_prbs; // scheduled for the next window's first slot
} ws_ru_output_t;

typedef struct {
    uint32_t target_ru, bytes;
} ws_departure_t;

// A shard's input has this for each RU, and then its record, the UEs that arrive and its message of
// vran/messages.h.
typedef struct {
    uint32_t record_bytes, arrival_bytes, vran_bytes;
} ws_ru_input_t;

// The broadcast has a row for each RU: its PRBs in the window's first slot, in 16 bits, and a load
// code for each later slot, which is what it had one window earlier.
static inline size_t ws_broadcast_row_bytes(const ws_cell_settings_t *settings) {
    return settings->window_slots + 1;
}

// A load code is a count of PRBs, halved in a band too wide for a byte.
static inline unsigned ws_load_code_shift(uint32_t band_prbs) {
    return band_prbs > UINT8_MAX;
}

// Odd counts go up in every second slot, so that the mean is kept.
static inline uint8_t ws_load_code(uint32_t prbs, uint32_t band_prbs, uint32_t slot) {
    const unsigned shift = ws_load_code_shift(band_prbs);
    return (uint8_t)((prbs + (shift & (slot | (prbs == band_prbs)))) >> shift);
}
