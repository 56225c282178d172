// Calibrates the PHY abstractions of model `wifi` for one set-up, by running ordinary sweeps and
// fitting to their results:
//
//     1. the full PHY on AWGN                    -> the AWGN table
//     2. the full PHY with fading, and a survey  -> EESM's beta, RBIR's alpha and beta
//     3. EESM                                    -> log-SGN fits of the effective SNRs and SINRs
//     4. EESM of an interferer alone             -> log-SGN fits of the effective INRs, and theta
//
// Each sweep depends only on the results before it, so a second run finds them all in the database.
#pragma once

#include "calibration/plan.h"
#include "calibration/snr_sweep.h"

// Fills in the set-up's table, tuning parameters and fits, from `packets` packets at each SNR.
// Writes how well each fit came out to `report`.
bool ws_calibrate(ws_setup_t *setup, const ws_setup_plan_t *plan, uint64_t packets,
                  const ws_sweep_executor_t *executor, FILE *report, ws_error_t *error);
