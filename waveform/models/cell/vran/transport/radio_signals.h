// The load of radio signals (IQ samples) on the vDUs' servers and on the fronthaul. They cannot
// wait: what a resource cannot take in a slot is lost.
#pragma once

#include "waveform/models/cell/vran/transport/flows.h"

typedef struct ws_radio_signals ws_radio_signals_t;

// Creates the tables of loads. `ran` must outlive them.
ws_radio_signals_t *ws_radio_signals_new(const ws_ran_t *ran);

// Frees the tables, which may be NULL.
void ws_radio_signals_destroy(ws_radio_signals_t *signals);

// Computes each resource's load in each slot of a window, and sets its `work`. `prbs` has the used
// PRBs of each flow in each slot. The functions below read these loads.
void ws_radio_signals_carry(ws_radio_signals_t *signals, const ws_flow_state_t *flows,
                            const uint16_t *prbs, ws_work_t *work);

// Fills `room` with the capacity that the signals leave to a resource in each slot.
void ws_radio_signals_find_room(const ws_radio_signals_t *signals, size_t resource, double *room);

// Sets in an RU's orders the stages on its path that a full load would overload, and their
// capacities.
void ws_radio_signals_find_tight(const ws_radio_signals_t *signals, const ws_flow_state_t *flows,
                                 size_t ru, ws_ru_orders_t *orders);

// Appends, for each of the `tight_stages`, the other RUs' load there in each slot.
void ws_radio_signals_write_others(const ws_radio_signals_t *signals, const ws_flow_state_t *flows,
                                   const uint16_t *prbs, size_t ru, ws_stages_t tight_stages,
                                   ws_buffer_t *to);
