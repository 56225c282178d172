#include "waveform/fec/turbo/lte_transport.h"

#include "common/memory.h"

enum { COLUMNS = 32, STREAM_TAIL_BITS = WS_LTE_TAIL_BITS / WS_LTE_STREAMS };

const ws_crc_t ws_lte_crc24a = {.bits = 24, .polynomial = 0x864CFB};
const ws_crc_t ws_lte_crc24b = {.bits = 24, .polynomial = 0x800063};

ws_lte_segments_t ws_lte_segments(size_t bits) {
    const bool is_cut = bits > WS_LTE_MAX_BLOCK_BITS;
    const size_t crc_bits = is_cut ? ws_lte_crc24b.bits : 0;
    const size_t blocks = is_cut ? WS_DIVIDE_UP(bits, WS_LTE_MAX_BLOCK_BITS - crc_bits) : 1;
    const size_t all_bits = bits + blocks * crc_bits;
    const size_t index = ws_lte_turbo_size_index(WS_DIVIDE_UP(all_bits, blocks));
    ws_lte_segments_t segments = {.blocks = blocks, .long_bits = ws_lte_turbo_size(index)};
    segments.filler_bits = blocks * segments.long_bits - all_bits;
    if (is_cut) {
        segments.short_bits = ws_lte_turbo_size(index - 1);
        segments.short_blocks = segments.filler_bits / (segments.long_bits - segments.short_bits);
        segments.filler_bits %= segments.long_bits - segments.short_bits;
    }
    return segments;
}

size_t ws_lte_whole_bits(const ws_lte_segments_t *segments) {
    const size_t block_bits = segments->short_blocks * segments->short_bits +
                              (segments->blocks - segments->short_blocks) * segments->long_bits;
    return WS_LTE_STREAMS * block_bits + segments->blocks * WS_LTE_TAIL_BITS -
           2 * segments->filler_bits;
}

size_t ws_lte_block_sent_bits(const ws_lte_segments_t *segments, size_t coded_bits,
                              size_t symbol_bits, size_t block) {
    const size_t symbols = coded_bits / symbol_bits, later = segments->blocks - 1 - block;
    return symbol_bits * (symbols / segments->blocks + (later < symbols % segments->blocks)) +
           (later == 0 ? coded_bits % symbol_bits : 0);
}

// Table 5.1.4-1 reverses the five bits of a column's number.
static size_t permuted_column(size_t column) {
    return (column & 1) << 4 | (column & 2) << 2 | (column & 4) | (column & 8) >> 2 | column >> 4;
}

// The circular buffer holds the interleaved systematic stream, and then the two parity streams in
// turn. Each stream starts with the dummy bits that fill its matrix.
void ws_lte_sent_positions(size_t block_bits, size_t filler_bits, size_t redundancy_version,
                           size_t count, uint32_t *positions) {
    const size_t rows = WS_DIVIDE_UP(block_bits + STREAM_TAIL_BITS, COLUMNS);
    const size_t cells = rows * COLUMNS, dummy_bits = cells - block_bits - STREAM_TAIL_BITS;
    const size_t buffer_bits = WS_LTE_STREAMS * cells;
    size_t next = rows * 2 + buffer_bits / WS_LTE_VERSIONS * redundancy_version;
    for (size_t sent = 0; sent < count; next = (next + 1) % buffer_bits) {
        const size_t stream = next < cells ? 0 : 1 + (next - cells) % 2;
        const size_t k = next < cells ? next : (next - cells) / 2;
        const size_t cell =
            (permuted_column(k / rows) + k % rows * COLUMNS + (stream == 2)) % cells;
        if (cell >= dummy_bits + (stream == 2 ? 0 : filler_bits))
            positions[sent++] = (uint32_t)((cell - dummy_bits) * WS_LTE_STREAMS + stream);
    }
}
