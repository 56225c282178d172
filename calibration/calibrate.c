#include "calibration/calibrate.h"

#include "calibration/steps/distributions.h"
#include "calibration/steps/full_phy_curves.h"
#include "calibration/steps/low_storage.h"
#include "common/text.h"

#include <inttypes.h>
#include <math.h>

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
        (calibrator->plan->case_count > 1 &&
         !ws_calibrator_tune_low_storage(calibrator, groups, error)))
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
    // The guard interval changes no error rate, and the shortest one allows the longest payloads.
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
