// The bytes that pass between the exchange and the blocks: each shard's input and output, and the
// broadcast that tells every RU the load of all others. A shard that keeps its state on the worker
// has empty records in both. It keeps the real ones, each after its length in 32 bits.
#pragma once

#include "waveform/models/cell/settings/settings.h"

// In a shard's output, each RU has this header. Then come a load code for each later slot of the
// window, the RU's record from ws_station_store, the UEs that leave it, and its message of
// vran/messages.h.
typedef struct {
    uint32_t record_bytes, departure_bytes, vran_bytes;
    uint32_t next_prbs; // scheduled for the next window's first slot
} ws_ru_output_t;

// The header of a UE that leaves its RU. The bytes from ws_ue_store follow.
typedef struct {
    uint32_t target_ru, bytes;
} ws_departure_t;

// In a shard's input, each RU has this header. Then come its record, the UEs that arrive, and its
// message of vran/messages.h.
typedef struct {
    uint32_t record_bytes, arrival_bytes, vran_bytes;
} ws_ru_input_t;

// Returns the size of an RU's row in the broadcast. The row has the RU's PRBs in the window's first
// slot, in 16 bits, and then for each later slot the load code of one window earlier.
static inline size_t ws_broadcast_row_bytes(const ws_cell_settings_t *settings) {
    return settings->window_slots + 1;
}

// Returns the bits by which a count of PRBs is shifted to fit a load code, which is one byte.
static inline unsigned ws_load_code_shift(uint32_t band_prbs) {
    return band_prbs > UINT8_MAX;
}

// Returns the load code of `prbs` used PRBs. Where counts are halved, odd ones round up in every
// second slot, which keeps the mean.
static inline uint8_t ws_load_code(uint32_t prbs, uint32_t band_prbs, uint32_t slot) {
    const unsigned shift = ws_load_code_shift(band_prbs);
    return (uint8_t)((prbs + (shift & (slot | (prbs == band_prbs)))) >> shift);
}
