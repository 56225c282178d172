// Fits the abstractions' tuning parameters beta, alpha and theta, so that their PER curves lie on
// the full PHY's. Distances are in dB along the SNR axis. Beta and alpha minimise the squared
// distances, and theta the greatest one.
#pragma once

#include "calibration/fit/log_sgn_fit.h"
#include "calibration/snr_sweep.h"
#include "waveform/models/wifi/abstraction/calibration.h"
#include "waveform/models/wifi/full_phy/survey.h"

// A point on a PER curve of the full PHY.
typedef struct {
    double snr_db, inr_db;
    const ws_cell_t *tally;
    double log_hazard; // ws_log_hazard() of its PER
    double slope;      // by how much that falls for each dB
} ws_per_point_t;

// Writes to `points` those of the sweep that have enough lost and enough correct packets for a fit,
// and returns their number. Their tallies belong to the sweep, and their `inr_db` is 0.
size_t ws_per_points_of_sweep(const ws_snr_sweep_t *sweep, ws_per_point_t *points);

// Returns the point half way between two points of one curve. It has no tally.
ws_per_point_t ws_per_point_between(const ws_per_point_t *a, const ws_per_point_t *b);

// Returns how many dB more than the full PHY an abstraction needs, if it has this PER at the
// point's SNR.
double ws_per_point_distance_db(const ws_per_point_t *point, double per);

// How far an abstraction lies from the full PHY over some points. It starts zeroed. A point is in
// the core range if the PER of either lies between 0.6 and 0.007.
typedef struct {
    double squares;         // summed; a point outside the core range counts a tenth
    double core_db, all_db; // the greatest distances
} ws_misfit_t;

// Returns the greatest distance in the core range, or over all points if none is in that range.
double ws_misfit_worst_db(const ws_misfit_t *misfit);

// Adds the distance at one point to the misfit.
void ws_misfit_add(ws_misfit_t *misfit, const ws_per_point_t *point, double distance_db);

// The points that a fit is to match, and the AWGN table that turns an effective SINR into a PER.
typedef struct {
    const ws_per_point_t *points;
    size_t count; // at least 1
    const ws_per_table_t *awgn;
} ws_fit_target_t;

// Sets EESM's beta in `tuning`, and returns the remaining misfit. The points' tallies must hold
// this survey.
ws_misfit_t ws_tune_eesm(const ws_fit_target_t *target, const ws_survey_t *survey,
                         ws_tuning_params_t *tuning);

// Sets RBIR's alpha and beta in `tuning`, and returns the remaining misfit. The points' tallies
// must hold this survey.
ws_misfit_t ws_tune_rbir(const ws_fit_target_t *target, const ws_survey_t *survey,
                         ws_tuning_params_t *tuning);

// The distributions that the low-storage form of log-SGN draws from at one point.
typedef struct {
    ws_log_sgn_mixture_t snr, inr;
} ws_low_storage_inputs_t;

// Sets the low-storage form's theta in `tuning`, and returns the remaining misfit. `inputs` has an
// element for each of the target's points.
ws_misfit_t ws_tune_theta(const ws_fit_target_t *target, const ws_low_storage_inputs_t *inputs,
                          size_t interferers, ws_tuning_params_t *tuning);
