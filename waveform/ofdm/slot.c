#include "waveform/ofdm/slot.h"

#include "waveform/mimo/plane_algebra.h"

ws_bundles_t ws_bundles_of(size_t first_prb, size_t prbs, size_t bundle_prbs) {
    ws_bundles_t bundles = {0};
    for (size_t prb = 1; prb <= prbs; prb++)
        if (prb == prbs || (bundle_prbs > 0 && (first_prb + prb) % bundle_prbs == 0))
            bundles.starts[++bundles.count] = (uint16_t)(prb * WS_PRB_SUBCARRIERS);
    return bundles;
}

void ws_response_of_symbol(const ws_response_t *response, size_t symbol, ws_planes_t matrix) {
    ws_plane_kernels()->blend(response->weights[symbol], response->term_count, response->terms,
                              response->shape, matrix);
}

ws_complex_t ws_response_at(const ws_response_t *response, size_t symbol, size_t entry,
                            size_t subcarrier) {
    const size_t entries = response->shape.rows * response->shape.columns;
    ws_complex_t sum = {0};
    for (size_t term = 0; term < response->term_count; term++)
        sum = ws_complex_add(
            sum,
            ws_complex_scale(ws_planes_get(response->terms, term * entries + entry, subcarrier),
                             response->weights[symbol][term]));
    return sum;
}
