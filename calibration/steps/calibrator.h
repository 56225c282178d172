// What the steps of flow.h share: curves.c runs the full PHY, distributions.c fits log-SGN, and
// flow.c tunes and reports.
#pragma once

#include "calibration/calibrate.h"
#include "calibration/fit/tuning_params.h"

enum { WS_CURVE_SNRS = 8, WS_SETTINGS_BYTES = 1024 };

typedef struct {
    ws_setup_t *setup;
    const ws_setup_plan_t *plan;
    uint64_t packets;
    const ws_sweep_executor_t *executor;
    FILE *report;

    char keys[WS_SETTINGS_BYTES]; // of the set-up, as lines
    ws_survey_t survey;
    ws_snr_sweep_t *curves[WS_MAX_SETUP_CASES]; // of the full PHY, for each case
} ws_calibrator_t;

// Keeps five digits, which is more than any fit can tell.
double ws_round_to_five_digits(double value);

// Appends the lines that give a case's interferers.
void ws_interference_describe(const ws_interference_case_t *interference, char *text, size_t size);

// Sets the set-up's table, and the survey's centre.
bool ws_calibrator_measure_awgn(ws_calibrator_t *calibrator, ws_error_t *error);
bool ws_calibrator_measure_curve(ws_calibrator_t *calibrator, size_t case_index, ws_error_t *error);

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
