// The controller `adaptive`; docs/vran.md gives its rules. `static` changes nothing, so it needs no
// function.
#pragma once

#include "waveform/models/cell/vran/control/controller.h"

// Adapts the shares, and the placements if functions may move. Its memory holds the smoothed
// measurements.
ws_controller_fn ws_adaptive_control;
