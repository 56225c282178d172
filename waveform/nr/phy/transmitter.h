// Builds a slot's grid of layers from the coded bits: modulation, layer mapping, transform
// precoding, DM-RS and PT-RS (TS 38.211 clauses 6.3.1, 6.4.1, 7.3.1 and 7.4.1). An object serves
// one thread.
#pragma once

#include "waveform/nr/phy/mapping_kernels.h"
#include "waveform/nr/phy/slot_format.h"
#include "waveform/nr/sch/shared_channel.h"

// What both ends know of a slot.
typedef struct {
    const ws_slot_format_t *format;
    ws_modulation_t modulation;
    ws_planes_t dmrs; // for each DM-RS symbol, a plane with the sequence at every other subcarrier,
                      // and at the rest too if there are more than two layers
} ws_slot_grant_t;

typedef struct ws_transmitter ws_transmitter_t;

// Creates a transmitter for a cell. With DFT-s-OFDM, ws_fft_takes must take the subcarriers, and
// the slots have one layer, two CDM groups and no other gaps.
ws_transmitter_t *ws_transmitter_new(size_t subcarriers, unsigned cell_id, bool is_dft_spread);

// Frees the transmitter, which may be NULL.
void ws_transmitter_destroy(ws_transmitter_t *transmitter);

// Returns the grant of the slot with this number in its frame. It lasts until the next call.
ws_slot_grant_t ws_transmitter_grant(ws_transmitter_t *transmitter, const ws_slot_format_t *format,
                                     ws_modulation_t modulation, size_t slot_in_frame);

// Returns the grid of layers for that grant, whose data symbols have unit energy. The caller may
// change it, and it lasts until the next call.
ws_planes_t ws_transmitter_send(ws_transmitter_t *transmitter, const ws_slot_grant_t *grant,
                                const ws_sch_transmission_t *bits);

// Returns the PT-RS of layer 0 on a subcarrier.
ws_complex_t ws_grant_ptrs(const ws_slot_grant_t *grant, size_t subcarrier);

// Returns where a symbol has its data. `list` is room for a number for each subcarrier.
ws_data_elements_t ws_grant_data(const ws_slot_grant_t *grant, size_t symbol, uint16_t *list);
