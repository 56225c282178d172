// The sweeps of the full PHY.
#include "calibration/steps/calibrator.h"

#include "common/text.h"
#include "waveform/models/wifi/keys.h"

#include <math.h>

// From where nearly all packets are lost to where few are, or no fewer will be.
typedef struct {
    double low_db, high_db;
} range_t;

void ws_flow_describe_case(const ws_case_t *chosen, char *text, size_t size) {
    if (chosen->interferers > 0)
        ws_text_append(text, size, "interferers=%zu\n%s=%s\n", chosen->interferers,
                       chosen->follows_snr ? "sir_db" : "inr_db",
                       ws_format_real(chosen->level_db).text);
}

static bool refuse_hopeless(ws_error_t *error) {
    error->is_bad_input = true;
    return ws_fail(error,
                   "nearly all packets are lost at any SNR, so there is no curve to fit; lower "
                   "the mcs or the interference");
}

// A coarse curve in steps of 1 dB. Points with many errors end after one small block.
static bool scout(const ws_calibration_flow_t *flow, const char *settings, double first_db,
                  range_t *range, ws_error_t *error) {
    enum { STEPS = 110, WIDEST_DB = 35 };
    const double nearly_all = 0.95, few = 0.003;
    const ws_stop_rule_t rule = {.min_frame_errors = 40, .max_frames = 1024, .stop_below_fer = few};
    ws_trial_t *trial = ws_trial_new("range", settings, flow->request->seed, rule);
    for (int step = 0; step < STEPS && first_db + step <= ws_wifi_params[SNR_DB].max; step++)
        ws_trial_add(trial, first_db + step, "block_frames=64\n");
    const bool ok = ws_trial_run(trial, flow->venue, error);
    double least = 1;
    size_t low = 0;
    for (size_t i = 0; ok && i < ws_trial_count(trial); i++) {
        least = fmin(least, ws_trial_per(trial, i));
        low = least >= nearly_all ? i : low;
    }
    size_t high = low;
    while (ok && high + 1 < ws_trial_count(trial) &&
           ws_trial_per(trial, high) > fmax(few, 1.25 * least))
        high++;
    *range = (range_t){first_db + (double)low,
                       first_db + (double)WS_MIN(WS_MAX(high, low + 2), low + WIDEST_DB)};
    ws_trial_destroy(trial);
    return ok && (least < 0.8 || refuse_hopeless(error));
}

static void fill_table(ws_per_table_t *table, const ws_trial_t *trial) {
    enum { LEAST_EVENTS = 10 };
    table->count = 0;
    for (size_t i = 0; i < ws_trial_count(trial) && table->count < WS_MAX_PER_POINTS; i++) {
        const ws_cell_t *tally = ws_trial_tally(trial, i);
        const uint64_t packets = tally[WS_FRAMES].count, lost = tally[WS_FRAME_ERRORS].count;
        const double per = ws_flow_rounded(ws_trial_per(trial, i));
        if (WS_MIN(lost, packets - lost) < LEAST_EVENTS ||
            (table->count > 0 && per >= table->pers[table->count - 1]))
            continue;
        // Several antennas raise the SINR above the SNR.
        table->sinrs_db[table->count] =
            round(1e3 * tally[WS_WIFI_SINR_DB].sum / (double)packets) / 1e3;
        table->pers[table->count++] = per;
    }
}

bool ws_flow_measure_awgn(ws_calibration_flow_t *flow, ws_error_t *error) {
    const double step_db = 0.2;
    char settings[WS_SETTINGS_BYTES + 32];
    snprintf(settings, sizeof settings, "%schannel=awgn\n", flow->keys);
    range_t range;
    if (!scout(flow, settings, -30, &range, error))
        return false;
    const ws_stop_rule_t rule = {.min_frame_errors = flow->packets / 100,
                                 .min_frames = flow->packets / 20,
                                 .max_frames = flow->packets,
                                 .stop_below_fer = 2e-3};
    ws_trial_t *trial = ws_trial_new("AWGN", settings, flow->request->seed, rule);
    for (int step = 0; range.low_db + step * step_db <= range.high_db + 2; step++)
        ws_trial_add(trial, ws_flow_rounded(range.low_db + step * step_db), "");
    const bool ok = ws_trial_run(trial, flow->venue, error);
    ws_per_table_t *table = &flow->setup->awgn;
    fill_table(table, trial);
    ws_trial_destroy(trial);
    if (!ok || table->count < 2)
        return ok && ws_fail(error, "the AWGN curve has too few errors; raise --packets");
    size_t tenth = 0;
    while (tenth + 1 < table->count && table->pers[tenth] > 0.1)
        tenth++;
    flow->survey =
        (ws_survey_t){ws_wifi_mcs[ws_params_integer(flow->setup->params, MCS)].modulation,
                      round(table->sinrs_db[tenth])};
    return true;
}

// The SNRs that were given, if enough of them lie in the range; or else even steps across it.
static size_t choose_snrs(const ws_case_t *chosen, range_t range, double snrs_db[WS_CURVE_SNRS]) {
    size_t first = 0, inside = 0;
    for (size_t i = 0; i < chosen->snr_count; i++) {
        first += chosen->snrs_db[i] < range.low_db;
        inside += chosen->snrs_db[i] >= range.low_db && chosen->snrs_db[i] <= range.high_db;
    }
    const bool takes_given = inside > WS_CURVE_SNRS / 2;
    const size_t count = takes_given ? WS_MIN(inside, WS_CURVE_SNRS) : WS_CURVE_SNRS;
    const double step_db = ceil(4 * (range.high_db - range.low_db) / (WS_CURVE_SNRS - 1)) / 4;
    for (size_t i = 0; i < count; i++)
        snrs_db[i] = takes_given ? chosen->snrs_db[first + i * (inside - 1) / (count - 1)]
                                 : range.low_db + step_db * (double)i;
    return count;
}

// A survey's tally is large, so its blocks are made longer than the default.
static uint64_t survey_block_frames(const ws_calibration_flow_t *flow, const char *settings,
                                    double snr_db) {
    ws_trial_t *trial = ws_trial_new("", settings, flow->request->seed, (ws_stop_rule_t){0});
    ws_trial_add(trial, snr_db, "");
    const uint64_t frames = WS_MIN(8 * ws_trial_block_frames(trial), flow->packets / 8);
    ws_trial_destroy(trial);
    return WS_DIVIDE_UP(frames, WS_BATCH) * WS_BATCH;
}

bool ws_flow_measure_curve(ws_calibration_flow_t *flow, size_t case_index, ws_error_t *error) {
    const ws_case_t *chosen = &flow->request->cases[case_index];
    char settings[2 * WS_SETTINGS_BYTES];
    snprintf(settings, sizeof settings, "%s", flow->keys);
    ws_flow_describe_case(chosen, settings, sizeof settings);
    const double floor_db =
        chosen->interferers > 0 && !chosen->follows_snr ? fmax(chosen->level_db, 0) : 0;
    range_t range;
    if (!scout(flow, settings, floor(floor_db) - 30, &range, error))
        return false;
    double snrs_db[WS_CURVE_SNRS];
    const size_t count = choose_snrs(chosen, range, snrs_db);
    const uint64_t block_frames = survey_block_frames(flow, settings, range.low_db);
    ws_text_append(settings, sizeof settings, "survey_db=%g\nblock_frames=%zu\n",
                   flow->survey.centre_db, (size_t)block_frames);
    const ws_stop_rule_t rule = {.frames = flow->packets, .max_frames = flow->packets};
    flow->curves[case_index] = ws_trial_new("full PHY", settings, flow->request->seed, rule);
    for (size_t i = 0; i < count; i++)
        ws_trial_add(flow->curves[case_index], snrs_db[i], "");
    return ws_trial_run(flow->curves[case_index], flow->venue, error);
}
