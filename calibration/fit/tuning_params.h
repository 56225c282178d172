// The fits of beta, alpha and theta. Each makes an abstraction's PER curves lie on the full PHY's,
// in dB along the SNR axis: theta by the least worst error, and the others by least squares.
#pragma once

#include "calibration/fit/log_sgn_fit.h"
#include "calibration/snr_sweep.h"
#include "waveform/models/wifi/abstraction/calibration.h"
#include "waveform/models/wifi/full_phy/survey.h"

// A point of the full PHY.
typedef struct {
    double snr_db, inr_db;
    const ws_cell_t *tally;
    double log_hazard, slope; // which is its fall for each dB

} ws_per_point_t;

// Appends the points of a trial's curve that have enough errors, and enough correct packets, to go
// by. They point into the trial, and their `inr_db` is 0. Returns how many there are.
size_t ws_per_points_of_sweep(const ws_snr_sweep_t *sweep, ws_per_point_t *points);

// Half way between two marks of one curve. It has no tally.
ws_per_point_t ws_per_point_between(const ws_per_point_t *a, const ws_per_point_t *b);

// How many dB more than the mark's SNR an abstraction with this PER there would need.
double ws_per_point_distance_db(const ws_per_point_t *point, double per);

// How far an abstraction lies from some marks. It starts zeroed. The core is where either has a PER
// of 0.6 to 0.007.
typedef struct {
    double squares;         // a mark outside the core counts little
    double core_db, all_db; // the greatest distances
} ws_misfit_t;

double ws_misfit_worst_db(const ws_misfit_t *misfit); // in the core, if any mark is
void ws_misfit_add(ws_misfit_t *misfit, const ws_per_point_t *point, double distance_db);

typedef struct {
    const ws_per_point_t *points;
    size_t count; // at least 1
    const ws_per_table_t *awgn;
} ws_fit_target_t;

// Each sets its values in `tuning`, and returns the misfit that is left. The first two need the
// marks' tallies to have this survey.
ws_misfit_t ws_tune_eesm(const ws_fit_target_t *target, const ws_survey_t *survey,
                         ws_tuning_params_t *tuning);
ws_misfit_t ws_tune_rbir(const ws_fit_target_t *target, const ws_survey_t *survey,
                         ws_tuning_params_t *tuning);

// What the low-storage form draws from at a mark.
typedef struct {
    ws_log_sgn_mixture_t snr, inr;
} ws_low_storage_inputs_t;

// `inputs` has one for each mark.
ws_misfit_t ws_tune_theta(const ws_fit_target_t *target, const ws_low_storage_inputs_t *inputs,
                          size_t interferers, ws_tuning_params_t *tuning);
