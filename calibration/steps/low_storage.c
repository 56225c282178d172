#include "calibration/steps/low_storage.h"

#include "calibration/steps/distributions.h"

#include <math.h>

static bool find_inputs(const ws_setup_t *setup, const ws_per_point_t *point,
                        ws_low_storage_inputs_t *inputs) {
    double gap_db = 0;
    ws_error_t ignored;
    return ws_setup_mixture(setup, &(ws_fit_condition_t){WS_FIT_SNR, 0, point->snr_db, 0},
                            &inputs->snr, &gap_db, &ignored) &&
           ws_setup_mixture(setup, &(ws_fit_condition_t){WS_FIT_INR, 0, 0, point->inr_db},
                            &inputs->inr, &gap_db, &ignored);
}

// Between two calibrated SNRs a run draws from a mixture, which loses more packets than a fit at
// that SNR would. So theta is also fitted half way between the full PHY's points, with the fits
// that the file will have.
static ws_misfit_t tune_theta(const ws_calibrator_t *calibrator, const ws_fit_group_t *group,
                              size_t interferers) {
    const double widest_step_db = 2; // beyond it, the curve between two points is not known
    ws_per_point_t *points = ws_alloc(2 * group->target.count, sizeof *points);
    ws_low_storage_inputs_t *inputs = ws_alloc(2 * group->target.count, sizeof *inputs);
    const ws_setup_t planned = ws_calibrator_planned_setup(calibrator);
    size_t count = 0;
    for (size_t i = 0; i < group->target.count; i++) {
        points[count] = group->points[i];
        count += find_inputs(calibrator->setup, &points[count], &inputs[count]);
        if (i == 0 || group->cases[i] != group->cases[i - 1] ||
            group->points[i].snr_db - group->points[i - 1].snr_db > widest_step_db)
            continue;
        points[count] = ws_per_point_between(&group->points[i - 1], &group->points[i]);
        count += find_inputs(&planned, &points[count], &inputs[count]);
    }
    const ws_misfit_t misfit =
        ws_tune_theta(&(ws_fit_target_t){points, count, group->target.awgn}, inputs, interferers,
                      &calibrator->setup->tunings[interferers]);
    free(planned.fits);
    free(inputs);
    free(points);
    return misfit;
}

// Returns the summed squares of the worst errors, over all numbers of interferers.
static double tune_thetas(const ws_calibrator_t *calibrator, ws_fit_group_t *groups) {
    double squares = 0;
    for (size_t count = 1; count <= WS_MAX_INTERFERERS; count++) {
        if (groups[count].target.count == 0)
            continue;
        ws_tuning_params_t *tuning = &calibrator->setup->tunings[count];
        groups[count].low_storage = tune_theta(calibrator, &groups[count], count);
        tuning->theta = ws_round_to_five_digits(tuning->theta);
        const double worst_db = ws_misfit_worst_db(&groups[count].low_storage);
        tuning->low_storage_error_db = round(100 * worst_db) / 100;
        squares += worst_db * worst_db;
    }
    return squares;
}

// The INRs' beta sets how fast they rise with the interferer's power. The paper takes the SNRs'
// beta, which misplaces the error floor beside a strong interferer, so others are tried too.
bool ws_calibrator_tune_low_storage(ws_calibrator_t *calibrator, ws_fit_group_t *groups,
                                    ws_error_t *error) {
    static const double RATIOS[] = {1, 0.5, 2, 0.25, 4, 0.1, 10, 0.03, 30};
    double best_beta = 0, least = INFINITY;
    for (size_t i = 0; i < WS_COUNT_OF(RATIOS); i++) {
        const double beta =
            ws_round_to_five_digits(RATIOS[i] * calibrator->setup->tunings[0].eesm_beta);
        if (!ws_calibrator_fit_inrs(calibrator, beta, true, error))
            return false;
        const double squares = tune_thetas(calibrator, groups);
        best_beta = squares < least ? beta : best_beta;
        least = fmin(least, squares);
    }
    if (!ws_calibrator_fit_inrs(calibrator, best_beta, false, error))
        return false;
    fprintf(calibrator->report, "  The effective INRs have beta %g.\n", best_beta);
    tune_thetas(calibrator, groups);
    return true;
}
