// Step 4 of a calibration: tunes the low-storage form of log-SGN, SINR = SNR / (1 + theta * sum of
// INRs). That is equation 6 of Jin, Roy and Henderson.
#pragma once

#include "calibration/steps/calibrator.h"

// Chooses the beta of the effective INRs, fits their distributions, and sets theta for each number
// of interferers. `groups` is indexed by that number, and gets the remaining misfits.
bool ws_calibrator_tune_low_storage(ws_calibrator_t *calibrator, ws_fit_group_t *groups,
                                    ws_error_t *error);
