// The calibration of one set-up, as a chain of ordinary sweeps and the fits between them:
//
//     scout the range -> AWGN table -> full PHY with a survey -> beta, alpha
//                     -> log-SGN fits to EESM's effective SNRs and SINRs
//                     -> the same for INRs, with the beta that suits equation 6 -> theta
//
// Each sweep follows from the results before it alone, so a second run finds them all in the
// database.
#pragma once

#include "calibration/plan.h"
#include "calibration/snr_sweep.h"

// Fills in the set-up from `packets` at each SNR, and writes how well each fit came out to
// `report`.
bool ws_calibrate(ws_setup_t *setup, const ws_setup_plan_t *plan, uint64_t packets,
                  const ws_sweep_executor_t *executor, FILE *report, ws_error_t *error);
