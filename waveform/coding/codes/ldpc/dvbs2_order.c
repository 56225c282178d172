#include "waveform/coding/codes/ldpc/dvbs2_order.h"

#include "common/memory.h"

// Turned clockwise by 22.5 degrees, the standard's 8PSK has the modem's points. Its first bit then
// says whether Q is the larger, and the other two are the signs of I and Q.
static const size_t LABEL_BIT_OF_8PSK[] = {1, 2, 0};

uint32_t *ws_dvbs2_order(const ws_dvbs2_code_t *code, ws_dvbs2_mapping_t mapping) {
    const size_t columns = mapping.symbol_bits;
    const size_t rows = code->coded_bits / columns, longer_columns = code->coded_bits % columns;
    const bool is_reversed =
        mapping.is_8psk && code->rate_numerator == 3 && code->rate_denominator == 5;
    uint32_t *order = ws_alloc(code->coded_bits, sizeof *order);
    for (size_t i = 0; i < code->coded_bits; i++) {
        const size_t symbol = i / columns;
        const size_t bit = mapping.is_8psk ? LABEL_BIT_OF_8PSK[i % columns] : i % columns;
        const size_t column = is_reversed ? columns - 1 - bit : bit;
        order[i] = (uint32_t)(mapping.is_interleaved
                                  ? column * rows + WS_MIN(column, longer_columns) + symbol
                                  : symbol * columns + bit);
    }
    return order;
}
