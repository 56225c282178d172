#include "waveform/models/link/bit_quality.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "seedtable/table.h"
#include "waveform/coding/code.h"
#include "waveform/coding/harq_process.h"
#include "waveform/models/link/channel.h"
#include "waveform/models/link/channel_keys.h"

#include <stdlib.h>

// The same noise for every seed, so that all seeds and all workers get one code.
enum { SEED = 1, SYMBOLS = 1024 };

typedef struct {
    ws_llr_row_t llrs[WS_MAX_RUN_BITS];
    uint32_t bits[WS_MAX_RUN_BITS];
    uint32_t counts[2 * WS_LLR_MAX + 1]; // by the soft bit, with the sign that it has for a 0
    ws_stream_t data;
    ws_link_draws_t draws;
} trial_t;

static double measure_phi(const ws_params_t *params) {
    const ws_xoshiro_t entry = ws_seed_entry(SEED, 0);
    const size_t run_bits = WS_SYMBOL_ROWS * ws_coding_symbol_bits(params);
    trial_t *trial = ws_alloc(1, sizeof *trial);
    ws_link_channel_t *channel = ws_link_channel_new(params);
    ws_stream_open(&trial->data, &entry, WS_STREAM_FIRST_FREE + 1);
    ws_link_channel_open(channel, &entry, &trial->draws);
    for (size_t symbol = 0; symbol < SYMBOLS; symbol += WS_SYMBOL_ROWS) {
        ws_stream_words(&trial->data, trial->bits, run_bits);
        ws_link_channel_start(channel, &trial->draws);
        ws_link_channel_demap(channel, trial->bits, WS_SYMBOL_ROWS, trial->llrs);
        for (size_t bit = 0; bit < run_bits; bit++)
            for (size_t frame = 0; frame < WS_BATCH; frame++) {
                const int llr = trial->llrs[bit].frames[frame];
                trial->counts[WS_LLR_MAX + (trial->bits[bit] >> frame & 1 ? -llr : llr)]++;
            }
    }
    double sum = 0, count = 0;
    for (int llr = -WS_LLR_MAX; llr <= WS_LLR_MAX; llr++) {
        const double times = trial->counts[WS_LLR_MAX + llr];
        sum += times * 2 / (1 + ws_exp((double)llr / WS_LLR_STEPS_PER_UNIT));
        count += times;
    }
    ws_link_channel_destroy(channel);
    free(trial);
    return sum / count;
}

void ws_link_note_bit_quality(ws_params_t *params) {
    const size_t design = ws_coding_own_key("design_ebn0_db");
    const bool has_design = ws_params_is_set(params, design);
    const bool is_measured = ws_link_is_binary(params)
                                 ? !has_design
                                 : ws_link_is_distorted(params) ||
                                       ws_params_is_set(params, WS_CODING_CONSTELLATION) ||
                                       ws_params_is_set(params, WS_CODING_RING_RATIOS);
    if (!is_measured)
        return;
    ws_params_t *designed = ws_params_copy(params);
    if (has_design)
        ws_params_set_real(
            designed, ws_link_key(WS_LINK_ESN0_DB),
            ws_link_real(params, WS_LINK_ESN0_DB) +
                (ws_params_real(params, design) - ws_link_real(params, WS_LINK_EBN0_DB)));
    const ws_bit_quality_t quality = {measure_phi(designed)};
    ws_params_set_note(params, &quality, sizeof quality);
    ws_params_destroy(designed);
}
