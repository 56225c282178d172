#pragma once

#include "calibration/steps/calibrator.h"

bool ws_calibrator_tune_low_storage(ws_calibrator_t *calibrator, ws_fit_group_t *groups,
                                    ws_error_t *error);
