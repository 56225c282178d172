// Measures how busy the links and servers are, for the results and for the controller.
#pragma once

#include "waveform/models/cell/results/tally.h"
#include "waveform/models/cell/state/station.h"
#include "waveform/models/cell/vran/transport/flows.h"

// The work of one resource. It is stored between exchanges.
typedef struct {
    ws_work_t packets;       // in the window that is being run
    ws_work_t since_control; // since the controller's last call
    double done[WS_SCORE_PERIODS];
} ws_meter_t;

// Returns whether meters that were loaded from stored bytes have valid values.
bool ws_meters_make_sense(const ws_meter_t *meters, size_t count);

// Adds a window's work to the meters, and records the use if a row or the replica ends with it.
// `others` is each resource's work on radio signals and full buffers. `recorder` is that of the
// window.
void ws_meters_close_window(const ws_ran_t *ran, ws_meter_t *meters, const ws_work_t *others,
                            uint64_t window, const ws_recorder_t *recorder);
