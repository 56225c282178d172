// Steps 3 and 4 of a calibration: runs EESM, and fits log-SGN distributions to its effective SNRs,
// SINRs and INRs.
#pragma once

#include "calibration/steps/calibrator.h"

// Lists the set-up's fit conditions, for each SNR that the user gave or the full PHY ran at. Then
// fits the effective SNRs and SINRs among them. EESM's betas must have been tuned.
bool ws_calibrator_fit_sinrs(ws_calibrator_t *calibrator, ws_error_t *error);

// Fits the effective INRs of the listed conditions, as EESM gives them with this beta. A rough fit
// takes a sixteenth of the packets, and is not reported.
bool ws_calibrator_fit_inrs(ws_calibrator_t *calibrator, double beta, bool is_rough,
                            ws_error_t *error);

// Returns a copy of the set-up that has only the fits for the user's SNRs, and not those that only
// the tuning needs. The caller frees its `fits`.
ws_setup_t ws_calibrator_planned_setup(const ws_calibrator_t *calibrator);
