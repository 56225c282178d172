// The virtual RAN between windows; docs/vran.md says what is modelled. The RUs have told it their
// next window's packets, so it carries each of them to its RU before that window is run.
//
//   ran.c        what stays the same: links, servers and paths
//   signals.c    radio signals from the vDUs to the RUs, which go first
//   transport.c  packets, in what capacity the signals leave
//   streams.c    full buffers, in what the packets leave
//   meters.c     how busy the links and servers are
//   control.c    measuring for the controller of controller.h, and carrying out its actions
//   ru_end.h     the other end, within a block
//
// A packet is an offer on its way to the exchange, a parcel in the transport network, and a notice
// on its way back to the RU. A stream is all full buffers of one RU.
#pragma once

#include "waveform/models/cell/state/station.h"
#include "waveform/models/cell/vran/control/controller.h"

typedef struct ws_vran ws_vran_t;

// The settings and the layout must outlive it. Returns NULL if a topology file does not fit.
ws_vran_t *ws_vran_new(const ws_params_t *params, const ws_cell_settings_t *settings,
                       const ws_cell_layout_t *layout, ws_error_t *error);
void ws_vran_destroy(ws_vran_t *vran);

// In place of `adaptive`, with its periods.
void ws_vran_set_controller(ws_vran_t *vran, ws_controller_fn *controller);

// An exchange calls these in their order. Those without an error fail if the bytes make no sense.
bool ws_vran_open(ws_vran_t *vran, const ws_exchange_t *exchange);

// At the first exchange, for each UE.
void ws_vran_admit(ws_vran_t *vran, ws_draw_key_t key, uint16_t ru, ws_ue_state_t *state);

// At the others, for each RU, and for each UE that is handed over, as ws_ue_store wrote it.
bool ws_vran_read_report(ws_vran_t *vran, uint32_t ru, ws_reader_t message);
bool ws_vran_follow(ws_vran_t *vran, ws_reader_t ue, uint16_t target_ru);

bool ws_vran_run(ws_vran_t *vran, const ws_exchange_t *exchange, ws_error_t *error);

// For each RU, except at the last exchange. Returns the bytes that it has added.
uint32_t ws_vran_write_orders(const ws_vran_t *vran, uint32_t ru, ws_buffer_t *input);
