#include "waveform/models/nr/conformance.h"

#include "waveform/models/nr/conformance_table.h"
#include "waveform/models/nr/keys.h"

#include <string.h>

typedef struct {
    double percent, snr_db;
    bool needs_ml;
    const char *settings; // key=value, separated by spaces
} test_t;

#define PDSCH_NAME(name, ...) name,
#define PUSCH_NAME(channel, rx, ...) channel "/" #rx "rx",
const char *const ws_nr_test_names[] = {WS_NR_TESTS(PDSCH_NAME, PUSCH_NAME) NULL};

#define WAVEFORM_CP "cp-ofdm"
#define WAVEFORM_DFT_S "dft-s-ofdm"
#define PDSCH_TEST(name, channel, profile, rx, processes, percent, snr_db, needs_ml, more)         \
    {percent, snr_db, needs_ml,                                                                    \
     channel " channel=" #profile " rx_antennas=" #rx " harq_processes=" #processes " " more},
#define PUSCH_TEST(channel, rx, waveform, scs_khz, prbs, table, mcs, layers, profile, snr_db)      \
    {70, snr_db, false,                                                                            \
     "direction=uplink waveform=" WAVEFORM_##waveform                                              \
     " scs_khz=" #scs_khz " prbs=" #prbs " mcs_table=" #table " mcs=" #mcs " layers=" #layers      \
     " channel=" #profile " rx_antennas=" #rx},
static const test_t TESTS[] = {WS_NR_TESTS(PDSCH_TEST, PUSCH_TEST)};

static const test_t *test_of(const ws_params_t *params) {
    return ws_params_is_set(params, WS_NR_TEST) ? &TESTS[ws_nr_size(params, WS_NR_TEST)] : NULL;
}

void ws_nr_imply_test(ws_params_t *params) {
    const test_t *test = test_of(params);
    if (!test)
        return;
    char settings[400];
    snprintf(settings, sizeof settings, "%s", test->settings);
    for (char *rest = settings; rest && *rest;) {
        char *value = strsep(&rest, " ");
        const int key = ws_param_find(ws_nr_params, WS_NR_KEY_COUNT, strsep(&value, "="));
        ws_nr_default_text(params, (ws_nr_key_t)key, value);
    }
    if (!ws_params_is_set(params, WS_NR_SNR_DB))
        ws_params_set_real(params, WS_NR_SNR_DB, test->snr_db);
}

ws_requirement_t ws_nr_requirement(const ws_params_t *params) {
    const test_t *test = test_of(params);
    return test ? (ws_requirement_t){ws_nr_test_names[test - TESTS], test->snr_db,
                                     test->percent / 100}
                : (ws_requirement_t){0};
}

bool ws_nr_test_needs_ml(const ws_params_t *params) {
    return test_of(params) && test_of(params)->needs_ml;
}
