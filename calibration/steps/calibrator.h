// What the steps of flow.h share: curves.c runs the full PHY, distributions.c fits log-SGN, and
// flow.c tunes and reports.
#pragma once

#include "calibration/calibrate.h"
#include "calibration/fit/tuning_params.h"

enum { WS_CURVE_SNRS = 8, WS_SETTINGS_BYTES = 1024 };

typedef struct {
    ws_setup_t *setup;
    const ws_request_t *request;
    uint64_t packets;
    const ws_venue_t *venue;
    FILE *report;

    char keys[WS_SETTINGS_BYTES]; // of the set-up, as lines
    ws_survey_t survey;
    ws_trial_t *curves[WS_MAX_SETUP_CASES]; // of the full PHY, for each case
} ws_calibration_flow_t;

// Keeps five digits, which is more than any fit can tell.
double ws_flow_rounded(double value);

// Appends the lines that give a case's interferers.
void ws_flow_describe_case(const ws_case_t *chosen, char *text, size_t size);

// Sets the set-up's table, and the survey's centre.
bool ws_flow_measure_awgn(ws_calibration_flow_t *flow, ws_error_t *error);
bool ws_flow_measure_curve(ws_calibration_flow_t *flow, size_t case_index, ws_error_t *error);

// Needs the betas. It gives the set-up a place for each SNR that was given or measured, and fits
// the effective SNRs and SINRs there.
bool ws_flow_fit_sinrs(ws_calibration_flow_t *flow, ws_error_t *error);

// Fits the effective INRs at their places, as EESM gives them with this beta. A rough fit is quick,
// and is not reported.
bool ws_flow_fit_inrs(ws_calibration_flow_t *flow, double beta, bool is_rough, ws_error_t *error);

// The set-up without the fits that only the tuning needs, so that its range is the one given. Free
// its `fits`.
ws_setup_t ws_flow_asked_setup(const ws_calibration_flow_t *flow);
