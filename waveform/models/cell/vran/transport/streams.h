// Full buffers have no packets to queue: like TCP they take what capacity is left, and share it
// fairly. Each RU's full buffers together are one stream.
#pragma once

#include "waveform/models/cell/vran/transport/flows.h"

// Sets the bytes that each RU's stream may draw in the window. `room` is the work that each
// resource has left in it. Before the first window there are no `reports`.
void ws_streams_allow(const ws_ran_t *ran, const ws_flow_state_t *flows,
                      const ws_ru_report_t *reports, const double *room, uint32_t *allowed_bytes);

// Adds what they have drawn to the resources' work.
void ws_streams_charge(const ws_ran_t *ran, const ws_flow_state_t *flows,
                       const ws_ru_report_t *reports, ws_work_t *work);
