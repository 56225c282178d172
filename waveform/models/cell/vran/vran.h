// The virtual RAN as the exchange sees it; docs/vran.md says what is modelled. Each RU announces
// the packets of its UEs one window ahead, so the exchange can carry them through the transport
// network before that window is run. Links and servers serve radio signals first, then packets, and
// then full buffers.
//
// An exchange calls the functions from ws_vran_open on in the order in which they stand here.
#pragma once

#include "waveform/models/cell/state/station.h"
#include "waveform/models/cell/vran/control/controller.h"

typedef struct ws_vran ws_vran_t;

// Creates the virtual RAN of a point. The settings and the layout must outlive it. Returns NULL if
// a topology file does not fit the layout.
ws_vran_t *ws_vran_new(const ws_params_t *params, const ws_cell_settings_t *settings,
                       const ws_cell_layout_t *layout, ws_error_t *error);

// Frees the virtual RAN, which may be NULL.
void ws_vran_destroy(ws_vran_t *vran);

// Replaces the controller. The control and placement periods stay those of the keys.
void ws_vran_set_controller(ws_vran_t *vran, ws_controller_fn *controller);

// Loads the state that the previous exchange stored, or starts anew at window 0. Returns false if
// the state is damaged.
bool ws_vran_open(ws_vran_t *vran, const ws_exchange_t *exchange);

// Takes the first window's packets of a UE that has just been dropped. Only the first exchange
// calls it.
void ws_vran_admit(ws_vran_t *vran, ws_draw_key_t key, uint16_t ru, ws_ue_state_t *state);

// Takes an RU's message from the window that has ended. Returns false if it is damaged.
bool ws_vran_read_report(ws_vran_t *vran, uint32_t ru, ws_reader_t message);

// Redirects the packets of a UE that is handed over. `ue` is what ws_ue_store wrote. Returns false
// if that is damaged.
bool ws_vran_follow(ws_vran_t *vran, ws_reader_t ue, uint16_t target_ru);

// Accounts for the window that has ended, calls the controller if that is due, carries the next
// window's packets, and stores the state. Fails if the controller does.
bool ws_vran_run(ws_vran_t *vran, const ws_exchange_t *exchange, ws_error_t *error);

// Appends an RU's message for the next window, and returns its size in bytes. The last exchange
// does not call it.
uint32_t ws_vran_write_orders(const ws_vran_t *vran, uint32_t ru, ws_buffer_t *input);
