#include "waveform/models/wifi/abstraction/abstraction.h"

#include "waveform/l2s/rbir.h"
#include "waveform/models/wifi/mimo/sinr_matrix.h"
#include "waveform/models/wifi/tally.h"

#include <math.h>

enum {
    STEPS_PER_BIN = 8, // the AWGN curve is steep, so it is read more finely than the histogram
    STEPS_PER_DB = STEPS_PER_BIN * WS_EFFECTIVE_BINS_PER_DB,
    STEPS = STEPS_PER_BIN * WS_EFFECTIVE_BIN_COUNT,
};

struct ws_wifi_abstraction {
    ws_wifi_abstraction_config_t config;
    uint32_t loss_thresholds[STEPS]; // a packet is lost if its random word is below this
    ws_stream_t loss_stream;

    ws_mimo_link_t *mimo_link; // NULL with log-SGN
    ws_sinr_matrix_t matrix;
    const ws_rbir_t *curve; // NULL unless with RBIR
};

ws_wifi_abstraction_t *ws_wifi_abstraction_new(const ws_wifi_abstraction_config_t *config) {
    ws_wifi_abstraction_t *abstraction = ws_alloc(1, sizeof *abstraction);
    abstraction->config = *config;
    abstraction->config.awgn = NULL;
    for (size_t step = 0; step < STEPS; step++) {
        const double sinr_db = WS_EFFECTIVE_LOW_DB + ((double)step + 0.5) / STEPS_PER_DB;
        const double per =
            ws_per_table_at(config->awgn, sinr_db - config->table_shift_db, config->length_ratio);
        abstraction->loss_thresholds[step] =
            (uint32_t)(per * 0x1p31); // words have 31 bits, so 1 fits
    }
    if (config->fidelity == WS_WIFI_LOG_SGN)
        return abstraction;
    abstraction->mimo_link = ws_mimo_link_new(&config->mimo_link);
    abstraction->matrix = ws_sinr_matrix_new(
        ws_wifi_ru_formats[config->mimo_link.ru.size].data_tones * config->mimo_link.mimo.streams);
    abstraction->curve =
        config->fidelity == WS_WIFI_RBIR ? ws_rbir_curve(config->modulation) : NULL;
    return abstraction;
}

void ws_wifi_abstraction_destroy(ws_wifi_abstraction_t *abstraction) {
    if (!abstraction)
        return;
    ws_mimo_link_destroy(abstraction->mimo_link);
    free(abstraction->matrix.sinrs);
    free(abstraction);
}

// Decides at random which of up to WS_LOG_SGN_TILE packets are lost, and tallies them. No bits are
// simulated, so the tally counts none.
static void decide_losses(ws_wifi_abstraction_t *abstraction, const float *effective_db,
                          size_t count, const ws_block_t *block) {
    uint32_t words[WS_LOG_SGN_TILE], steps[WS_LOG_SGN_TILE];
    ws_stream_words(&abstraction->loss_stream, words, count);
    for (size_t i = 0; i < count; i++) {
        const int32_t step = (int32_t)((effective_db[i] - WS_EFFECTIVE_LOW_DB) * STEPS_PER_DB);
        steps[i] = (uint32_t)WS_MIN(WS_MAX(step, 0), STEPS - 1);
    }
    ws_cell_t *tally = block->tally;
    uint64_t lost = 0;
    double sum = 0, squares = 0;
    for (size_t i = 0; i < count; i++) {
        tally[WS_WIFI_EFFECTIVE_BINS + steps[i] / STEPS_PER_BIN].count++;
        lost += words[i] >> 1 < abstraction->loss_thresholds[steps[i]];
        sum += effective_db[i];
        squares += (double)effective_db[i] * effective_db[i];
    }
    for (size_t i = 0; block->watcher.on_wrong_frame && i < count; i++)
        if (words[i] >> 1 < abstraction->loss_thresholds[steps[i]])
            block->watcher.on_wrong_frame(block->watcher.context, tally[WS_FRAMES].count + i, 0);
    tally[WS_FRAMES].count += count;
    tally[WS_FRAME_ERRORS].count += lost;
    tally[WS_WIFI_EFFECTIVE_DB].sum += sum;
    tally[WS_WIFI_EFFECTIVE_DB_SQUARED].sum += squares;
}

// Runs EESM or RBIR on a batch. The channels are drawn just as in the full PHY, so with the same
// `block_frames` both see the same ones.
static void map_batch(ws_wifi_abstraction_t *abstraction, size_t frames, const ws_block_t *block) {
    const ws_wifi_abstraction_config_t *config = &abstraction->config;
    const size_t tones = ws_wifi_ru_formats[config->mimo_link.ru.size].tones;
    ws_sinr_matrix_t *matrix = &abstraction->matrix;
    ws_real_row_t sums_db = {{0}};
    ws_mimo_link_draw(abstraction->mimo_link);
    matrix->count = 0;
    for (size_t step = 0; step < tones; step++) {
        const size_t tone = ws_tone_in_pair_order(step, tones);
        if (ws_block_is_abandoned(block))
            return;
        if (ws_mimo_link_tones(abstraction->mimo_link)[tone].is_pilot)
            continue;
        const ws_receiver_t *receiver =
            &ws_mimo_link_solve_tone(abstraction->mimo_link, tone)->receiver;
        ws_sinr_matrix_add_tone(matrix, receiver, config->mimo_link.mimo.streams);
        ws_receiver_kernels()->add_sinrs_db(receiver, config->mimo_link.mimo.streams, &sums_db);
    }
    float effective_db[WS_BATCH];
    for (size_t frame = 0; frame < frames; frame++) {
        const float *sinrs = ws_sinr_matrix_packet(matrix, frame);
        effective_db[frame] = abstraction->curve
                                  ? ws_rbir_db(abstraction->curve, sinrs, matrix->count,
                                               (float)config->alpha, (float)config->beta)
                                  : ws_eesm_db(sinrs, matrix->count, (float)config->beta);
        block->tally[WS_WIFI_SINR_DB].sum += sums_db.frames[frame] / (float)matrix->count;
    }
    decide_losses(abstraction, effective_db, frames, block);
}

static void run_mapped(ws_wifi_abstraction_t *abstraction, const ws_block_t *block) {
    ws_mimo_link_start(abstraction->mimo_link, &block->entry);
    for (uint64_t left = abstraction->config.block_frames;
         left > 0 && !ws_block_is_abandoned(block); left -= WS_MIN(left, WS_BATCH))
        map_batch(abstraction, WS_MIN(left, WS_BATCH), block);
}

static void run_sampled(ws_wifi_abstraction_t *abstraction, const ws_block_t *block) {
    const ws_wifi_abstraction_config_t *config = &abstraction->config;
    ws_stream_t fading, interferers_fading;
    ws_stream_open(&fading, &block->entry, WS_STREAM_FADING);
    ws_stream_open(&interferers_fading, &block->entry, WS_STREAM_FIRST_FREE);
    for (uint64_t left = config->block_frames; left > 0 && !ws_block_is_abandoned(block);
         left -= WS_MIN(left, WS_LOG_SGN_TILE)) {
        float effective_db[WS_LOG_SGN_TILE], inr_sums[WS_LOG_SGN_TILE];
        ws_log_sgn_draw_db(&config->wanted, &fading, effective_db);
        if (config->interferers > 0) {
            ws_log_sgn_draw_sum(&config->interferer, config->interferers, &interferers_fading,
                                inr_sums);
            ws_log_sgn_interfere(effective_db, inr_sums, (float)config->theta);
        }
        decide_losses(abstraction, effective_db, WS_MIN(left, WS_LOG_SGN_TILE), block);
    }
}

void ws_wifi_abstraction_run(ws_wifi_abstraction_t *abstraction, const ws_block_t *block) {
    ws_stream_open(&abstraction->loss_stream, &block->entry, WS_STREAM_NOISE);
    if (abstraction->mimo_link)
        run_mapped(abstraction, block);
    else
        run_sampled(abstraction, block);
}
