// The sweep of EESM that gives the effective SNRs, INRs and SINRs, and their log-SGN fits.
#include "calibration/steps/calibrator.h"

#include "common/text.h"

#include <math.h>

// A case at one SNR needs up to three fits.
static size_t places_of(const ws_case_t *chosen, double snr_db, ws_fit_place_t places[3]) {
    const double inr_db = round(1e6 * ws_case_inr_db(chosen, snr_db)) / 1e6 + 0.0;
    places[0] = (ws_fit_place_t){WS_FIT_SNR, 0, snr_db, 0};
    places[1] = (ws_fit_place_t){WS_FIT_INR, 0, 0, inr_db};
    places[2] = (ws_fit_place_t){WS_FIT_SINR, chosen->interferers, snr_db, inr_db};
    return chosen->interferers > 0 ? 3 : 1;
}

static void add_places(ws_setup_t *setup, const ws_case_t *chosen, double snr_db) {
    ws_fit_place_t places[3];
    const size_t count = places_of(chosen, snr_db, places);
    for (size_t i = 0; i < count; i++)
        if (!ws_setup_fit(setup, &places[i]))
            ws_setup_add_fit(setup, &(ws_fit_t){.place = places[i]});
}

static int compare_fits(const void *first, const void *second) {
    const ws_fit_place_t *a = &((const ws_fit_t *)first)->place,
                         *b = &((const ws_fit_t *)second)->place;
    const double gaps[] = {(double)a->kind - b->kind,
                           (double)a->interferers - (double)b->interferers, a->snr_db - b->snr_db,
                           a->inr_db - b->inr_db};
    for (size_t i = 0; i < WS_COUNT_OF(gaps); i++)
        if (gaps[i] != 0)
            return gaps[i] < 0 ? -1 : 1;
    return 0;
}

static void list_places(ws_calibration_flow_t *flow) {
    const ws_request_t *request = flow->request;
    for (size_t index = 0; index < request->case_count; index++) {
        const ws_case_t *chosen = &request->cases[index];
        for (size_t i = 0; i < chosen->snr_count; i++)
            add_places(flow->setup, chosen, chosen->snrs_db[i]);
        const ws_trial_t *curve = flow->curves[index];
        for (size_t i = 0; i < ws_trial_count(curve); i++) {
            const double snr_db = ws_trial_snr_db(curve, i),
                         step_db = i > 0 ? snr_db - ws_trial_snr_db(curve, i - 1) : 0;
            add_places(flow->setup, chosen, snr_db);
            if (!request->has_snrs && step_db > 1.25) // the mixture would be coarse
                add_places(flow->setup, chosen, snr_db - step_db / 2);
        }
    }
    qsort(flow->setup->fits, flow->setup->fit_count, sizeof(ws_fit_t), compare_fits);
}

// The sweep reads the table and the betas as any other does, from a file that has no fits yet.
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

// One sweep fits either the INRs or all the others.
typedef struct {
    double inr_beta; // 0 for the others
    bool is_rough;
} pass_t;

static bool is_in_pass(const ws_fit_t *fit, const pass_t *pass) {
    return (fit->place.kind == WS_FIT_INR) == (pass->inr_beta != 0);
}

static ws_trial_t *trial_of_places(const ws_calibration_flow_t *flow, const pass_t *pass) {
    ws_attachment_t *file = attach_so_far(flow->setup);
    char settings[2 * WS_SETTINGS_BYTES];
    // With the blocks of the full PHY, it has the same channels.
    snprintf(settings, sizeof settings, "%sfidelity=eesm\ncalibration=@%s\nblock_frames=%zu\n",
             flow->keys, ws_hash_hex(ws_attachment_hash(file)).text,
             (size_t)ws_trial_block_frames(flow->curves[0]));
    char title[64] = "effective SINR";
    if (pass->inr_beta != 0) {
        snprintf(title, sizeof title, "effective INR with beta %g", pass->inr_beta);
        ws_text_append(settings, sizeof settings, "listen_to=interferer\nbeta=%g\n",
                       pass->inr_beta);
    }
    const uint64_t packets = pass->is_rough ? flow->packets / 16 : flow->packets;
    const ws_stop_rule_t rule = {.frames = packets, .max_frames = packets};
    ws_trial_t *trial = ws_trial_new(title, settings, flow->request->seed, rule);
    for (size_t i = 0; i < flow->setup->fit_count; i++) {
        const ws_fit_place_t *place = &flow->setup->fits[i].place;
        char more[128] = "";
        ws_flow_describe_case(
            &(ws_case_t){.interferers = place->interferers, .level_db = place->inr_db}, more,
            sizeof more);
        if (is_in_pass(&flow->setup->fits[i], pass))
            ws_trial_add(trial, place->kind == WS_FIT_INR ? place->inr_db : place->snr_db, more);
    }
    ws_attachment_release(file);
    return trial;
}

static bool is_asked(const ws_request_t *request, const ws_fit_place_t *place) {
    for (size_t index = 0; index < request->case_count; index++)
        for (size_t i = 0; i < request->cases[index].snr_count; i++) {
            ws_fit_place_t places[3];
            for (size_t j =
                     places_of(&request->cases[index], request->cases[index].snrs_db[i], places);
                 j-- > 0;)
                if (ws_fit_places_equal(&places[j], place))
                    return true;
        }
    return !request->has_snrs;
}

static void report_fit(FILE *to, const ws_fit_place_t *place, double distance,
                       const double pers[2]) {
    static const char *const KINDS[] = {"SNR", "INR", "SINR"};
    fprintf(to, "  %-9s %11zu %7s %7s %7.4f", KINDS[place->kind], place->interferers,
            place->kind == WS_FIT_INR ? "" : ws_format_real(place->snr_db).text,
            place->kind == WS_FIT_SNR ? "" : ws_format_real(place->inr_db).text, distance);
    if (place->kind != WS_FIT_INR)
        fprintf(to, " %9.2e %12.2e", pers[0], pers[1]);
    fputc('\n', to);
}

static bool fit_one(const ws_calibration_flow_t *flow, const pass_t *pass, ws_fit_t *fit,
                    const ws_cell_t *tally, ws_error_t *error) {
    const ws_distribution_t observed = ws_distribution_of_tally(tally);
    const bool is_inr = fit->place.kind == WS_FIT_INR;
    // Whatever lies below the histogram does no harm as an INR, and is lost as a packet.
    if (!pass->is_rough && observed.shares[WS_EFFECTIVE_BIN_COUNT - 1] > 0.01) {
        error->is_bad_input = true;
        return ws_fail(error, "at %s = %g, the effective value passes the %d dB that can be fitted",
                       is_inr ? "inr_db" : "snr_db", is_inr ? fit->place.inr_db : fit->place.snr_db,
                       WS_EFFECTIVE_HIGH_DB);
    }
    const ws_per_table_t *awgn = &flow->setup->awgn;
    const ws_log_sgn_t shape =
        is_inr ? ws_log_sgn_fit(&observed)
               : ws_log_sgn_fit_keeping_per(&observed, tally[WS_FRAMES].count, awgn);
    fit->shape = (ws_log_sgn_t){ws_flow_rounded(shape.mu), ws_flow_rounded(shape.sigma),
                                ws_flow_rounded(shape.lambda1), round(1e4 * shape.lambda2) / 1e4};
    const ws_distribution_t fitted = ws_distribution_of_shape(&fit->shape);
    if (!pass->is_rough && is_asked(flow->request, &fit->place))
        report_fit(flow->report, &fit->place, ws_distribution_distance(&observed, &fitted),
                   (const double[]){ws_distribution_per(&observed, awgn),
                                    ws_distribution_per(&fitted, awgn)});
    return flow->venue->pause(flow->venue->context, error);
}

static bool run_pass(ws_calibration_flow_t *flow, const pass_t *pass, ws_error_t *error) {
    ws_trial_t *trial = trial_of_places(flow, pass);
    bool ok = ws_trial_run(trial, flow->venue, error);
    for (size_t i = 0, point = 0; ok && i < flow->setup->fit_count; i++)
        if (is_in_pass(&flow->setup->fits[i], pass))
            ok = fit_one(flow, pass, &flow->setup->fits[i], ws_trial_tally(trial, point++), error);
    ws_trial_destroy(trial);
    return ok;
}

bool ws_flow_fit_sinrs(ws_calibration_flow_t *flow, ws_error_t *error) {
    list_places(flow);
    if (flow->setup->fit_count > WS_MAX_SETUP_FITS) {
        error->is_bad_input = true;
        return ws_fail(error, "a set-up may have %d fits; give fewer SNRs or INRs",
                       WS_MAX_SETUP_FITS);
    }
    fputs("\n  effective interferers  snr_db  inr_db      KS  eesm PER  log-sgn PER\n",
          flow->report);
    return run_pass(flow, &(pass_t){0}, error);
}

bool ws_flow_fit_inrs(ws_calibration_flow_t *flow, double beta, bool is_rough, ws_error_t *error) {
    return run_pass(flow, &(pass_t){beta, is_rough}, error);
}

ws_setup_t ws_flow_asked_setup(const ws_calibration_flow_t *flow) {
    ws_setup_t asked = *flow->setup;
    asked.fits = NULL;
    asked.fit_count = 0;
    for (size_t i = 0; i < flow->setup->fit_count; i++)
        if (is_asked(flow->request, &flow->setup->fits[i].place))
            ws_setup_add_fit(&asked, &flow->setup->fits[i]);
    return asked;
}
