#include "calibration/steps/calibrator.h"

#include "common/text.h"

#include <inttypes.h>
#include <math.h>

// All that has one number of interferers.
typedef struct {
    ws_per_point_t points[WS_MAX_SETUP_CASES * WS_CURVE_SNRS];
    size_t cases[WS_MAX_SETUP_CASES * WS_CURVE_SNRS]; // of each mark
    ws_fit_target_t target;
    ws_misfit_t eesm, rbir, direct, low_storage;
} ws_fit_group_t;

double ws_round_to_five_digits(double value) {
    char digits[32];
    snprintf(digits, sizeof digits, "%.5g", fabs(value) < 1e-9 ? 0 : value);
    return strtod(digits, NULL);
}

static bool name_case(const ws_interference_case_t *interference, ws_error_t *error) {
    if (interference->interferers > 0)
        ws_error_prefix(error, "interferers=%zu %s=%g", interference->interferers,
                        interference->follows_snr ? "sir_db" : "inr_db", interference->level_db);
    return false;
}

static bool measure_curves(ws_calibrator_t *calibrator, ws_fit_group_t *groups, ws_error_t *error) {
    for (size_t index = 0; index < calibrator->plan->case_count; index++) {
        const ws_interference_case_t *interference = &calibrator->plan->cases[index];
        if (!ws_calibrator_measure_curve(calibrator, index, error))
            return name_case(interference, error);
        ws_fit_group_t *group = &groups[interference->interferers];
        ws_per_point_t *points = group->points + group->target.count;
        const size_t count = ws_per_points_of_sweep(calibrator->curves[index], points);
        if (count == 0) {
            ws_error_set(error, NULL,
                         "the full PHY's curve has too few errors to fit; raise --packets");
            return name_case(interference, error);
        }
        for (size_t i = 0; i < count; i++) {
            points[i].inr_db = interference->interferers
                                   ? ws_interference_inr_db(interference, points[i].snr_db)
                                   : 0;
            group->cases[group->target.count + i] = index;
        }
        group->target =
            (ws_fit_target_t){group->points, group->target.count + count, &calibrator->setup->awgn};
    }
    return true;
}

static void tune_mappings(const ws_calibrator_t *calibrator, ws_fit_group_t *group,
                          ws_tuning_params_t *tuning) {
    group->eesm = ws_tune_eesm(&group->target, &calibrator->survey, tuning);
    group->rbir = ws_tune_rbir(&group->target, &calibrator->survey, tuning);
    tuning->eesm_beta = ws_round_to_five_digits(tuning->eesm_beta);
    tuning->rbir_alpha = ws_round_to_five_digits(tuning->rbir_alpha);
    tuning->rbir_beta = ws_round_to_five_digits(tuning->rbir_beta);
}

static void measure_direct_misfit(const ws_setup_t *setup, size_t interferers,
                                  ws_fit_group_t *group) {
    for (size_t i = 0; i < group->target.count; i++) {
        const ws_per_point_t *point = &group->points[i];
        const ws_fit_condition_t condition = {interferers ? WS_FIT_SINR : WS_FIT_SNR, interferers,
                                              point->snr_db, point->inr_db};
        const ws_distribution_t fitted =
            ws_distribution_of_shape(&ws_setup_fit(setup, &condition)->shape);
        ws_misfit_add(&group->direct, point,
                      ws_per_point_distance_db(point, ws_distribution_per(&fitted, &setup->awgn)));
    }
}

static bool find_inputs(const ws_setup_t *setup, const ws_per_point_t *point,
                        ws_low_storage_inputs_t *inputs) {
    double gap_db = 0;
    ws_error_t ignored;
    return ws_setup_mixture(setup, &(ws_fit_condition_t){WS_FIT_SNR, 0, point->snr_db, 0},
                            &inputs->snr, &gap_db, &ignored) &&
           ws_setup_mixture(setup, &(ws_fit_condition_t){WS_FIT_INR, 0, 0, point->inr_db},
                            &inputs->inr, &gap_db, &ignored);
}

// A mixture loses more packets than a fit at its place would, so theta is also judged between the
// marks, on the fits that the file will have.
static ws_misfit_t tune_theta(const ws_calibrator_t *calibrator, const ws_fit_group_t *group,
                              size_t interferers) {
    const double widest_step_db = 2; // beyond it, the curve between two marks is not known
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
static bool tune_low_storage(ws_calibrator_t *calibrator, ws_fit_group_t *groups,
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

static bool is_poor(const ws_misfit_t *misfit) {
    return ws_misfit_worst_db(misfit) > WS_POOR_FIT_DB;
}

static void report_row(FILE *to, const char *name, size_t interferers, const ws_misfit_t *misfit,
                       const char *values) {
    char core[16] = "";
    if (misfit->core_db > 0)
        snprintf(core, sizeof core, "%.2f dB", misfit->core_db);

    fprintf(to, "  %-20s %11zu %13s %10.2f dB%s%s%s\n", name, interferers, core, misfit->all_db,
            *values ? "  " : "", values, is_poor(misfit) ? "  (a poor fit)" : "");
}

static void report_quality(FILE *to, size_t interferers, const ws_tuning_params_t *tuning,
                           const ws_fit_group_t *group) {
    char values[3][64];
    snprintf(values[0], sizeof values[0], "beta %g", tuning->eesm_beta);
    snprintf(values[1], sizeof values[1], "alpha %g, beta %g", tuning->rbir_alpha,
             tuning->rbir_beta);
    snprintf(values[2], sizeof values[2], "theta %g", tuning->theta);
    report_row(to, "eesm", interferers, &group->eesm, values[0]);
    report_row(to, "rbir", interferers, &group->rbir, values[1]);
    report_row(to, interferers ? "log-sgn, direct" : "log-sgn", interferers, &group->direct, "");
    if (interferers == 0)
        return;
    report_row(to, "log-sgn, low-storage", interferers, &group->low_storage, values[2]);
    if (is_poor(&group->low_storage) &&
        ws_misfit_worst_db(&group->direct) < ws_misfit_worst_db(&group->low_storage))
        fputs("    log_sgn_form = direct fits better here\n", to);
}

static bool run_steps(ws_calibrator_t *calibrator, ws_fit_group_t *groups, ws_error_t *error) {
    ws_setup_t *setup = calibrator->setup;
    if (!ws_calibrator_measure_awgn(calibrator, error) ||
        !measure_curves(calibrator, groups, error))
        return false;
    const size_t last = setup->awgn.count - 1;
    fprintf(calibrator->report,
            "  AWGN table: %zu points, from PER %.3g at %g dB to %.2g at %g dB\n", last + 1,
            setup->awgn.pers[0], setup->awgn.sinrs_db[0], setup->awgn.pers[last],
            setup->awgn.sinrs_db[last]);
    for (size_t count = 0; count <= WS_MAX_INTERFERERS; count++)
        if (groups[count].target.count > 0)
            tune_mappings(calibrator, &groups[count], &setup->tunings[count]);
    if (!ws_calibrator_fit_sinrs(calibrator, error) ||
        (calibrator->plan->case_count > 1 && !tune_low_storage(calibrator, groups, error)))
        return false;
    fputs("\n                                        worst error at a PER of\n"
          "  fidelity             interferers  0.6 to 0.007  0.9 to 5e-04\n",
          calibrator->report);
    for (size_t count = 0; count <= WS_MAX_INTERFERERS; count++) {
        if (groups[count].target.count == 0)
            continue;
        measure_direct_misfit(setup, count, &groups[count]);
        report_quality(calibrator->report, count, &setup->tunings[count], &groups[count]);
    }
    const ws_setup_t planned = ws_calibrator_planned_setup(calibrator);
    free(setup->fits);
    *setup = planned;
    return true;
}

bool ws_calibrate(ws_setup_t *setup, const ws_setup_plan_t *plan, uint64_t packets,
                  const ws_sweep_executor_t *executor, FILE *report, ws_error_t *error) {
    ws_calibrator_t calibrator = {
        .setup = setup, .plan = plan, .packets = packets, .executor = executor, .report = report};
    char title[WS_SETTINGS_BYTES] = "";
    ws_setup_describe(setup, "\n", calibrator.keys, sizeof calibrator.keys);
    // It changes no error, and any payload that the user's guard interval allows fits with this
    // one.
    ws_text_append(calibrator.keys, sizeof calibrator.keys, "guard_interval_us=0.8\n");
    ws_setup_describe(setup, " ", title, sizeof title);
    fprintf(report, "%s\n  seed %" PRIu64 ", %" PRIu64 " packets at each SNR\n",
            ws_text_trim(title), plan->seed, packets);
    ws_fit_group_t *groups = ws_alloc(1 + WS_MAX_INTERFERERS, sizeof *groups);
    const bool ok = run_steps(&calibrator, groups, error);
    if (!ok)
        ws_error_prefix(error, "%s", title);
    for (size_t i = 0; i < plan->case_count; i++)
        ws_snr_sweep_destroy(calibrator.curves[i]);
    free(groups);
    return ok;
}
