// Full-buffer traffic in the transport network. It has no packets to queue: like TCP it takes the
// capacity that is left, and shares it fairly. All full buffers of one RU together are called a
// stream.
#pragma once

#include "waveform/models/cell/vran/transport/flows.h"

// Sets the bytes that each RU's stream may send in the window. `room` is the capacity that each
// resource has left in it. `reports` is NULL before the first window.
void ws_streams_allow(const ws_ran_t *ran, const ws_flow_state_t *flows,
                      const ws_ru_report_t *reports, const double *room, uint32_t *allowed_bytes);

// Adds what the streams have sent to the resources' work.
void ws_streams_charge(const ws_ran_t *ran, const ws_flow_state_t *flows,
                       const ws_ru_report_t *reports, ws_work_t *work);
