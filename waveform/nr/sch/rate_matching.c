#include "waveform/nr/sch/rate_matching.h"

#include "common/memory.h"

ws_rate_matcher_t ws_rate_matcher(const ws_nr_code_t *code, const ws_sch_format_t *format,
                                  const ws_sch_transmission_t *transmission, size_t block) {
    const size_t blocks = code->framing.blocks, start = WS_NR_PUNCTURED_COLUMNS * code->lifting;
    const size_t full = ws_nr_columns(code) - start;
    const size_t buffer =
        format->limit_bits ? WS_MIN(full, 3 * format->limit_bits / (2 * blocks)) : full;
    const size_t k0 =
        code->graph->rv_starts[transmission->redundancy_version] * buffer / full * code->lifting;
    // The last blocks get one resource element more than the first.
    const size_t elements = transmission->symbols / format->layers;
    const size_t shorter = blocks - elements % blocks;
    const size_t first = block * (elements / blocks) + (block > shorter ? block - shorter : 0);
    const size_t end = first + elements / blocks + (block >= shorter);
    return (ws_rate_matcher_t){.code = code,
                               .buffer_end = start + buffer,
                               .first_symbol = first * format->layers,
                               .end_symbol = end * format->layers,
                               .planes = end > first ? format->mcs.symbol_bits : 0,
                               .next = {.column = start + k0, .symbol = first * format->layers}};
}

bool ws_rate_matcher_next(ws_rate_matcher_t *matcher, ws_bit_run_t *run) {
    const ws_nr_code_t *code = matcher->code;
    const size_t fillers = code->framing.block_bits;
    const size_t parity = code->graph->info_columns * code->lifting;
    ws_bit_run_t *next = &matcher->next;
    if (next->plane == matcher->planes)
        return false;
    if (next->column >= matcher->buffer_end)
        next->column = WS_NR_PUNCTURED_COLUMNS * code->lifting;
    if (next->column >= fillers && next->column < parity)
        next->column = parity;
    next->count = WS_MIN((next->column < fillers ? fillers : matcher->buffer_end) - next->column,
                         matcher->end_symbol - next->symbol);
    *run = *next;
    next->column += run->count;
    next->symbol += run->count;
    if (next->symbol == matcher->end_symbol) {
        next->plane++;
        next->symbol = matcher->first_symbol;
    }
    return true;
}

uint64_t ws_rate_matcher_rows(ws_rate_matcher_t matcher) {
    const size_t lifting = matcher.code->lifting;
    const size_t parity = matcher.code->graph->info_columns * lifting;
    uint64_t rows = 0;
    for (ws_bit_run_t run; ws_rate_matcher_next(&matcher, &run);)
        if (run.column >= parity)
            rows |= ((uint64_t)2 << (run.column + run.count - 1 - parity) / lifting) -
                    ((uint64_t)1 << (run.column - parity) / lifting);
    return rows;
}
