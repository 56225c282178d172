#include "waveform/nr/sch/shared_channel.h"

#include "common/memory.h"
#include "waveform/nr/sch/code_block.h"
#include "waveform/nr/sch/rate_matching.h"
#include "waveform/nr/sequences.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_BLOCK_BYTES = 8448 / 8, SPARE = WS_LIFTED_SPARE_BYTES };

struct ws_sch {
    ws_code_block_codec_t *codec;
    ws_byte_crc_t crc_16, crc_24a, crc_24b;
    uint32_t c_init;
    size_t max_symbols;
    int8_t *flips[WS_NR_MAX_SYMBOL_BITS + 1]; // the planes of the scrambling sequence, once needed
};

typedef struct {
    uint64_t rows; // whose parity has been received
    bool is_decoded;
} block_state_t;

struct ws_sch_process {
    ws_sch_format_t format;
    ws_nr_code_t code;
    bool has_received;
    size_t capacity;         // in code blocks
    uint8_t *sent, *decoded; // the payload with its CRC
    int8_t *soft;            // a codeword for each code block
    block_state_t *blocks;
};

ws_nr_code_t ws_sch_code(const ws_sch_format_t *format) {
    return ws_nr_code(
        format->payload_bits,
        ws_nr_base_graph(format->payload_bits, format->mcs.rate_x2048, WS_NR_RATE_UNIT), true);
}

size_t ws_sch_limit_bits(size_t carrier_prbs, size_t max_layers, size_t max_symbol_bits) {
    static const size_t PRBS[] = {32, 66, 107, 135, 162, 217, 273}; // Table 5.4.2.1-1
    size_t i = 0;
    while (i + 1 < WS_COUNT_OF(PRBS) && PRBS[i] < carrier_prbs)
        i++;
    return ws_nr_transport_block_bits(WS_NR_PRB_SYMBOLS * PRBS[i] * max_layers * max_symbol_bits,
                                      2 * 948);
}

ws_sch_t *ws_sch_new(size_t max_symbols, uint32_t c_init, size_t max_iterations) {
    ws_sch_t *sch = ws_alloc(1, sizeof *sch);
    sch->codec = ws_code_block_codec_new(max_iterations);
    sch->c_init = c_init;
    sch->max_symbols = max_symbols;
    ws_byte_crc_init(&sch->crc_16, &ws_nr_crc_16);
    ws_byte_crc_init(&sch->crc_24a, &ws_nr_crc_24a);
    ws_byte_crc_init(&sch->crc_24b, &ws_nr_crc_24b);
    return sch;
}

void ws_sch_destroy(ws_sch_t *sch) {
    if (!sch)
        return;
    for (size_t i = 0; i < WS_COUNT_OF(sch->flips); i++)
        free(sch->flips[i]);
    free(sch->codec);
    free(sch);
}

ws_sch_process_t *ws_sch_process_new(void) {
    return ws_alloc(1, sizeof(ws_sch_process_t));
}

static void free_buffers(ws_sch_process_t *process) {
    free(process->sent);
    free(process->decoded);
    free(process->soft);
    free(process->blocks);
}

void ws_sch_process_destroy(ws_sch_process_t *process) {
    if (process)
        free_buffers(process);
    free(process);
}

static const ws_byte_crc_t *frame_crc(const ws_sch_t *sch, const ws_framing_t *framing) {
    return framing->frame_crc.bits == 16 ? &sch->crc_16 : &sch->crc_24a;
}

// The bytes of a code block without its own CRC.
static size_t part_bytes(const ws_framing_t *framing) {
    return (framing->block_bits - framing->block_crc.bits) / 8;
}

void ws_sch_start(const ws_sch_t *sch, ws_sch_process_t *process, const ws_sch_format_t *format,
                  const uint8_t *payload) {
    process->format = *format;
    process->code = ws_sch_code(format);
    process->has_received = false;
    const size_t blocks = process->code.framing.blocks;
    if (blocks > process->capacity) {
        free_buffers(process);
        process->capacity = blocks;
        process->sent = ws_alloc(blocks, MAX_BLOCK_BYTES);
        process->decoded = ws_alloc(blocks, MAX_BLOCK_BYTES);
        process->soft = ws_alloc(blocks * WS_NR_MAX_CODEWORD_BITS + SPARE, 1);
        process->blocks = ws_alloc(blocks, sizeof *process->blocks);
    }
    memset(process->blocks, 0, blocks * sizeof *process->blocks);
    memcpy(process->sent, payload, format->payload_bits / 8);
    ws_byte_crc_append(frame_crc(sch, &process->code.framing), process->sent,
                       format->payload_bits / 8);
}

static const int8_t *flips_of(ws_sch_t *sch, size_t symbol_bits) {
    if (sch->flips[symbol_bits])
        return sch->flips[symbol_bits];
    int8_t *flips = sch->flips[symbol_bits] = ws_alloc(symbol_bits * sch->max_symbols + SPARE, 1);
    ws_gold_t gold = ws_gold_start(sch->c_init);
    for (size_t symbol = 0; symbol < sch->max_symbols; symbol++) {
        const uint32_t bits = ws_gold_next(&gold, (unsigned)symbol_bits);
        for (size_t i = 0; i < symbol_bits; i++)
            flips[i * sch->max_symbols + symbol] = bits >> i & 1 ? -1 : 0;
    }
    return flips;
}

static ws_rate_matcher_t matcher_of(const ws_sch_process_t *process,
                                    const ws_sch_transmission_t *transmission, size_t block) {
    return ws_rate_matcher(&process->code, &process->format, transmission, block);
}

void ws_sch_send(ws_sch_t *sch, const ws_sch_process_t *process,
                 const ws_sch_transmission_t *transmission) {
    const ws_framing_t *framing = &process->code.framing;
    const int8_t *flips = flips_of(sch, process->format.mcs.symbol_bits);
    const ws_lifted_kernels_t *kernels = ws_lifted_kernels();
    const size_t bytes = part_bytes(framing);
    uint8_t packed[MAX_BLOCK_BYTES + SPARE] = {0};
    ws_code_block_use(sch->codec, &process->code);
    for (size_t block = 0; block < framing->blocks; block++) {
        memcpy(packed, process->sent + block * bytes, bytes);
        if (framing->blocks > 1)
            ws_byte_crc_append(&sch->crc_24b, packed, bytes);
        ws_rate_matcher_t matcher = matcher_of(process, transmission, block);
        const int8_t *codeword =
            ws_code_block_encode(sch->codec, packed, ws_rate_matcher_rows(matcher));
        for (ws_bit_run_t run; ws_rate_matcher_next(&matcher, &run);)
            kernels->scramble(
                codeword + run.column, flips + run.plane * sch->max_symbols + run.symbol, run.count,
                transmission->planes + run.plane * transmission->plane_bytes + run.symbol);
    }
}

static void combine(ws_sch_t *sch, ws_sch_process_t *process,
                    const ws_sch_transmission_t *transmission, size_t block, int8_t *soft) {
    const ws_nr_code_t *code = &process->code;
    const int8_t *flips = flips_of(sch, process->format.mcs.symbol_bits);
    const ws_lifted_kernels_t *kernels = ws_lifted_kernels();
    if (!process->has_received) {
        memset(soft, 0, ws_nr_columns(code));
        memset(soft + code->framing.block_bits, INT8_MAX,
               code->graph->info_columns * code->lifting - code->framing.block_bits);
    }
    ws_rate_matcher_t matcher = matcher_of(process, transmission, block);
    process->blocks[block].rows |= ws_rate_matcher_rows(matcher);
    for (ws_bit_run_t run; ws_rate_matcher_next(&matcher, &run);)
        kernels->combine(transmission->planes + run.plane * transmission->plane_bytes + run.symbol,
                         flips + run.plane * sch->max_symbols + run.symbol, run.count,
                         soft + run.column);
}

static uint64_t count_bit_errors(const ws_sch_process_t *process) {
    const size_t bytes = process->format.payload_bits / 8;
    if (memcmp(process->sent, process->decoded, bytes) == 0)
        return 0;
    uint64_t errors = 0;
    for (size_t i = 0; i < bytes; i += sizeof(uint64_t)) {
        uint64_t sent = 0, decoded = 0;
        memcpy(&sent, process->sent + i, WS_MIN(sizeof sent, bytes - i));
        memcpy(&decoded, process->decoded + i, WS_MIN(sizeof sent, bytes - i));
        errors += (uint64_t)__builtin_popcountll(sent ^ decoded);
    }
    return errors;
}

ws_sch_outcome_t ws_sch_receive(ws_sch_t *sch, ws_sch_process_t *process,
                                const ws_sch_transmission_t *transmission,
                                const atomic_bool *is_abandoned) {
    const ws_framing_t *framing = &process->code.framing;
    const ws_byte_crc_t *crc = framing->blocks > 1 ? &sch->crc_24b : frame_crc(sch, framing);
    const size_t bytes = part_bytes(framing);
    ws_sch_outcome_t outcome = {.is_acknowledged = true};
    ws_code_block_use(sch->codec, &process->code);
    for (size_t block = 0; block < framing->blocks && !(is_abandoned && *is_abandoned); block++) {
        block_state_t *state = &process->blocks[block];
        int8_t *soft = process->soft + block * ws_nr_columns(&process->code);
        if (state->is_decoded)
            continue;
        uint8_t packed[MAX_BLOCK_BYTES + SPARE];
        combine(sch, process, transmission, block, soft);
        state->is_decoded =
            ws_code_block_decode(sch->codec, soft, state->rows, crc, packed, &outcome.iterations);
        memcpy(process->decoded + block * bytes, packed, bytes);
        outcome.decodings++;
        outcome.is_acknowledged &= state->is_decoded;
    }
    process->has_received = true;
    outcome.bit_errors = count_bit_errors(process);
    // The frame's CRC can only fail where the bits differ. No block's CRC then says which is wrong.
    if (outcome.is_acknowledged &&
        memcmp(process->sent, process->decoded, framing->blocks * bytes) != 0 &&
        ws_byte_crc(frame_crc(sch, framing), process->decoded, framing->blocks * bytes) != 0) {
        outcome.is_acknowledged = false;
        for (size_t block = 0; block < framing->blocks; block++)
            process->blocks[block].is_decoded = false;
    }
    return outcome;
}
