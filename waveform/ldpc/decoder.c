#include "waveform/ldpc/decoder.h"

#include "common/memory.h"
#include "waveform/ldpc/decoder_kernels.h"

#include <stdlib.h>
#include <string.h>

const char *const ws_ldpc_rule_names[] = {"min-sum", "sum-product", NULL};

// The frame that a lane is decoding.
typedef struct {
    ws_ldpc_job_t *job;
    unsigned frame;
    uint16_t iterations, saturated_iterations;
} lane_state_t;

struct ws_ldpc_decoder {
    const ws_ldpc_rule_kernels_t *rule;
    ws_ldpc_lanes_t lanes;
    size_t output_columns;
    uint16_t max_iterations;
    const atomic_bool *is_abandoned;

    // Sets of lanes. A fresh one has not iterated since its frame was loaded.
    uint32_t all_lanes, busy, fresh;
    lane_state_t lane_states[WS_BATCH];
    uint32_t *decisions;
};

ws_ldpc_job_t *ws_ldpc_jobs_new(size_t count, uint32_t *bits, size_t output_columns) {
    ws_ldpc_job_t *jobs = ws_alloc(count, sizeof *jobs);
    for (size_t i = 0; i < count; i++)
        jobs[i].bits = bits + i * output_columns;
    return jobs;
}

ws_ldpc_decoder_t *ws_ldpc_decoder_new(const ws_ldpc_matrix_t *matrix, size_t output_columns,
                                       ws_ldpc_rule_t rule, uint16_t max_iterations) {
    const size_t heaviest = ws_ldpc_matrix_heaviest_row(matrix);
    const ws_ldpc_rule_kernels_t *kernels =
        rule == WS_LDPC_MIN_SUM ? ws_min_sum_kernels() : ws_sum_product_kernels();
    ws_ldpc_decoder_t *decoder = ws_alloc(1, sizeof *decoder);
    *decoder = (ws_ldpc_decoder_t){
        .rule = kernels,
        .lanes = {.matrix = matrix,
                  .tables = ws_ldpc_decoder_tables_new(matrix),
                  .beliefs = ws_alloc(matrix->columns, kernels->vector_bytes),
                  .messages = ws_alloc(ws_ldpc_matrix_ones(matrix), kernels->vector_bytes),
                  .scratch = ws_alloc(WS_LDPC_SCRATCH_VECTORS * heaviest, kernels->vector_bytes),
                  .converted = kernels->convert ? ws_alloc(matrix->columns, WS_BATCH) : NULL},
        .output_columns = output_columns,
        .max_iterations = max_iterations,
        .all_lanes = ws_first_frames(kernels->lanes),
        // Empty lanes iterate too, and sum-product would divide by their zeroed messages.
        .fresh = ws_first_frames(kernels->lanes),
        .decisions = ws_alloc(matrix->columns, sizeof(uint32_t))};
    return decoder;
}

void ws_ldpc_decoder_destroy(ws_ldpc_decoder_t *decoder) {
    if (!decoder)
        return;
    free(decoder->lanes.beliefs);
    free(decoder->lanes.messages);
    free(decoder->lanes.scratch);
    free(decoder->lanes.converted);
    ws_ldpc_decoder_tables_destroy(decoder->lanes.tables);
    free(decoder->decisions);
    free(decoder);
}

void ws_ldpc_decoder_watch(ws_ldpc_decoder_t *decoder, const atomic_bool *is_abandoned) {
    decoder->is_abandoned = is_abandoned;
}

// Hands the lane's result to its job, and frees the lane.
static void finish_lane(ws_ldpc_decoder_t *decoder, unsigned lane) {
    const lane_state_t *state = &decoder->lane_states[lane];
    ws_ldpc_bit_kernels()->copy_bit(decoder->decisions, lane, state->job->bits, state->frame,
                                    decoder->output_columns);
    state->job->iterations[state->frame] = state->iterations;
    state->job->pending &= ~(1U << state->frame);
    decoder->busy &= ~(1U << lane);
}

// In a trapping set, a few wrong bits support each other. The exact rule escapes because the right
// messages outgrow the wrong ones, but saturated messages cannot grow. So a frame that stays
// saturated has its values halved, which doubles their range. That happens only once, since the
// steps would then be too coarse. It also lets one message overrule a strong, wrong soft bit in a
// column of weight 1.
static void widen_trapped_frames(ws_ldpc_decoder_t *decoder, uint32_t unfinished) {
    enum { TRAPPED_ITERATIONS = 4 }; // most frames end sooner, and halving takes time
    uint32_t trapped = 0;
    for (uint32_t left = unfinished & decoder->rule->saturated(&decoder->lanes); left;
         left &= left - 1) {
        const unsigned lane = (unsigned)__builtin_ctz(left);
        if (++decoder->lane_states[lane].saturated_iterations == TRAPPED_ITERATIONS)
            trapped |= 1U << lane;
    }
    if (trapped)
        decoder->rule->halve(&decoder->lanes, trapped);
    decoder->lanes.halved |= trapped;
}

static void iterate(ws_ldpc_decoder_t *decoder) {
    uint32_t unfinished = 0;
    if (!decoder->is_abandoned || !*decoder->is_abandoned) {
        decoder->rule->iterate(&decoder->lanes, decoder->fresh, decoder->decisions);
        for (unsigned lane = 0; lane < WS_BATCH; lane++)
            unfinished |=
                (uint32_t)(++decoder->lane_states[lane].iterations < decoder->max_iterations)
                << lane;
        unfinished &= decoder->busy;
        unfinished &=
            ws_ldpc_bit_kernels()->failing(decoder->lanes.matrix, decoder->decisions, unfinished);
        if (decoder->rule->saturated)
            widen_trapped_frames(decoder, unfinished);
        decoder->fresh = 0;
    }
    for (uint32_t ended = decoder->busy & ~unfinished; ended; ended &= ended - 1)
        finish_lane(decoder, (unsigned)__builtin_ctz(ended));
}

// Loads frames into the free lanes, and returns those for which no lane was left.
static uint32_t fill_lanes(ws_ldpc_decoder_t *decoder, const ws_llr_row_t *llrs, uint32_t frames,
                           ws_ldpc_job_t *job) {
    int8_t frame_of_lane[WS_BATCH];
    memset(frame_of_lane, WS_LDPC_NO_FRAME, sizeof frame_of_lane);
    for (; frames && decoder->busy != decoder->all_lanes; frames &= frames - 1) {
        const unsigned lane = (unsigned)__builtin_ctz(~decoder->busy);
        const unsigned frame = (unsigned)__builtin_ctz(frames);
        frame_of_lane[lane] = (int8_t)frame;
        decoder->lane_states[lane] = (lane_state_t){.job = job, .frame = frame};
        decoder->busy |= 1U << lane;
        decoder->fresh |= 1U << lane;
        decoder->lanes.halved &= ~(1U << lane);
    }
    decoder->rule->load(&decoder->lanes, llrs, frame_of_lane);
    return frames;
}

void ws_ldpc_decoder_submit(ws_ldpc_decoder_t *decoder, const ws_llr_row_t *llrs, uint32_t frames,
                            ws_ldpc_job_t *job) {
    job->pending |= frames;
    if (frames && decoder->rule->convert)
        decoder->rule->convert(&decoder->lanes, llrs);
    while (frames) {
        while (decoder->busy == decoder->all_lanes)
            iterate(decoder);
        frames = fill_lanes(decoder, llrs, frames, job);
    }
}

void ws_ldpc_decoder_finish(ws_ldpc_decoder_t *decoder, const ws_ldpc_job_t *job) {
    while (job->pending)
        iterate(decoder);
}
