#include "waveform/nr/transport.h"

#include "common/memory.h"

const ws_crc_t ws_nr_crc_24a = {.bits = 24, .polynomial = 0x864CFB};
const ws_crc_t ws_nr_crc_24b = {.bits = 24, .polynomial = 0x800063};
const ws_crc_t ws_nr_crc_16 = {.bits = 16, .polynomial = 0x1021};

enum { MAX_LIFTING = 384, MAX_SMALL_PAYLOAD_BITS = 3824 };

size_t ws_nr_base_graph(size_t payload_bits, size_t numerator, size_t denominator) {
    const bool is_small =
        payload_bits <= MAX_SMALL_PAYLOAD_BITS && 100 * numerator <= 67 * denominator;
    return payload_bits <= 292 || is_small || 4 * numerator <= denominator ? 2 : 1;
}

size_t ws_nr_max_block_bits(size_t base_graph) {
    return ws_nr_graphs[base_graph - 1].info_columns * MAX_LIFTING;
}

// Segments a transport block as in clause 5.2.2. The standard's own sizes divide evenly; others are
// rounded up.
static ws_framing_t segment(size_t payload_bits, size_t max_block_bits) {
    ws_framing_t framing = {.payload_bits = payload_bits,
                            .blocks = 1,
                            .frame_crc = payload_bits > MAX_SMALL_PAYLOAD_BITS ? ws_nr_crc_24a
                                                                               : ws_nr_crc_16};
    const size_t bits = payload_bits + framing.frame_crc.bits;
    if (bits > max_block_bits) {
        framing.block_crc = ws_nr_crc_24b;
        framing.blocks = WS_DIVIDE_UP(bits, max_block_bits - ws_nr_crc_24b.bits);
    }
    framing.block_bits = WS_DIVIDE_UP(bits, framing.blocks) + framing.block_crc.bits;
    return framing;
}

ws_nr_code_t ws_nr_code(size_t payload_bits, size_t base_graph, bool is_transport_block) {
    ws_nr_code_t code = {.framing = is_transport_block
                                        ? segment(payload_bits, ws_nr_max_block_bits(base_graph))
                                        : ws_bare_framing(payload_bits),
                         .graph = &ws_nr_graphs[base_graph - 1],
                         .lifting = MAX_LIFTING + 1};
    const size_t bits = payload_bits + code.framing.frame_crc.bits;
    size_t used_columns = code.graph->info_columns;
    if (base_graph == 2 && bits <= 640)
        used_columns = bits > 560 ? 9 : bits > 192 ? 8 : 6;
    // Table 5.3.2-1: each set is one of these numbers times the powers of two.
    static const size_t SMALLEST[WS_NR_LIFTING_SETS] = {2, 3, 5, 7, 9, 11, 13, 15};
    for (size_t set = 0; set < WS_NR_LIFTING_SETS; set++)
        for (size_t lifting = SMALLEST[set]; lifting < code.lifting; lifting *= 2)
            if (used_columns * lifting >= code.framing.block_bits) {
                code.lifting = lifting;
                code.lifting_set = set;
            }
    return code;
}

size_t ws_nr_columns(const ws_nr_code_t *code) {
    return (code->graph->info_columns + code->graph->rows) * code->lifting;
}

size_t ws_nr_block_sent_bits(const ws_nr_code_t *code, size_t coded_bits, size_t symbol_bits,
                             size_t block) {
    const size_t blocks = code->framing.blocks, symbols = coded_bits / symbol_bits;
    const size_t share = symbols / blocks + (block >= blocks - symbols % blocks);
    return share * symbol_bits + (block + 1 == blocks ? coded_bits % symbol_bits : 0);
}

static bool is_filler(const ws_nr_code_t *code, size_t column) {
    return column >= code->framing.block_bits && column < code->graph->info_columns * code->lifting;
}

void ws_nr_sent_columns(const ws_nr_code_t *code, size_t redundancy_version, size_t count,
                        size_t interleaver_rows, uint32_t *columns) {
    const size_t first = WS_NR_PUNCTURED_COLUMNS * code->lifting, end = ws_nr_columns(code);
    const size_t symbols = count / interleaver_rows;
    size_t column = first + code->graph->rv_starts[redundancy_version] * code->lifting;
    for (size_t bit = 0; bit < count; column = column + 1 < end ? column + 1 : first) {
        if (is_filler(code, column))
            continue;
        // Clause 5.4.2.2: written by rows, and read by columns.
        const size_t position = bit < symbols * interleaver_rows
                                    ? bit % symbols * interleaver_rows + bit / symbols
                                    : bit;
        columns[position] = (uint32_t)column;
        bit++;
    }
}

static void add_block_row(ws_ldpc_matrix_t *matrix, const ws_nr_code_t *code, const bool *is_sent,
                          const ws_nr_entry_t *entries, size_t count) {
    const size_t lifting = code->lifting, row = entries->row;
    for (size_t t = 0; t < lifting; t++) {
        if (row >= WS_NR_CORE_ROWS && !is_sent[(code->graph->info_columns + row) * lifting + t])
            continue;
        uint32_t columns[WS_NR_MAX_ROW_WEIGHT];
        size_t weight = 0;
        for (const ws_nr_entry_t *entry = entries; entry < entries + count; entry++) {
            const size_t column =
                entry->column * lifting + (t + entry->shifts[code->lifting_set]) % lifting;
            if (!is_filler(code, column))
                columns[weight++] = (uint32_t)column;
        }
        ws_ldpc_matrix_add_row(matrix, columns, weight);
    }
}

ws_ldpc_matrix_t *ws_nr_matrix(const ws_nr_code_t *code, const bool *is_sent) {
    const ws_nr_graph_t *graph = code->graph;
    size_t columns = ws_nr_columns(code);
    while (columns > (graph->info_columns + WS_NR_CORE_ROWS) * code->lifting &&
           !is_sent[columns - 1])
        columns--;
    ws_ldpc_matrix_t *matrix = ws_ldpc_matrix_new(columns);
    // The last rows go first. They have few ones, so they soon recover the punctured columns,
    // without which the heavy first rows give no information. That avoids a fifth of the frame
    // errors of long blocks.
    for (size_t end = graph->entry_count, first = end; end > 0; end = first) {
        while (first > 0 && graph->entries[first - 1].row == graph->entries[end - 1].row)
            first--;
        add_block_row(matrix, code, is_sent, graph->entries + first, end - first);
    }
    return matrix;
}
