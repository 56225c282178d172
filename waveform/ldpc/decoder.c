#include "waveform/ldpc/decoder.h"

#include "common/memory.h"
#include "waveform/ldpc/bit_kernels.h"
#include "waveform/ldpc/decoder_kernels.h"
#include "waveform/ldpc/options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const ws_ldpc_rule_names[] = {"min-sum", "sum-product", NULL};

// The frame that a lane is decoding.
typedef struct {
    ws_ldpc_job_t *job;
    unsigned frame;
    uint16_t iterations, saturated_iterations;
    int stuck_iterations; // see is_stuck; below 0, the iterations until its next look
} lane_state_t;

struct ws_ldpc_decoder {
    // Empty lanes cost as much as busy ones, and a caller may never submit more than one batch at a
    // time. So the widest kernels come into use only once there are frames for them.
    const ws_ldpc_rule_kernels_t *rule, *widest_rule;
    ws_ldpc_lanes_t lanes;
    size_t output_columns;
    uint16_t max_iterations;
    bool is_flooding, retries_trapped_frames;
    const atomic_bool *is_abandoned;

    uint64_t all_lanes, busy; // sets of lanes
    lane_state_t lane_states[WS_LDPC_MAX_LANES];
    uint32_t *decisions; // a batch for every WS_BATCH lanes, between margins of WS_LDPC_BAND_ROWS

    // For trapped frames. Both are NULL until the first.
    ws_ldpc_decoder_t *exact;
    ws_llr_row_t *exact_llrs;
};

ws_ldpc_job_t *ws_ldpc_jobs_new(size_t count, uint32_t *bits, size_t output_columns) {
    ws_ldpc_job_t *jobs = ws_alloc(count, sizeof *jobs);
    for (size_t i = 0; i < count; i++)
        jobs[i].bits = bits + i * output_columns;
    return jobs;
}

// Replaces an array of `count` vectors, or NULL, by one of wider vectors that start with the same
// lanes.
static void *regrown(void *vectors, size_t count, size_t old_bytes, size_t new_bytes) {
    char *wider = ws_alloc(count, new_bytes);
    for (size_t i = 0; vectors && i < count; i++)
        memcpy(wider + i * new_bytes, (const char *)vectors + i * old_bytes, old_bytes);
    free(vectors);
    return wider;
}

// Gives the decoder its first kernels, or wider ones. Frames that are under way go on in their
// lanes.
static void use_kernels(ws_ldpc_decoder_t *decoder, const ws_ldpc_rule_kernels_t *rule) {
    ws_ldpc_lanes_t *lanes = &decoder->lanes;
    const size_t old_bytes = decoder->rule ? decoder->rule->vector_bytes : 0;
    const size_t messages = ws_ldpc_matrix_ones(lanes->matrix) + WS_LDPC_PREFETCH_VECTORS;
    const size_t scratch = WS_LDPC_SCRATCH_VECTORS * ws_ldpc_matrix_heaviest_row(lanes->matrix);
    lanes->beliefs = regrown(lanes->beliefs, lanes->matrix->columns, old_bytes, rule->vector_bytes);
    lanes->messages = regrown(lanes->messages, messages, old_bytes, rule->vector_bytes);
    lanes->scratch = regrown(lanes->scratch, scratch, old_bytes, rule->vector_bytes);
    if (decoder->is_flooding)
        lanes->flooding = regrown(lanes->flooding, rule->flooding_vectors * lanes->matrix->columns,
                                  old_bytes, rule->vector_bytes);
    if (decoder->retries_trapped_frames)
        lanes->soft_bits =
            regrown(lanes->soft_bits, lanes->matrix->columns, old_bytes, rule->vector_bytes);
    decoder->rule = rule;
    decoder->all_lanes = UINT64_MAX >> (WS_LDPC_MAX_LANES - rule->lanes);
}

int32_t ws_hardware_min_sum_offset_steps(const ws_hardware_min_sum_t *hardware) {
    return (int32_t)round(hardware->offset_llr * (1 << hardware->fraction_bits));
}

static ws_ldpc_words_t words_of(const ws_hardware_min_sum_t *hardware) {
    return (ws_ldpc_words_t){.fraction_bits = hardware->fraction_bits,
                             .max_message = ws_ldpc_word_limit(hardware->message_bits),
                             .max_belief = ws_ldpc_word_limit(hardware->posterior_bits),
                             .offset = (int16_t)ws_hardware_min_sum_offset_steps(hardware),
                             .factor =
                                 (uint16_t)round(hardware->factor * (1 << WS_LDPC_FACTOR_BITS))};
}

static const ws_ldpc_rule_kernels_t *kernels_of(const ws_ldpc_options_t *options) {
    if (ws_ldpc_is_hardware(options))
        return ws_hardware_min_sum_kernels();
    return options->rule == WS_LDPC_MIN_SUM ? ws_min_sum_kernels() : ws_sum_product_kernels();
}

ws_ldpc_decoder_t *ws_ldpc_decoder_with_options(const ws_ldpc_matrix_t *matrix,
                                                size_t output_columns,
                                                const ws_ldpc_options_t *options) {
    const ws_ldpc_rule_kernels_t *kernels = kernels_of(options);
    const size_t decision_words = WS_DIVIDE_UP(kernels->lanes, WS_BATCH) * matrix->columns;
    ws_ldpc_decoder_t *decoder = ws_alloc(1, sizeof *decoder);
    *decoder = (ws_ldpc_decoder_t){
        .widest_rule = kernels,
        .lanes = {.matrix = matrix,
                  .tables = ws_ldpc_decoder_tables_new(matrix),
                  .converted = kernels->convert ? ws_alloc(matrix->columns + 1, WS_BATCH) : NULL,
                  // Empty lanes iterate too, and sum-product would divide by their zeroed messages.
                  .fresh = UINT64_MAX},
        .output_columns = output_columns,
        .max_iterations = options->max_iterations,
        .is_flooding = options->is_flooding,
        .retries_trapped_frames = options->retries_trapped_frames && kernels->saturated,
        .decisions =
            ws_alloc(WS_LDPC_BAND_ROWS + decision_words + WS_LDPC_BAND_ROWS, sizeof(uint32_t))};
    if (ws_ldpc_is_hardware(options))
        decoder->lanes.words = words_of(&options->hardware);
    use_kernels(decoder, kernels->narrower ? kernels->narrower : kernels);
    return decoder;
}

ws_ldpc_decoder_t *ws_ldpc_decoder_new(const ws_ldpc_matrix_t *matrix, size_t output_columns,
                                       ws_ldpc_rule_t rule, uint16_t max_iterations) {
    return ws_ldpc_decoder_with_options(
        matrix, output_columns,
        &(ws_ldpc_options_t){.rule = rule, .max_iterations = max_iterations});
}

static void free_decoder(ws_ldpc_decoder_t *decoder) {
    if (!decoder)
        return;
    free(decoder->lanes.beliefs);
    free(decoder->lanes.messages);
    free(decoder->lanes.scratch);
    free(decoder->lanes.converted);
    free(decoder->lanes.flooding);
    free(decoder->lanes.soft_bits);
    ws_ldpc_decoder_tables_destroy(decoder->lanes.tables);
    free(decoder->decisions);
    free(decoder->exact_llrs);
    free(decoder);
}

void ws_ldpc_decoder_destroy(ws_ldpc_decoder_t *decoder) {
    if (decoder)
        free_decoder(decoder->exact);
    free_decoder(decoder);
}

void ws_ldpc_decoder_watch(ws_ldpc_decoder_t *decoder, const atomic_bool *is_abandoned) {
    decoder->is_abandoned = is_abandoned;
}

static uint64_t lane_bit(unsigned lane) {
    return (uint64_t)1 << lane;
}

// Returns the batch of decisions in which this lane is frame `lane % WS_BATCH`.
static uint32_t *decisions_of(const ws_ldpc_decoder_t *decoder, unsigned lane) {
    return decoder->decisions + WS_LDPC_BAND_ROWS +
           lane / WS_BATCH * decoder->lanes.matrix->columns;
}

// Returns those of `lanes` that one pass can copy together with lane `first`: they are in its batch
// of decisions, belong to its job, and lie as far from their frames.
static uint64_t lanes_in_step(const ws_ldpc_decoder_t *decoder, uint64_t lanes, unsigned first) {
    const lane_state_t *leader = &decoder->lane_states[first];
    uint64_t in_step = 0;
    for (lanes &= (uint64_t)WS_ALL_FRAMES << (first - first % WS_BATCH); lanes;
         lanes &= lanes - 1) {
        const unsigned lane = (unsigned)__builtin_ctzll(lanes);
        const lane_state_t *state = &decoder->lane_states[lane];
        const bool is_as_far = state->frame - leader->frame == lane - first;
        in_step |= (uint64_t)(is_as_far & (state->job == leader->job)) << lane; // without a branch
    }
    return in_step;
}

// Hands the results of some of the ended lanes to their job, and frees those lanes.
static void finish_some(ws_ldpc_decoder_t *decoder, uint64_t ended) {
    const unsigned first = (unsigned)__builtin_ctzll(ended);
    const uint64_t lanes = lanes_in_step(decoder, ended, first);
    const lane_state_t *leader = &decoder->lane_states[first];
    const uint32_t frames = (uint32_t)(lanes >> first << leader->frame);
    ws_ldpc_bit_kernels()->copy_frames(decisions_of(decoder, first),
                                       (int)(first % WS_BATCH) - (int)leader->frame, frames,
                                       leader->job->bits, decoder->output_columns);
    leader->job->pending &= ~frames;
    decoder->busy &= ~lanes;
}

// Hands the results of the ended lanes to their jobs, and frees those lanes.
static void finish_lanes(ws_ldpc_decoder_t *decoder, uint64_t ended) {
    for (uint64_t left = ended; left; left &= left - 1) {
        const lane_state_t *state = &decoder->lane_states[__builtin_ctzll(left)];
        state->job->iterations[state->frame] = state->iterations;
    }
    while (decoder->busy & ended)
        finish_some(decoder, decoder->busy & ended);
}

// In a trapping set, a few wrong bits support each other. The exact rule escapes because the right
// messages outgrow the wrong ones, but saturated messages cannot grow. So a frame that stays
// saturated has its values halved, which doubles their range. That happens only once, since the
// steps would then be too coarse. It also lets one message overrule a strong, wrong soft bit in a
// column of weight 1.
static void widen_trapped_frames(ws_ldpc_decoder_t *decoder, uint64_t unfinished) {
    enum { TRAPPED_ITERATIONS = 4 }; // most frames end sooner, and halving takes time
    uint64_t trapped = 0;
    for (uint64_t left = unfinished & decoder->rule->saturated(&decoder->lanes); left;
         left &= left - 1) {
        const unsigned lane = (unsigned)__builtin_ctzll(left);
        if (++decoder->lane_states[lane].saturated_iterations == TRAPPED_ITERATIONS)
            trapped |= lane_bit(lane);
    }
    decoder->lanes.halving = trapped;
    decoder->lanes.halved |= trapped;
}

// Returns those of the lanes whose decisions fail a parity check.
static uint64_t failing_lanes(const ws_ldpc_decoder_t *decoder, uint64_t lanes) {
    const ws_ldpc_bit_kernels_t *kernels = ws_ldpc_bit_kernels();
    const ws_ldpc_diagonals_t *diagonals = decoder->lanes.tables->diagonals;
    uint64_t failing = 0;
    for (unsigned first = 0; first < WS_LDPC_MAX_LANES && lanes >> first; first += WS_BATCH) {
        const uint32_t *bits = decisions_of(decoder, first), frames = (uint32_t)(lanes >> first);
        const uint64_t failed = diagonals ? kernels->failing_on_diagonals(diagonals, bits, frames)
                                          : kernels->failing(decoder->lanes.matrix, bits, frames);
        failing |= failed << first;
    }
    return failing & lanes;
}

// Counts an iteration of the busy lanes, and returns those that may have another.
static uint64_t count_iteration(ws_ldpc_decoder_t *decoder) {
    uint64_t below_limit = 0;
    for (uint64_t left = decoder->busy; left; left &= left - 1) {
        const unsigned lane = (unsigned)__builtin_ctzll(left);
        if (++decoder->lane_states[lane].iterations < decoder->max_iterations)
            below_limit |= lane_bit(lane);
    }
    return below_limit;
}

// Runs an iteration, and returns the lanes that need and may have another.
static uint64_t update_lanes(ws_ldpc_decoder_t *decoder) {
    if (decoder->is_abandoned && *decoder->is_abandoned)
        return 0;
    decoder->rule->iterate(&decoder->lanes, decisions_of(decoder, 0));
    decoder->lanes.fresh = 0;
    return failing_lanes(decoder, count_iteration(decoder));
}

// Loads frames into the free lanes, and returns those for which no lane was left. A frame prefers a
// lane with its own number, since finish_some copies all such frames at once.
static uint32_t fill_lanes(ws_ldpc_decoder_t *decoder, const ws_llr_row_t *llrs, uint32_t frames,
                           ws_ldpc_job_t *job) {
    int8_t frame_of_lane[WS_LDPC_MAX_LANES];
    memset(frame_of_lane, WS_LDPC_NO_FRAME, sizeof frame_of_lane);
    while (frames && decoder->busy != decoder->all_lanes) {
        const uint64_t free_lanes = decoder->all_lanes & ~decoder->busy;
        const uint64_t own_lanes = free_lanes & ((uint64_t)frames << WS_BATCH | frames);
        const unsigned lane = (unsigned)__builtin_ctzll(own_lanes ? own_lanes : free_lanes);
        const unsigned frame = own_lanes ? lane % WS_BATCH : (unsigned)__builtin_ctz(frames);
        frames &= ~(1U << frame);
        frame_of_lane[lane] = (int8_t)frame;
        decoder->lane_states[lane] = (lane_state_t){.job = job, .frame = frame};
        decoder->busy |= lane_bit(lane);
        decoder->lanes.fresh |= lane_bit(lane);
        decoder->lanes.halved &= ~lane_bit(lane);
    }
    decoder->rule->load(&decoder->lanes, llrs, frame_of_lane);
    return frames;
}

enum { STUCK_ITERATIONS = 6 };

// Returns whether a frame has failed only a few checks in each of its last STUCK_ITERATIONS. One
// that fails many is far from any codeword, and is left alone for a while, since counting takes
// time.
static bool is_stuck(ws_ldpc_decoder_t *decoder, unsigned lane) {
    enum { FEW_CHECKS = 8, PAUSE_ITERATIONS = 8 };
    const ws_ldpc_matrix_t *matrix = decoder->lanes.matrix;
    lane_state_t *state = &decoder->lane_states[lane];
    if (state->stuck_iterations++ < 0)
        return false;
    const uint32_t *bits = decisions_of(decoder, lane);
    unsigned failures = 0;
    for (size_t row = 0; row < matrix->rows && failures <= FEW_CHECKS; row++)
        failures += ws_ldpc_row_parity(matrix, row, bits) >> lane % WS_BATCH & 1;
    if (failures > FEW_CHECKS)
        state->stuck_iterations = -PAUSE_ITERATIONS;
    return state->stuck_iterations == STUCK_ITERATIONS;
}

// Once a trapping set's own messages are saturated, no scaling tells them from the right ones. So
// sum-product starts again from the frame's soft bits, with the iterations that are left. If
// those are fewer than min-sum took to get stuck, the new result might be the worse one.
static void retry_frame(ws_ldpc_decoder_t *decoder, unsigned lane) {
    const lane_state_t *state = &decoder->lane_states[lane];
    const ws_ldpc_matrix_t *matrix = decoder->lanes.matrix;
    const int left = decoder->max_iterations - state->iterations;
    if (left < state->iterations - STUCK_ITERATIONS)
        return;
    if (!decoder->exact) {
        decoder->exact = ws_ldpc_decoder_with_options(
            matrix, decoder->output_columns,
            &(ws_ldpc_options_t){.rule = WS_LDPC_SUM_PRODUCT, .is_flooding = decoder->is_flooding});
        decoder->exact_llrs = ws_alloc(matrix->columns, sizeof *decoder->exact_llrs);
    }
    ws_ldpc_decoder_t *exact = decoder->exact;
    exact->is_abandoned = decoder->is_abandoned;
    exact->max_iterations = (uint16_t)left;
    decoder->rule->unload(&decoder->lanes, lane, state->frame, decoder->exact_llrs);
    fill_lanes(exact, decoder->exact_llrs, 1U << state->frame, state->job);
    while (exact->busy)
        finish_lanes(exact, exact->busy & ~update_lanes(exact));
    state->job->iterations[state->frame] += state->iterations;
    decoder->busy &= ~lane_bit(lane);
}

static void iterate(ws_ldpc_decoder_t *decoder) {
    const uint64_t unfinished = update_lanes(decoder);
    uint64_t halved = decoder->retries_trapped_frames ? unfinished & decoder->lanes.halved : 0;
    if (decoder->rule->saturated)
        widen_trapped_frames(decoder, unfinished);
    finish_lanes(decoder, decoder->busy & ~unfinished);
    for (; halved; halved &= halved - 1)
        if (is_stuck(decoder, (unsigned)__builtin_ctzll(halved)))
            retry_frame(decoder, (unsigned)__builtin_ctzll(halved));
}

void ws_ldpc_decoder_submit(ws_ldpc_decoder_t *decoder, const ws_llr_row_t *llrs, uint32_t frames,
                            ws_ldpc_job_t *job) {
    job->pending |= frames;
    if (decoder->rule != decoder->widest_rule &&
        __builtin_popcountll(decoder->busy) + __builtin_popcount(frames) > WS_BATCH)
        use_kernels(decoder, decoder->widest_rule);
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
