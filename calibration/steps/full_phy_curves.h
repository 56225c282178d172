// Steps 1 and 2 of a calibration: the PER curves of the full PHY.
#pragma once

#include "calibration/steps/calibrator.h"

// Runs the full PHY on AWGN. Sets the set-up's AWGN table, and centres the survey where that table
// passes a PER of 0.1.
bool ws_calibrator_measure_awgn(ws_calibrator_t *calibrator, ws_error_t *error);

// Runs the full PHY with a survey for one case of interference, and keeps the sweep in `curves`.
// The AWGN table must have been measured.
bool ws_calibrator_measure_curve(ws_calibrator_t *calibrator, size_t case_index, ws_error_t *error);
