// Several batches are under way at once, so that the decoders' lanes stay full while slow frames
// finish. They are tallied in order. No draw depends on how many overlap, or on any frame's
// outcome.
#include "waveform/models/link/ldpc_chain.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_BATCHES = 16,
    BATCHES_BYTES = 8 << 20,
    MAX_SYMBOL_BITS = 10,
    // Batch b retransmits with the draws that start (b + 1) * 2^this into each lane of a stream.
    RETRANSMISSION_SHIFT = 96,
};

typedef struct {
    uint64_t index;
    size_t frames, turn;
    uint32_t in_play; // the frames of this turn's transmission; none once the batch is over
    uint32_t wrong;
    uint32_t bit_errors[WS_BATCH];

    uint32_t *frame;
    uint32_t padding[MAX_SYMBOL_BITS]; // fills the last symbol
    uint32_t *decoded;
    // For each code block.
    ws_ldpc_job_t *jobs;
    uint32_t *unsettled; // the frames in which it is decoded this turn

    // With HARQ only.
    uint32_t *codewords;
    ws_llr_row_t *llrs;
    ws_link_draws_t draws;
} batch_t;

struct ws_ldpc_chain {
    ws_symbols_t symbols;
    ws_llr_row_t received[WS_SYMBOL_ROWS * MAX_SYMBOL_BITS];
    ws_ldpc_chain_config_t config;
    const ws_ldpc_plan_t *plan;
    size_t symbol_bits, output_columns;
    ws_ldpc_decoder_t *decoders[WS_MAX_TRANSMISSIONS]; // turns with one matrix share one
    batch_t batches[MAX_BATCHES];
    size_t batch_count;
    uint32_t *blocks, *frame; // scratch

    // Without HARQ, one code block at a time is here.
    uint32_t *codewords;
    ws_llr_row_t *llrs;

    const ws_block_t *block;
    ws_stream_t data;
    ws_link_draws_t draws;
};

static bool has_harq(const ws_ldpc_chain_t *chain) {
    return chain->plan->transmission_count > 1;
}

static void allocate_batch(const ws_ldpc_chain_t *chain, batch_t *batch) {
    const ws_framing_t *framing = &chain->plan->framing;
    batch->frame = ws_alloc(ws_framing_bits(framing), sizeof(uint32_t));
    batch->decoded = ws_alloc(framing->blocks * chain->output_columns, sizeof(uint32_t));
    batch->jobs = ws_ldpc_jobs_new(framing->blocks, batch->decoded, chain->output_columns);
    batch->unsettled = ws_alloc(framing->blocks, sizeof(uint32_t));
    if (has_harq(chain)) {
        batch->codewords = ws_alloc(framing->blocks * chain->plan->columns, sizeof(uint32_t));
        batch->llrs = ws_alloc(framing->blocks * chain->plan->columns, sizeof(ws_llr_row_t));
    }
}

ws_ldpc_chain_t *ws_ldpc_chain_new(const ws_ldpc_chain_config_t *config) {
    const ws_ldpc_plan_t *plan = config->plan;
    const size_t block_bits = plan->framing.block_bits;
    ws_ldpc_chain_t *chain = ws_alloc(1, sizeof *chain);
    chain->config = *config;
    chain->plan = plan;
    chain->symbol_bits = ws_bits_per_symbol(config->path.modulation);
    chain->output_columns =
        plan->info_columns ? plan->info_columns[block_bits - 1] + 1 : block_bits;
    for (size_t turn = 0; turn < plan->transmission_count; turn++) {
        const ws_ldpc_matrix_t *matrix = plan->transmissions[turn].matrix;
        chain->decoders[turn] = turn > 0 && matrix == plan->transmissions[turn - 1].matrix
                                    ? chain->decoders[turn - 1]
                                    : ws_ldpc_decoder_new(matrix, chain->output_columns,
                                                          config->rule, config->max_iterations);
    }
    const size_t batch_bytes = plan->framing.blocks * plan->columns *
                               (has_harq(chain) ? sizeof(ws_llr_row_t) : 2 * sizeof(uint32_t));
    chain->batch_count = WS_MIN(1 + BATCHES_BYTES / batch_bytes, (size_t)MAX_BATCHES);
    for (size_t i = 0; i < chain->batch_count; i++)
        allocate_batch(chain, &chain->batches[i]);
    chain->blocks = ws_alloc(ws_framing_bits(&plan->framing), sizeof(uint32_t));
    chain->frame = ws_alloc(ws_framing_bits(&plan->framing), sizeof(uint32_t));
    chain->codewords = ws_alloc(plan->columns, sizeof(uint32_t));
    chain->llrs = ws_alloc(plan->columns + MAX_SYMBOL_BITS, sizeof(ws_llr_row_t));
    return chain;
}

void ws_ldpc_chain_destroy(ws_ldpc_chain_t *chain) {
    if (!chain)
        return;
    for (batch_t *batch = chain->batches; batch < chain->batches + chain->batch_count; batch++) {
        free(batch->frame);
        free(batch->decoded);
        free(batch->jobs);
        free(batch->unsettled);
        free(batch->codewords);
        free(batch->llrs);
    }
    for (size_t turn = chain->plan->transmission_count; turn-- > 0;)
        if (turn == 0 || chain->decoders[turn] != chain->decoders[turn - 1])
            ws_ldpc_decoder_destroy(chain->decoders[turn]);
    ws_ldpc_plan_destroy(chain->config.plan);
    free(chain->blocks);
    free(chain->frame);
    free(chain->codewords);
    free(chain->llrs);
    free(chain);
}

// Sends one code block, and adds what is received to its soft bits.
static void send_block(ws_ldpc_chain_t *chain, batch_t *batch, size_t block,
                       const uint32_t *codewords, ws_llr_row_t *llrs) {
    const ws_link_path_t *path = &chain->config.path;
    const size_t start = chain->plan->starts[block], end = chain->plan->starts[block + 1];
    const uint32_t *order = chain->plan->transmissions[batch->turn].order;
    if (order && batch->turn == 0)
        memset(llrs, 0, chain->plan->columns * sizeof *llrs);
    for (size_t first = start, count = 0; first < end; first += count) {
        count = WS_MIN(end - first, WS_SYMBOL_ROWS * chain->symbol_bits);
        uint32_t bits[(WS_SYMBOL_ROWS + 1) * MAX_SYMBOL_BITS];
        if (order)
            for (size_t i = 0; i < count; i++)
                bits[i] = codewords[order[first + i]];
        else
            memcpy(bits, codewords + first, count * sizeof bits[0]);
        memcpy(bits + count, batch->padding, sizeof batch->padding);
        ws_link_path_send(path, batch->turn == 0 ? &chain->draws : &batch->draws, bits,
                          WS_DIVIDE_UP(count, chain->symbol_bits), &chain->symbols);
        ws_demap(path->modulation, &chain->symbols, path->noise_power,
                 order ? chain->received : llrs + first);
        if (order)
            ws_batch_combine(chain->received, order + first, count, llrs);
    }
}

static void transmit(ws_ldpc_chain_t *chain, batch_t *batch) {
    const ws_ldpc_plan_t *plan = chain->plan;
    for (size_t block = 0; block < plan->framing.blocks && !ws_block_is_abandoned(chain->block);
         block++) {
        const size_t offset = block * plan->columns;
        uint32_t *codewords = has_harq(chain) ? batch->codewords + offset : chain->codewords;
        ws_llr_row_t *llrs = has_harq(chain) ? batch->llrs + offset : chain->llrs;
        if (batch->turn == 0)
            ws_ldpc_plan_encode(plan, chain->blocks + block * plan->framing.block_bits, codewords);
        send_block(chain, batch, block, codewords, llrs);
        ws_ldpc_decoder_submit(chain->decoders[batch->turn], llrs, batch->unsettled[block],
                               &batch->jobs[block]);
    }
}

static void start(ws_ldpc_chain_t *chain, batch_t *batch, uint64_t index) {
    const ws_framing_t *framing = &chain->plan->framing;
    batch->index = index;
    batch->frames = WS_MIN(chain->config.block_frames - index * WS_BATCH, (uint64_t)WS_BATCH);
    batch->turn = 0;
    batch->in_play = ws_first_frames(batch->frames);
    for (size_t block = 0; block < framing->blocks; block++)
        batch->unsettled[block] = batch->in_play;
    ws_stream_words(&chain->data, batch->frame, framing->payload_bits);
    ws_stream_words(&chain->data, batch->padding, WS_COUNT_OF(batch->padding));
    ws_framing_split(framing, batch->frame, chain->blocks);
    transmit(chain, batch);
}

static void count_decodings(const ws_ldpc_chain_t *chain, const batch_t *batch) {
    ws_cell_t *tally = chain->block->tally;
    tally[WS_LINK_TRANSMISSIONS].count += (uint64_t)__builtin_popcount(batch->in_play);
    for (size_t block = 0; block < chain->plan->framing.blocks; block++)
        for (uint32_t frames = batch->unsettled[block]; frames; frames &= frames - 1) {
            tally[WS_LINK_DECODINGS].count++;
            tally[WS_LINK_ITERATIONS].count += batch->jobs[block].iterations[__builtin_ctz(frames)];
        }
}

// Finds the errors, and leaves in play what the receiver asks for again. It goes by the CRCs, or
// without any by the truth.
static void judge(ws_ldpc_chain_t *chain, batch_t *batch) {
    const ws_framing_t *framing = &chain->plan->framing;
    for (size_t i = 0; chain->plan->info_columns && i < framing->block_bits; i++)
        batch->decoded[i] = batch->decoded[chain->plan->info_columns[i]];
    uint32_t with_bad_block = 0;
    for (size_t block = 0; block < framing->blocks; block++) {
        if (batch->unsettled[block])
            batch->unsettled[block] &= ws_framing_check_block(framing, batch->jobs[block].bits);
        with_bad_block |= batch->unsettled[block];
    }
    const uint32_t refused =
        with_bad_block | ws_framing_join(framing, batch->decoded, chain->frame);
    ws_batch_count_errors(batch->frame, chain->frame, framing->payload_bits, 1, batch->bit_errors);
    batch->wrong = refused;
    for (size_t frame = 0; frame < WS_BATCH; frame++)
        batch->wrong |= (uint32_t)(batch->bit_errors[frame] > 0) << frame;
    if (batch->turn == 0)
        chain->block->tally[WS_LINK_FIRST_ERRORS].count +=
            (uint64_t)__builtin_popcount(batch->wrong & batch->in_play);

    batch->in_play &= framing->frame_crc.bits > 0 ? refused : batch->wrong;
    for (size_t block = 0; block < framing->blocks; block++)
        batch->unsettled[block] |= batch->in_play & ~with_bad_block;
}

// Ends the batch's turn if the decoder is done with it, or once it is if `waits`.
static void advance(ws_ldpc_chain_t *chain, batch_t *batch, bool waits) {
    for (size_t block = 0; block < chain->plan->framing.blocks; block++) {
        if (waits)
            ws_ldpc_decoder_finish(chain->decoders[batch->turn], &batch->jobs[block]);
        if (batch->jobs[block].pending)
            return;
    }
    count_decodings(chain, batch);
    judge(chain, batch);
    if (++batch->turn == chain->plan->transmission_count)
        batch->in_play = 0;
    if (batch->in_play && batch->turn == 1) {
        ws_xoshiro_t entry = chain->block->entry;
        ws_xoshiro_jump(&entry, batch->index + 1, RETRANSMISSION_SHIFT);
        ws_link_draws_open(&batch->draws, &entry);
    }
    if (batch->in_play)
        transmit(chain, batch);
}

void ws_ldpc_chain_run(ws_ldpc_chain_t *chain, const ws_block_t *block) {
    chain->block = block;
    ws_stream_open(&chain->data, &block->entry, WS_STREAM_DATA);
    ws_link_draws_open(&chain->draws, &block->entry);
    for (size_t turn = 0; turn < chain->plan->transmission_count; turn++)
        ws_ldpc_decoder_watch(chain->decoders[turn], block->watcher.is_abandoned);

    const uint64_t total = WS_DIVIDE_UP(chain->config.block_frames, WS_BATCH);
    for (uint64_t started = 0, ended = 0;;) {
        const bool may_start = started < total && started - ended < chain->batch_count &&
                               !ws_block_is_abandoned(block);
        if (!may_start && ended == started)
            return;
        if (may_start) {
            start(chain, &chain->batches[started % chain->batch_count], started);
            started++;
        }
        for (uint64_t index = ended; index < started; index++) {
            batch_t *batch = &chain->batches[index % chain->batch_count];
            if (batch->in_play)
                advance(chain, batch, !may_start && index == ended);
        }
        for (; ended < started && !chain->batches[ended % chain->batch_count].in_play; ended++) {
            const batch_t *batch = &chain->batches[ended % chain->batch_count];
            for (size_t frame = 0; frame < batch->frames; frame++)
                ws_block_frame(block, chain->plan->framing.payload_bits, batch->bit_errors[frame],
                               batch->wrong >> frame & 1);
        }
    }
}
