#include "waveform/models/link/bounded_distance.h"

#include "common/memory.h"
#include "waveform/coding/keys.h"
#include "waveform/limits/binomial.h"

#include <math.h>
#include <string.h>

static size_t own_size(const ws_params_t *params, const char *key) {
    return ws_coding_size(params, ws_coding_own_key(key));
}

double ws_bounded_distance_fer(const ws_params_t *params, const char *column, double crossover) {
    const char *code = ws_params_text(params, WS_CODING_CODE);
    const bool has_symbols = strcmp(code, "rs") == 0;
    const bool has_harq = ws_coding_size(params, WS_CODING_TRANSMISSIONS) > 1;
    if ((!has_symbols && strcmp(code, "bch") != 0) ||
        strcmp(ws_params_text(params, WS_CODING_DECODER), "algebraic") != 0 ||
        strcmp(column, has_harq ? "first_fer" : "fer") != 0 || isnan(crossover))
        return NAN;
    const size_t blocks = WS_MAX(ws_coding_size(params, WS_CODING_CODE_BLOCKS), 1);
    const size_t symbol_bits = has_symbols ? own_size(params, "symbol_bits") : 1;
    const size_t symbols = ws_coding_size(params, WS_CODING_CODED_BITS) / blocks / symbol_bits;
    const double of_symbol = ws_binomial_tail(symbol_bits, 0, crossover);
    const double of_block =
        ws_binomial_tail(symbols, own_size(params, "correctable_errors"), of_symbol);
    return ws_binomial_tail(blocks, 0, of_block);
}
