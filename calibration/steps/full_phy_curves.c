#include "calibration/steps/full_phy_curves.h"

#include "common/text.h"
#include "waveform/models/wifi/keys.h"

#include <math.h>

// The SNRs of a curve's waterfall: from where nearly all packets are lost, to where few are or an
// error floor starts.
typedef struct {
    double low_db, high_db;
} range_t;

static bool refuse_all_lost(ws_error_t *error) {
    error->is_bad_input = true;
    return ws_fail(error,
                   "nearly all packets are lost at any SNR, so there is no curve to fit; lower "
                   "the mcs or the interference");
}

// Finds the waterfall by an automatic curve in steps of 1 dB. That is cheap, since points with many
// errors end after one small block.
static bool find_waterfall(const ws_calibrator_t *calibrator, const char *settings, range_t *range,
                           ws_error_t *error) {
    enum { NARROWEST_DB = 2, WIDEST_DB = 35 };
    const double nearly_all = 0.95, few = 0.003;
    const ws_stop_rule_t rule = {.min_frame_errors = 40, .max_frames = 1024, .stop_below_fer = few};
    ws_snr_sweep_t *sweep = ws_snr_sweep_new("range", settings, calibrator->plan->seed, rule);
    ws_snr_sweep_search(sweep, nearly_all, "block_frames=64\n");
    const bool ok = ws_snr_sweep_run(sweep, calibrator->executor, error);
    double least = 1;
    for (size_t i = 0; ok && i < ws_snr_sweep_count(sweep); i++)
        least = fmin(least, ws_snr_sweep_per(sweep, i));
    size_t high = 0;
    while (ok && ws_snr_sweep_per(sweep, high) > fmax(few, 1.25 * least))
        high++;
    if (ok) {
        const double low_db = ws_snr_sweep_snr_db(sweep, 0);
        const double width_db = ws_snr_sweep_snr_db(sweep, high) - low_db;
        *range = (range_t){low_db, low_db + fmin(fmax(width_db, NARROWEST_DB), WIDEST_DB)};
    }
    ws_snr_sweep_destroy(sweep);
    return ok && (least < 0.8 || refuse_all_lost(error));
}

static void fill_table(ws_per_table_t *table, const ws_snr_sweep_t *sweep) {
    enum { LEAST_EVENTS = 10 };
    table->count = 0;
    for (size_t i = 0; i < ws_snr_sweep_count(sweep) && table->count < WS_MAX_PER_POINTS; i++) {
        const ws_cell_t *tally = ws_snr_sweep_tally(sweep, i);
        const uint64_t packets = tally[WS_FRAMES].count, lost = tally[WS_FRAME_ERRORS].count;
        const double per = ws_round_to_five_digits(ws_snr_sweep_per(sweep, i));
        if (WS_MIN(lost, packets - lost) < LEAST_EVENTS ||
            (table->count > 0 && per >= table->pers[table->count - 1]))
            continue;
        // Several antennas raise the SINR above the SNR.
        table->sinrs_db[table->count] =
            round(1e3 * tally[WS_WIFI_SINR_DB].sum / (double)packets) / 1e3;
        table->pers[table->count++] = per;
    }
}

bool ws_calibrator_measure_awgn(ws_calibrator_t *calibrator, ws_error_t *error) {
    const double step_db = 0.2;
    char settings[WS_SETTINGS_BYTES + 32];
    snprintf(settings, sizeof settings, "%schannel=awgn\n", calibrator->keys);
    range_t range;
    if (!find_waterfall(calibrator, settings, &range, error))
        return false;
    const ws_stop_rule_t rule = {.min_frame_errors = calibrator->packets / 100,
                                 .min_frames = calibrator->packets / 20,
                                 .max_frames = calibrator->packets,
                                 .stop_below_fer = 2e-3};
    ws_snr_sweep_t *sweep = ws_snr_sweep_new("AWGN", settings, calibrator->plan->seed, rule);
    for (int step = 0; range.low_db + step * step_db <= range.high_db + 2; step++)
        ws_snr_sweep_add(sweep, ws_round_to_five_digits(range.low_db + step * step_db), "");
    const bool ok = ws_snr_sweep_run(sweep, calibrator->executor, error);
    ws_per_table_t *table = &calibrator->setup->awgn;
    fill_table(table, sweep);
    ws_snr_sweep_destroy(sweep);
    if (!ok || table->count < 2)
        return ok && ws_fail(error, "the AWGN curve has too few errors; raise --packets");
    size_t tenth = 0;
    while (tenth + 1 < table->count && table->pers[tenth] > 0.1)
        tenth++;
    calibrator->survey = (ws_survey_t){
        ws_wifi_mcs[ws_params_integer(calibrator->setup->params, WS_WIFI_KEY_MCS)].modulation,
        round(table->sinrs_db[tenth])};
    return true;
}

// Chooses the user's SNRs if enough of them lie in the range, or else even steps across it. Returns
// their number.
static size_t choose_snrs(const ws_interference_case_t *interference, range_t range,
                          double snrs_db[WS_CURVE_SNRS]) {
    size_t first = 0, inside = 0;
    for (size_t i = 0; i < interference->snr_count; i++) {
        first += interference->snrs_db[i] < range.low_db;
        inside +=
            interference->snrs_db[i] >= range.low_db && interference->snrs_db[i] <= range.high_db;
    }
    const bool takes_given = inside > WS_CURVE_SNRS / 2;
    const size_t count = takes_given ? WS_MIN(inside, WS_CURVE_SNRS) : WS_CURVE_SNRS;
    const double step_db = ceil(4 * (range.high_db - range.low_db) / (WS_CURVE_SNRS - 1)) / 4;
    for (size_t i = 0; i < count; i++)
        snrs_db[i] = takes_given ? interference->snrs_db[first + i * (inside - 1) / (count - 1)]
                                 : range.low_db + step_db * (double)i;
    return count;
}

// A survey's tally is large, so its blocks are made longer than the default.
static uint64_t survey_block_frames(const ws_calibrator_t *calibrator, const char *settings,
                                    double snr_db) {
    ws_snr_sweep_t *sweep =
        ws_snr_sweep_new("", settings, calibrator->plan->seed, (ws_stop_rule_t){0});
    ws_snr_sweep_add(sweep, snr_db, "");
    const uint64_t frames = WS_MIN(8 * ws_snr_sweep_block_frames(sweep), calibrator->packets / 8);
    ws_snr_sweep_destroy(sweep);
    return WS_DIVIDE_UP(frames, WS_BATCH) * WS_BATCH;
}

bool ws_calibrator_measure_curve(ws_calibrator_t *calibrator, size_t case_index,
                                 ws_error_t *error) {
    const ws_interference_case_t *interference = &calibrator->plan->cases[case_index];
    char settings[2 * WS_SETTINGS_BYTES];
    snprintf(settings, sizeof settings, "%s", calibrator->keys);
    ws_interference_describe(interference, settings, sizeof settings);
    range_t range;
    if (!find_waterfall(calibrator, settings, &range, error))
        return false;
    double snrs_db[WS_CURVE_SNRS];
    const size_t count = choose_snrs(interference, range, snrs_db);
    const uint64_t block_frames = survey_block_frames(calibrator, settings, range.low_db);
    ws_text_append(settings, sizeof settings, "survey_db=%g\nblock_frames=%zu\n",
                   calibrator->survey.centre_db, (size_t)block_frames);
    const ws_stop_rule_t rule = {.frames = calibrator->packets, .max_frames = calibrator->packets};
    calibrator->curves[case_index] =
        ws_snr_sweep_new("full PHY", settings, calibrator->plan->seed, rule);
    for (size_t i = 0; i < count; i++)
        ws_snr_sweep_add(calibrator->curves[case_index], snrs_db[i], "");
    return ws_snr_sweep_run(calibrator->curves[case_index], calibrator->executor, error);
}
