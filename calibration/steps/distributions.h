#pragma once

#include "calibration/steps/calibrator.h"

// Needs the betas. It gives the set-up a place for each SNR that was given or measured, and fits
// the effective SNRs and SINRs there.
bool ws_calibrator_fit_sinrs(ws_calibrator_t *calibrator, ws_error_t *error);

// Fits the effective INRs at their places, as EESM gives them with this beta. A rough fit is quick,
// and is not reported.
bool ws_calibrator_fit_inrs(ws_calibrator_t *calibrator, double beta, bool is_rough,
                            ws_error_t *error);

// The set-up without the fits that only the tuning needs, so that its range is the one given. Free
// its `fits`.
ws_setup_t ws_calibrator_planned_setup(const ws_calibrator_t *calibrator);
