// How busy the links and servers are.
#pragma once

#include "waveform/models/cell/results/tally.h"
#include "waveform/models/cell/state/station.h"
#include "waveform/models/cell/vran/transport/flows.h"

// Of a resource. It travels.
typedef struct {
    ws_work_t packets;       // in the window that is being run
    ws_work_t since_control; // the controller's last call
    double done[WS_SCORE_PERIODS];
} ws_meter_t;

bool ws_meters_make_sense(const ws_meter_t *meters, size_t count);

// At the end of a window, with the work of its signals and streams. `recorder` are those of the
// window.
void ws_meters_close_window(const ws_ran_t *ran, ws_meter_t *meters, const ws_work_t *others,
                            uint64_t window, const ws_recorder_t *recorder);
