#include "waveform/models/nr/adaptation.h"

#include "waveform/l2s/rbir.h"

#include <math.h>
#include <string.h>

// Where the outer loop starts: a code's usual distance from the limit of its constellation, with a
// real receiver.
static const double GAP_DB = 2;

// A failure lowers the offset by one step. A report may be far off, since it takes interference to
// be white, so the warm-up starts with large steps that shrink evenly.
static const double STEP_DB = 0.5, FIRST_STEP_DB = 5;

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
    adaptation->most_bits = ws_nr_peak_bits(config, WS_FULL_SLOT);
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

void ws_nr_adaptation_start(ws_nr_adaptation_t *adaptation) {
    adaptation->offset_db = 0;
    adaptation->slots = 0;
    memset(adaptation->late_steps_db, 0, sizeof adaptation->late_steps_db);
}

void ws_nr_adaptation_advance(ws_nr_adaptation_t *adaptation) {
    double *step_db = &adaptation->late_steps_db[++adaptation->slots % WS_NR_FEEDBACK_SLOTS];
    adaptation->offset_db += *step_db;
    *step_db = 0;
}

void ws_nr_adaptation_feed_back(ws_nr_adaptation_t *adaptation, ws_nr_choice_t choice,
                                bool is_acknowledged) {
    const size_t bits = adaptation->bits[choice.layers - 1][choice.mcs];
    if (is_acknowledged ? bits >= adaptation->most_bits : bits <= adaptation->bits[0][0])
        return; // there is no further choice that way, so the offset would only wind up
    const double target = adaptation->config->bler_target;
    const double step_db =
        fmax(FIRST_STEP_DB * (1 - (double)adaptation->slots / WS_NR_WARM_UP_SLOTS), STEP_DB);
    adaptation->late_steps_db[adaptation->slots % WS_NR_FEEDBACK_SLOTS] =
        is_acknowledged ? step_db * target / (1 - target) : -step_db;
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
