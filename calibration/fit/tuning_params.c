#include "calibration/fit/tuning_params.h"

#include "common/exact_math.h"
#include "seedtable/table.h"

#include <math.h>

static double bounded_log_hazard(double per) {
    return ws_log_hazard(fmin(fmax(per, 1e-9), 1 - 1e-9));
}

// A PER of 0 or 1 has no finite log hazard, so such a point is given half an error or half a
// correct packet.
static double log_hazard_of(const ws_snr_sweep_t *sweep, size_t index) {
    const double half = 0.5 / (double)ws_snr_sweep_tally(sweep, index)[WS_FRAMES].count;
    return ws_log_hazard(fmin(fmax(ws_snr_sweep_per(sweep, index), half), 1 - half));
}

static bool is_in_core(double log_hazard) {
    return log_hazard <= ws_log_hazard(0.6) && log_hazard >= ws_log_hazard(0.007);
}

size_t ws_per_points_of_sweep(const ws_snr_sweep_t *sweep, ws_per_point_t *points) {
    enum { LEAST_ERRORS = 20 };
    const double highest_per = 0.9;
    // On an error floor, a slight error in the PER would be any number of dB.
    const double least_slope = 0.1;
    size_t count = 0;
    for (size_t index = 0; index < ws_snr_sweep_count(sweep); index++) {
        const ws_cell_t *tally = ws_snr_sweep_tally(sweep, index);
        const double per = ws_snr_sweep_per(sweep, index);
        if (tally[WS_FRAME_ERRORS].count < LEAST_ERRORS || per > highest_per || per < 5e-4)
            continue;
        const size_t before = index - (index > 0),
                     after = WS_MIN(index + 1, ws_snr_sweep_count(sweep) - 1);
        const double slope =
            (log_hazard_of(sweep, before) - log_hazard_of(sweep, after)) /
            (ws_snr_sweep_snr_db(sweep, after) - ws_snr_sweep_snr_db(sweep, before));
        points[count++] = (ws_per_point_t){ws_snr_sweep_snr_db(sweep, index), 0, tally,
                                           log_hazard_of(sweep, index), fmax(slope, least_slope)};
    }
    return count;
}

ws_per_point_t ws_per_point_between(const ws_per_point_t *a, const ws_per_point_t *b) {
    const double log_hazard = (a->log_hazard + b->log_hazard) / 2;
    return (ws_per_point_t){(a->snr_db + b->snr_db) / 2, (a->inr_db + b->inr_db) / 2, NULL,
                            log_hazard, (a->slope + b->slope) / 2};
}

double ws_per_point_distance_db(const ws_per_point_t *point, double per) {
    return (bounded_log_hazard(per) - point->log_hazard) / point->slope;
}

double ws_misfit_worst_db(const ws_misfit_t *misfit) {
    return misfit->core_db > 0 ? misfit->core_db : misfit->all_db;
}

static double squares_of(const ws_misfit_t *misfit) {
    return misfit->squares;
}

void ws_misfit_add(ws_misfit_t *misfit, const ws_per_point_t *point, double distance_db) {
    const bool is_core =
        is_in_core(point->log_hazard) || is_in_core(point->log_hazard + distance_db * point->slope);
    misfit->squares += (is_core ? 1 : 0.1) * distance_db * distance_db;
    misfit->all_db = fmax(misfit->all_db, fabs(distance_db));
    if (is_core)
        misfit->core_db = fmax(misfit->core_db, fabs(distance_db));
}

typedef struct {
    double setting;
    ws_misfit_t misfit;
} score_t;

// Returns the value of a parameter that has the least cost, counted in steps and interpolated
// between them. `distances_db` has a row for each point, with its distance at each of the `steps`
// values.
static score_t best_setting(const double *distances_db, const ws_fit_target_t *target, size_t steps,
                            double (*cost)(const ws_misfit_t *misfit)) {
    enum { PARTS = 32 };
    score_t best = {0};
    for (size_t fine_step = 0; fine_step < (steps - 1) * PARTS; fine_step++) {
        score_t score = {.setting = (double)fine_step / PARTS};
        for (size_t point = 0; point < target->count; point++) {
            const double *pair = distances_db + point * steps + fine_step / PARTS;
            const double distance_db =
                pair[0] + (pair[1] - pair[0]) * (double)(fine_step % PARTS) / PARTS;
            ws_misfit_add(&score.misfit, &target->points[point], distance_db);
        }
        best = fine_step == 0 || cost(&score.misfit) < cost(&best.misfit) ? score : best;
    }
    return best;
}

typedef struct {
    double chances[WS_SURVEY_BINS]; // that a packet in the bin is lost
} prediction_t;

static prediction_t prediction_of(const ws_fit_target_t *target, const ws_survey_t *survey,
                                  double shift_db) {
    prediction_t prediction;
    for (size_t bin = 0; bin < WS_SURVEY_BINS; bin++)
        prediction.chances[bin] =
            ws_per_table_at(target->awgn, ws_survey_bin_db(survey, bin) + shift_db, 1);
    return prediction;
}

static double predicted_distance_db(const prediction_t *prediction, const ws_per_point_t *point,
                                    size_t candidate) {
    double lost = 0;
    for (size_t bin = 0; bin < WS_SURVEY_BINS; bin++)
        lost += prediction->chances[bin] *
                (double)point->tally[ws_survey_cell(candidate, bin) + WS_SURVEY_PACKETS].count;
    return ws_per_point_distance_db(point, lost / (double)point->tally[WS_FRAMES].count);
}

// Returns the sum over packets of (predicted chance of loss - outcome)^2, where a lost packet's
// outcome is 1 and a correct one's 0.
static double squared_packet_error(const prediction_t *prediction, const ws_fit_target_t *target,
                                   size_t candidate) {
    double sum = 0;
    for (size_t point = 0; point < target->count; point++)
        for (size_t bin = 0; bin < WS_SURVEY_BINS; bin++) {
            const ws_cell_t *row = target->points[point].tally + ws_survey_cell(candidate, bin);
            const double chance = prediction->chances[bin];
            sum += (double)row[WS_SURVEY_PACKETS].count * chance * chance +
                   (double)row[WS_SURVEY_ERRORS].count * (1 - 2 * chance);
        }
    return sum;
}

ws_misfit_t ws_tune_eesm(const ws_fit_target_t *target, const ws_survey_t *survey,
                         ws_tuning_params_t *tuning) {
    const prediction_t prediction = prediction_of(target, survey, 0);
    double *distances_db = ws_alloc(target->count * WS_EESM_BETAS, sizeof *distances_db);
    for (size_t i = 0; i < target->count * WS_EESM_BETAS; i++)
        distances_db[i] = predicted_distance_db(&prediction, &target->points[i / WS_EESM_BETAS],
                                                i % WS_EESM_BETAS);
    const score_t best = best_setting(distances_db, target, WS_EESM_BETAS, squares_of);
    free(distances_db);
    const double first = ws_survey_beta(survey, 0);
    tuning->eesm_beta = first * ws_exp(best.setting * ws_log(ws_survey_beta(survey, 1) / first));
    return best.misfit;
}

// Any beta has an alpha that fits the mean PER. Of these pairs, the one is taken that best predicts
// which single packets are lost.
ws_misfit_t ws_tune_rbir(const ws_fit_target_t *target, const ws_survey_t *survey,
                         ws_tuning_params_t *tuning) {
    enum { SHIFTS = 33 };
    const double lowest_shift_db = -4, shift_step_db = 0.25;
    double *distances_db = ws_alloc(target->count * SHIFTS, sizeof *distances_db);
    double least_error = INFINITY;
    ws_misfit_t misfit = {0};
    for (size_t candidate = WS_EESM_BETAS; candidate < WS_SURVEY_BETAS; candidate++) {
        for (size_t shift = 0; shift < SHIFTS; shift++) {
            const prediction_t prediction =
                prediction_of(target, survey, lowest_shift_db + shift_step_db * (double)shift);
            for (size_t point = 0; point < target->count; point++)
                distances_db[point * SHIFTS + shift] =
                    predicted_distance_db(&prediction, &target->points[point], candidate);
        }
        const score_t best = best_setting(distances_db, target, SHIFTS, squares_of);
        const double shift_db = lowest_shift_db + shift_step_db * best.setting;
        const prediction_t prediction = prediction_of(target, survey, shift_db);
        const double error = squared_packet_error(&prediction, target, candidate);
        if (error >= least_error)
            continue;
        least_error = error;
        misfit = best.misfit;
        tuning->rbir_beta = ws_survey_beta(survey, candidate);
        tuning->rbir_alpha = tuning->rbir_beta * ws_from_db(shift_db);
    }
    free(distances_db);
    return misfit;
}

enum { THETAS = 61, LOWEST_THETA_DB = -30 };

// The summed effective INRs have no closed form, so they are drawn, always from the same numbers.
static ws_distribution_t summed_inrs(const ws_log_sgn_mixture_t *inr, size_t interferers) {
    enum { TILES = 400 };
    const ws_field_t bins = {
        .bins = WS_EFFECTIVE_BIN_COUNT, .low = WS_EFFECTIVE_LOW_DB, .high = WS_EFFECTIVE_HIGH_DB};
    ws_cell_t tally[WS_WIFI_ABSTRACTION_CELLS] = {
        [WS_FRAMES] = {(uint64_t)TILES * WS_LOG_SGN_TILE}};
    const ws_xoshiro_t entry = ws_seed_entry(0, 0);
    ws_stream_t stream;
    ws_stream_open(&stream, &entry, 0);
    for (size_t tile = 0; tile < TILES; tile++) {
        float sums[WS_LOG_SGN_TILE];
        ws_log_sgn_draw_sum(inr, interferers, &stream, sums);
        for (size_t i = 0; i < WS_LOG_SGN_TILE; i++)
            ws_histogram_record(&bins, tally + WS_WIFI_EFFECTIVE_DB, ws_to_db(sums[i]));
    }
    return ws_distribution_of_tally(tally);
}

static ws_distribution_t distribution_of_mixture(const ws_log_sgn_mixture_t *mixture) {
    ws_distribution_t mixed = ws_distribution_of_shape(&mixture->parts[0]);
    const ws_distribution_t second = ws_distribution_of_shape(&mixture->parts[1]);
    for (size_t bin = 0; bin < WS_EFFECTIVE_BIN_COUNT; bin++)
        mixed.shares[bin] += mixture->second_share * (second.shares[bin] - mixed.shares[bin]);
    return mixed;
}

static void theta_distances(const ws_per_point_t *point, const ws_low_storage_inputs_t *inputs,
                            const ws_per_table_t *awgn, size_t interferers,
                            double distances_db[THETAS]) {
    const ws_distribution_t snrs = distribution_of_mixture(&inputs->snr);
    const ws_distribution_t sums = summed_inrs(&inputs->inr, interferers);
    double delivered_by_loss[WS_EFFECTIVE_BIN_COUNT] = {0}; // if interference costs so many bins
    for (size_t bin = 0; bin < WS_EFFECTIVE_BIN_COUNT; bin++) {
        const double per = ws_per_table_at(awgn, ws_effective_bin_db(bin), 1);
        for (size_t loss = 0; bin + loss < WS_EFFECTIVE_BIN_COUNT; loss++)
            delivered_by_loss[loss] += (1 - per) * snrs.shares[bin + loss];
    }
    for (size_t step = 0; step < THETAS; step++) {
        double delivered = 0;
        for (size_t bin = 0; bin < WS_EFFECTIVE_BIN_COUNT; bin++) {
            const double scaled =
                ws_from_db(LOWEST_THETA_DB + (double)step + ws_effective_bin_db(bin));
            const double loss =
                fmin(ws_to_db(1 + scaled) * WS_EFFECTIVE_BINS_PER_DB, WS_EFFECTIVE_BIN_COUNT - 2);
            const double *pair = delivered_by_loss + (size_t)loss;
            delivered += sums.shares[bin] * (pair[0] + (pair[1] - pair[0]) * (loss - floor(loss)));
        }
        distances_db[step] = ws_per_point_distance_db(point, 1 - delivered);
    }
}

ws_misfit_t ws_tune_theta(const ws_fit_target_t *target, const ws_low_storage_inputs_t *inputs,
                          size_t interferers, ws_tuning_params_t *tuning) {
    double *distances_db = ws_alloc(target->count * THETAS, sizeof *distances_db);
    for (size_t point = 0; point < target->count; point++)
        theta_distances(&target->points[point], &inputs[point], target->awgn, interferers,
                        distances_db + point * THETAS);
    // The low-storage form errs in the curve's slope, which no theta mends. Minimising the worst
    // distance balances the errors at the curve's two ends.
    const score_t best = best_setting(distances_db, target, THETAS, ws_misfit_worst_db);
    free(distances_db);
    tuning->theta = ws_from_db(LOWEST_THETA_DB + best.setting);
    return best.misfit;
}
