#include "calibration/steps/distributions.h"

#include "common/text.h"

#include <math.h>

// A case at one SNR needs up to three fits.
static size_t conditions_of(const ws_interference_case_t *interference, double snr_db,
                            ws_fit_condition_t conditions[3]) {
    const double inr_db = round(1e6 * ws_interference_inr_db(interference, snr_db)) / 1e6 + 0.0;
    conditions[0] = (ws_fit_condition_t){WS_FIT_SNR, 0, snr_db, 0};
    conditions[1] = (ws_fit_condition_t){WS_FIT_INR, 0, 0, inr_db};
    conditions[2] = (ws_fit_condition_t){WS_FIT_SINR, interference->interferers, snr_db, inr_db};
    return interference->interferers > 0 ? 3 : 1;
}

static void add_conditions(ws_setup_t *setup, const ws_interference_case_t *interference,
                           double snr_db) {
    ws_fit_condition_t conditions[3];
    const size_t count = conditions_of(interference, snr_db, conditions);
    for (size_t i = 0; i < count; i++)
        if (!ws_setup_fit(setup, &conditions[i]))
            ws_setup_add_fit(setup, &(ws_fit_t){.condition = conditions[i]});
}

static int compare_fits(const void *first, const void *second) {
    const ws_fit_condition_t *a = &((const ws_fit_t *)first)->condition,
                             *b = &((const ws_fit_t *)second)->condition;
    const double gaps[] = {(double)a->kind - b->kind,
                           (double)a->interferers - (double)b->interferers, a->snr_db - b->snr_db,
                           a->inr_db - b->inr_db};
    for (size_t i = 0; i < WS_COUNT_OF(gaps); i++)
        if (gaps[i] != 0)
            return gaps[i] < 0 ? -1 : 1;
    return 0;
}

static void list_conditions(ws_calibrator_t *calibrator) {
    const ws_setup_plan_t *plan = calibrator->plan;
    for (size_t index = 0; index < plan->case_count; index++) {
        const ws_interference_case_t *interference = &plan->cases[index];
        for (size_t i = 0; i < interference->snr_count; i++)
            add_conditions(calibrator->setup, interference, interference->snrs_db[i]);
        const ws_snr_sweep_t *curve = calibrator->curves[index];
        for (size_t i = 0; i < ws_snr_sweep_count(curve); i++) {
            const double snr_db = ws_snr_sweep_snr_db(curve, i),
                         step_db = i > 0 ? snr_db - ws_snr_sweep_snr_db(curve, i - 1) : 0;
            add_conditions(calibrator->setup, interference, snr_db);
            if (!plan->has_snrs && step_db > 1.25) // the mixture would be coarse
                add_conditions(calibrator->setup, interference, snr_db - step_db / 2);
        }
    }
    qsort(calibrator->setup->fits, calibrator->setup->fit_count, sizeof(ws_fit_t), compare_fits);
}

// Returns a calibration file that has the AWGN table and the betas, but no fits yet. The EESM sweep
// reads it as any other sweep would.
static ws_attachment_t *attach_so_far(const ws_setup_t *setup) {
    ws_setup_t so_far = *setup;
    so_far.fit_count = 0;
    char *text = NULL;
    size_t length = 0;
    FILE *to = ws_text_stream_open(&text, &length);
    ws_calibration_format.write(&(ws_calibration_t){&so_far, 1}, to);
    ws_text_stream_close(to);
    ws_attachment_t *attachment = ws_attachment_of_text(text, length);
    free(text);
    return attachment;
}

// One pass, which is one sweep, fits either the INRs or else the SNRs and SINRs.
typedef struct {
    double inr_beta; // 0 in the pass of SNRs and SINRs
    bool is_rough;
} pass_t;

static bool is_in_pass(const ws_fit_t *fit, const pass_t *pass) {
    return (fit->condition.kind == WS_FIT_INR) == (pass->inr_beta != 0);
}

static ws_snr_sweep_t *sweep_of_conditions(const ws_calibrator_t *calibrator, const pass_t *pass) {
    ws_attachment_t *file = attach_so_far(calibrator->setup);
    char settings[2 * WS_SETTINGS_BYTES];
    // With the full PHY's `block_frames`, EESM sees the same channels.
    snprintf(settings, sizeof settings, "%sfidelity=eesm\ncalibration=@%s\nblock_frames=%zu\n",
             calibrator->keys, ws_hash_hex(ws_attachment_hash(file)).text,
             (size_t)ws_snr_sweep_block_frames(calibrator->curves[0]));
    char title[64] = "effective SINR";
    if (pass->inr_beta != 0) {
        snprintf(title, sizeof title, "effective INR with beta %g", pass->inr_beta);
        ws_text_append(settings, sizeof settings, "listen_to=interferer\nbeta=%g\n",
                       pass->inr_beta);
    }
    const uint64_t packets = pass->is_rough ? calibrator->packets / 16 : calibrator->packets;
    const ws_stop_rule_t rule = {.frames = packets, .max_frames = packets};
    ws_snr_sweep_t *sweep = ws_snr_sweep_new(title, settings, calibrator->plan->seed, rule);
    for (size_t i = 0; i < calibrator->setup->fit_count; i++) {
        const ws_fit_condition_t *condition = &calibrator->setup->fits[i].condition;
        char more[128] = "";
        ws_interference_describe(&(ws_interference_case_t){.interferers = condition->interferers,
                                                           .level_db = condition->inr_db},
                                 more, sizeof more);
        if (is_in_pass(&calibrator->setup->fits[i], pass))
            ws_snr_sweep_add(
                sweep, condition->kind == WS_FIT_INR ? condition->inr_db : condition->snr_db, more);
    }
    ws_attachment_release(file);
    return sweep;
}

static bool is_planned(const ws_setup_plan_t *plan, const ws_fit_condition_t *condition) {
    for (size_t index = 0; index < plan->case_count; index++)
        for (size_t i = 0; i < plan->cases[index].snr_count; i++) {
            ws_fit_condition_t conditions[3];
            for (size_t j =
                     conditions_of(&plan->cases[index], plan->cases[index].snrs_db[i], conditions);
                 j-- > 0;)
                if (ws_fit_conditions_equal(&conditions[j], condition))
                    return true;
        }
    return !plan->has_snrs;
}

static void report_fit(FILE *to, const ws_fit_condition_t *condition, double distance,
                       const double pers[2]) {
    static const char *const KINDS[] = {"SNR", "INR", "SINR"};
    fprintf(to, "  %-9s %11zu %7s %7s %7.4f", KINDS[condition->kind], condition->interferers,
            condition->kind == WS_FIT_INR ? "" : ws_format_real(condition->snr_db).text,
            condition->kind == WS_FIT_SNR ? "" : ws_format_real(condition->inr_db).text, distance);
    if (condition->kind != WS_FIT_INR)
        fprintf(to, " %9.2e %12.2e", pers[0], pers[1]);
    fputc('\n', to);
}

static bool fit_one(const ws_calibrator_t *calibrator, const pass_t *pass, ws_fit_t *fit,
                    const ws_cell_t *tally, ws_error_t *error) {
    const ws_distribution_t observed = ws_distribution_of_tally(tally);
    const bool is_inr = fit->condition.kind == WS_FIT_INR;
    // Only the histogram's upper end can spoil a fit. Below its lower end, an INR is negligible and
    // a packet is lost anyway.
    if (!pass->is_rough && observed.shares[WS_EFFECTIVE_BIN_COUNT - 1] > 0.01) {
        error->is_bad_input = true;
        return ws_fail(error, "at %s = %g, the effective value passes the %d dB that can be fitted",
                       is_inr ? "inr_db" : "snr_db",
                       is_inr ? fit->condition.inr_db : fit->condition.snr_db,
                       WS_EFFECTIVE_HIGH_DB);
    }
    const ws_per_table_t *awgn = &calibrator->setup->awgn;
    const ws_log_sgn_t shape =
        is_inr ? ws_log_sgn_fit(&observed)
               : ws_log_sgn_fit_keeping_per(&observed, tally[WS_FRAMES].count, awgn);
    fit->shape =
        (ws_log_sgn_t){ws_round_to_five_digits(shape.mu), ws_round_to_five_digits(shape.sigma),
                       ws_round_to_five_digits(shape.lambda1), round(1e4 * shape.lambda2) / 1e4};
    const ws_distribution_t fitted = ws_distribution_of_shape(&fit->shape);
    if (!pass->is_rough && is_planned(calibrator->plan, &fit->condition))
        report_fit(calibrator->report, &fit->condition,
                   ws_distribution_distance(&observed, &fitted),
                   (const double[]){ws_distribution_per(&observed, awgn),
                                    ws_distribution_per(&fitted, awgn)});
    return calibrator->executor->serve_workers(calibrator->executor->context, error);
}

static bool run_pass(ws_calibrator_t *calibrator, const pass_t *pass, ws_error_t *error) {
    ws_snr_sweep_t *sweep = sweep_of_conditions(calibrator, pass);
    bool ok = ws_snr_sweep_run(sweep, calibrator->executor, error);
    for (size_t i = 0, point = 0; ok && i < calibrator->setup->fit_count; i++)
        if (is_in_pass(&calibrator->setup->fits[i], pass))
            ok = fit_one(calibrator, pass, &calibrator->setup->fits[i],
                         ws_snr_sweep_tally(sweep, point++), error);
    ws_snr_sweep_destroy(sweep);
    return ok;
}

bool ws_calibrator_fit_sinrs(ws_calibrator_t *calibrator, ws_error_t *error) {
    list_conditions(calibrator);
    if (calibrator->setup->fit_count > WS_MAX_SETUP_FITS) {
        error->is_bad_input = true;
        return ws_fail(error, "a set-up may have %d fits; give fewer SNRs or INRs",
                       WS_MAX_SETUP_FITS);
    }
    fputs("\n  effective interferers  snr_db  inr_db      KS  eesm PER  log-sgn PER\n",
          calibrator->report);
    return run_pass(calibrator, &(pass_t){0}, error);
}

bool ws_calibrator_fit_inrs(ws_calibrator_t *calibrator, double beta, bool is_rough,
                            ws_error_t *error) {
    return run_pass(calibrator, &(pass_t){beta, is_rough}, error);
}

ws_setup_t ws_calibrator_planned_setup(const ws_calibrator_t *calibrator) {
    ws_setup_t planned = *calibrator->setup;
    planned.fits = NULL;
    planned.fit_count = 0;
    for (size_t i = 0; i < calibrator->setup->fit_count; i++)
        if (is_planned(calibrator->plan, &calibrator->setup->fits[i].condition))
            ws_setup_add_fit(&planned, &calibrator->setup->fits[i]);
    return planned;
}
