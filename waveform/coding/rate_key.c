#include "waveform/coding/rate_key.h"

#include "common/memory.h"
#include "waveform/coding/keys.h"

bool ws_coding_fits_rate(size_t info_bits, size_t coded_bits, ws_fraction_t rate) {
    return info_bits == coded_bits * rate.numerator / rate.denominator;
}

void ws_coding_name_rate(ws_params_t *params) {
    static const ws_fraction_t USUAL[] = {{1, 2}, {1, 3}, {2, 3}, {3, 4}, {5, 6}, {1, 5},
                                          {1, 4}, {2, 5}, {3, 5}, {4, 5}, {8, 9}, {9, 10}};
    for (size_t i = 0; i < WS_COUNT_OF(USUAL); i++) {
        if (!ws_params_is_set(params, WS_CODING_RATE) &&
            ws_coding_fits_rate(ws_coding_size(params, WS_CODING_INFO_BITS),
                                ws_coding_size(params, WS_CODING_CODED_BITS), USUAL[i]))
            ws_params_set_fraction(params, WS_CODING_RATE, USUAL[i]);
        if (ws_params_is_set(params, WS_CODING_RATE) &&
            ws_fraction_compare(ws_params_fraction(params, WS_CODING_RATE), USUAL[i]) == 0)
            return;
    }
    if (ws_params_is_set(params, WS_CODING_RATE))
        ws_params_mark_redundant(params, WS_CODING_RATE);
}
