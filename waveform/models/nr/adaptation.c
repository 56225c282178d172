#include "waveform/models/nr/adaptation.h"

#include "waveform/l2s/rbir.h"

#include <math.h>

// Where the outer loop starts: a code's usual distance from the limit of its constellation, with a
// real receiver.
static const double GAP_DB = 2;

// A failure lowers the offset by one step. The limits keep it from winding up at the table's ends.
static const double STEP_DB = 0.5, LEAST_OFFSET_DB = -40, MOST_OFFSET_DB = 6;

void ws_nr_adaptation_init(ws_nr_adaptation_t *adaptation, const ws_nr_config_t *config) {
    *adaptation = (ws_nr_adaptation_t){.config = config};
    for (size_t mcs = 0; mcs <= config->mcs; mcs++) {
        const ws_nr_mcs_t *scheme = ws_nr_config_mcs(config, mcs);
        adaptation->thresholds_db[mcs] =
            GAP_DB + ws_rbir_limit_db(ws_rbir_curve(ws_nr_mcs_modulation(scheme)),
                                      (double)scheme->rate_x2048 / WS_NR_RATE_UNIT);
        for (size_t layers = 1; layers <= config->allocation.layers; layers++)
            adaptation->bits[layers - 1][mcs] =
                ws_nr_block_format(config, WS_FULL_SLOT, mcs, layers).payload_bits;
    }
}

void ws_nr_adaptation_report(ws_nr_adaptation_t *adaptation, size_t layers, const float *sinrs,
                             size_t count) {
    const ws_nr_config_t *config = adaptation->config;
    ws_modulation_t done = WS_BPSK;
    for (size_t mcs = 0; mcs <= config->mcs; mcs++) {
        const ws_modulation_t modulation = ws_nr_mcs_modulation(ws_nr_config_mcs(config, mcs));
        if (modulation != done)
            adaptation->reported_db[layers - 1][modulation] =
                ws_rbir_db(ws_rbir_curve(modulation), sinrs, count, 1, 1);
        done = modulation;
    }
}

void ws_nr_adaptation_feed_back(ws_nr_adaptation_t *adaptation, bool is_acknowledged) {
    const double target = adaptation->config->bler_target;
    const double step_db = is_acknowledged ? STEP_DB * target / (1 - target) : -STEP_DB;
    adaptation->offset_db =
        fmin(fmax(adaptation->offset_db + step_db, LEAST_OFFSET_DB), MOST_OFFSET_DB);
}

ws_nr_choice_t ws_nr_adaptation_choose(const ws_nr_adaptation_t *adaptation) {
    const ws_nr_config_t *config = adaptation->config;
    ws_nr_choice_t best = {0, 1};
    for (size_t layers = 1; layers <= config->allocation.layers; layers++)
        for (size_t mcs = 0; mcs <= config->mcs; mcs++) {
            const ws_modulation_t modulation = ws_nr_mcs_modulation(ws_nr_config_mcs(config, mcs));
            if (adaptation->reported_db[layers - 1][modulation] + adaptation->offset_db >=
                    adaptation->thresholds_db[mcs] &&
                adaptation->bits[layers - 1][mcs] > adaptation->bits[best.layers - 1][best.mcs])
                best = (ws_nr_choice_t){mcs, layers};
        }
    return best;
}
