// The state that the steps of one set-up's calibration share.
#pragma once

#include "calibration/fit/tuning_params.h"
#include "calibration/plan.h"

enum { WS_CURVE_SNRS = 8, WS_SETTINGS_BYTES = 1024 };

typedef struct {
    ws_setup_t *setup;
    const ws_setup_plan_t *plan;
    uint64_t packets;
    const ws_sweep_executor_t *executor;
    FILE *report;

    char keys[WS_SETTINGS_BYTES]; // the set-up's, as lines of key=value
    ws_survey_t survey;
    ws_snr_sweep_t *curves[WS_MAX_SETUP_CASES]; // of the full PHY, for each case
} ws_calibrator_t;

// The full PHY's points that have the same number of interferers, and how far each abstraction lies
// from them. Each group gets its own tuning parameters.
typedef struct {
    ws_per_point_t points[WS_MAX_SETUP_CASES * WS_CURVE_SNRS];
    size_t cases[WS_MAX_SETUP_CASES * WS_CURVE_SNRS]; // each point's index in the plan's cases
    ws_fit_target_t target;
    ws_misfit_t eesm, rbir, direct, low_storage;
} ws_fit_group_t;

// Returns the value rounded to five significant digits, which is more than any fit resolves.
double ws_round_to_five_digits(double value);
