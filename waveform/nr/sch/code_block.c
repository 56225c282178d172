#include "waveform/nr/sch/code_block.h"

#include "common/memory.h"

#include <string.h>

// As in ldpc/decoder.c, a block that stays saturated gets twice the range, to leave a trapping set.
enum { TRAPPED_ITERATIONS = 4 };

struct ws_code_block_codec {
    ws_lifted_state_t state;
    int8_t codeword[WS_NR_MAX_CODEWORD_BITS + WS_LIFTED_SPARE_BYTES];
    ws_lifted_graph_t graph;
    size_t block_bits, max_iterations;
};

ws_code_block_codec_t *ws_code_block_codec_new(size_t max_iterations) {
    ws_code_block_codec_t *codec = ws_alloc(1, sizeof *codec);
    codec->max_iterations = max_iterations;
    return codec;
}

void ws_code_block_use(ws_code_block_codec_t *codec, const ws_nr_code_t *code) {
    ws_lifted_graph_t *graph = &codec->graph;
    codec->block_bits = code->framing.block_bits;
    if (graph->lifting == code->lifting && graph->rows == code->graph->rows)
        return;
    graph->lifting = code->lifting;
    graph->info_columns = code->graph->info_columns;
    graph->rows = code->graph->rows;
    for (size_t i = 0; i < code->graph->entry_count; i++) {
        const ws_nr_entry_t *entry = &code->graph->entries[i];
        graph->edges[i].column = entry->column;
        graph->edges[i].shift = (uint16_t)(entry->shifts[code->lifting_set] % code->lifting);
        graph->row_starts[entry->row + 1] = (uint16_t)(i + 1);
    }
}

const int8_t *ws_code_block_encode(ws_code_block_codec_t *codec, const uint8_t *block,
                                   uint64_t rows) {
    const ws_lifted_kernels_t *kernels = ws_lifted_kernels();
    kernels->unpack(block, codec->block_bits, codec->codeword);
    memset(codec->codeword + codec->block_bits, 0,
           codec->graph.info_columns * codec->graph.lifting - codec->block_bits);
    kernels->encode(&codec->graph, rows, codec->codeword);
    return codec->codeword;
}

static void load(ws_code_block_codec_t *codec, const int8_t *soft, uint64_t rows) {
    ws_lifted_state_t *state = &codec->state;
    const size_t lifting = codec->graph.lifting, core = codec->graph.info_columns + WS_NR_CORE_ROWS;
    for (size_t column = 0; column < core; column++) {
        state->sides[column] = state->starts[column] = 0;
        memcpy(state->beliefs[column][0], soft + column * lifting, lifting);
        memcpy(state->beliefs[column][0] + lifting, soft + column * lifting, WS_LIFTED_SPARE_BYTES);
    }
    state->extension = soft + core * lifting;
    state->rows = rows | ((1U << WS_NR_CORE_ROWS) - 1);
    state->is_fresh = true;
    state->is_halved = false;
}

// A decoder that has learnt nothing puts out zeros, which would pass any CRC.
static bool decide(ws_code_block_codec_t *codec, const ws_byte_crc_t *crc, uint8_t *block) {
    const size_t bits = codec->block_bits;
    ws_lifted_kernels()->read_beliefs(&codec->graph, &codec->state, codec->codeword);
    ws_lifted_kernels()->pack(codec->codeword, bits, block);
    const bool is_all_zero = block[0] == 0 && memcmp(block, block + 1, bits / 8 - 1) == 0;
    return ws_byte_crc(crc, block, bits / 8) == 0 &&
           !(is_all_zero && memchr(codec->codeword, 0, bits));
}

bool ws_code_block_decode(ws_code_block_codec_t *codec, const int8_t *soft, uint64_t rows,
                          const ws_byte_crc_t *crc, uint8_t *block, uint64_t *iterations) {
    const ws_lifted_kernels_t *kernels = ws_lifted_kernels();
    const ws_lifted_graph_t *graph = &codec->graph;
    load(codec, soft, rows);
    for (size_t done = 1, saturated = 0;; done++) {
        kernels->iterate(graph, &codec->state);
        ++*iterations;
        if (done >= codec->max_iterations)
            return decide(codec, crc, block);
        if (kernels->meets_core(graph, &codec->state) && decide(codec, crc, block))
            return true;
        if (!codec->state.is_halved && kernels->is_saturated(graph, &codec->state) &&
            ++saturated == TRAPPED_ITERATIONS)
            kernels->halve(graph, &codec->state);
    }
}
