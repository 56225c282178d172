#pragma once

#include "calibration/steps/calibrator.h"

// Sets the set-up's table, and the survey's centre.
bool ws_calibrator_measure_awgn(ws_calibrator_t *calibrator, ws_error_t *error);
bool ws_calibrator_measure_curve(ws_calibrator_t *calibrator, size_t case_index, ws_error_t *error);
