// The radio signals in the vDUs' servers and on the fronthaul. They cannot wait: what a resource
// cannot take in a slot is lost.
#pragma once

#include "waveform/models/cell/vran/transport/flows.h"

typedef struct ws_radio_signals ws_radio_signals_t;

ws_radio_signals_t *ws_radio_signals_new(const ws_ran_t *ran);
void ws_radio_signals_destroy(ws_radio_signals_t *signals);

// `prbs` has a window's slots for each flow. Sets each resource's work.
void ws_radio_signals_carry(ws_radio_signals_t *signals, const ws_flow_state_t *flows,
                            const uint16_t *prbs, ws_work_t *work);

// These go by the last call above. The first sets the work that is left to a resource in each slot.
// The second sets the tight stages and their capacities, and the third appends the other RUs' load
// in them.
void ws_radio_signals_find_room(const ws_radio_signals_t *signals, size_t resource, double *room);
void ws_radio_signals_find_tight(const ws_radio_signals_t *signals, const ws_flow_state_t *flows,
                                 size_t ru, ws_ru_orders_t *orders);
void ws_radio_signals_write_others(const ws_radio_signals_t *signals, const ws_flow_state_t *flows,
                                   const uint16_t *prbs, size_t ru, ws_stages_t tight_stages,
                                   ws_buffer_t *to);
