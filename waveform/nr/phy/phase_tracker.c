#include "waveform/nr/phy/phase_tracker.h"

#include <math.h>

static float size_of(ws_complex_t value) {
    return (float)sqrt((double)value.re * value.re + (double)value.im * value.im);
}

static ws_complex_t phase_of(ws_complex_t value) {
    const float size = size_of(value);
    return size > 1e-20F ? ws_complex_scale(value, 1 / size) : (ws_complex_t){1, 0};
}

// Returns the product of a pilot symbol and the conjugate of the one before.
static ws_complex_t step_to(const ws_pilots_t *pilots, ws_plane_shape_t shape, size_t number) {
    const ws_planes_t earlier = ws_planes_from(pilots->values, (number - 1) * shape.rows);
    return ws_plane_kernels()
        ->compare(ws_planes_from(earlier, shape.rows), earlier, shape.rows, shape.length)
        .product;
}

void ws_track_frequency(ws_phase_tracker_t *tracker, const ws_pilots_t *pilots,
                        ws_plane_shape_t shape, ws_complex_t phases[WS_SLOT_SYMBOLS]) {
    for (size_t i = 1; i < pilots->symbols.count; i++) {
        ws_complex_t *sum =
            &tracker->products[pilots->symbols.numbers[i] - pilots->symbols.numbers[i - 1]];
        *sum = ws_complex_add(*sum, step_to(pilots, shape, i));
    }
    double turns = 0, symbols = 1e-30;
    for (size_t gap = 1; gap < WS_SLOT_SYMBOLS; gap++) {
        const double weight = size_of(tracker->products[gap]) * (double)gap;
        turns += weight * ws_plane_kernels()->angle_turns(tracker->products[gap]);
        symbols += weight * (double)gap;
    }
    const ws_complex_t step = ws_complex_of_turns(turns / symbols);
    phases[0] = (ws_complex_t){1, 0};
    for (size_t symbol = 1; symbol < WS_SLOT_SYMBOLS; symbol++)
        phases[symbol] = ws_complex_times(phases[symbol - 1], step);
}

void ws_track_dmrs(const ws_pilots_t *pilots, ws_plane_shape_t shape,
                   ws_complex_t phases[WS_SLOT_SYMBOLS]) {
    const size_t *numbers = pilots->symbols.numbers;
    phases[numbers[0]] = (ws_complex_t){1, 0};
    for (size_t i = 1; i < pilots->symbols.count; i++)
        phases[numbers[i]] =
            ws_complex_times(phases[numbers[i - 1]], phase_of(step_to(pilots, shape, i)));
}

static void whiten(const ws_planes_t *factor, size_t subcarrier, size_t antennas,
                   ws_complex_t *vector) {
    for (size_t i = 0; factor && i < antennas; i++) {
        for (size_t j = 0; j < i; j++) {
            const ws_complex_t entry = ws_planes_get(*factor, ws_triangle_at(i, j), subcarrier);
            vector[i] =
                ws_complex_add(vector[i], ws_complex_scale(ws_complex_times(entry, vector[j]), -1));
        }
        vector[i] = ws_complex_scale(vector[i],
                                     ws_planes_get(*factor, ws_triangle_at(i, i), subcarrier).re);
    }
}

static ws_complex_t ptrs_phase(const ws_slot_grant_t *grant, ws_planes_t received,
                               const ws_response_t *estimate, const ws_planes_t *factor,
                               size_t symbol) {
    const size_t antennas = estimate->shape.rows;
    ws_complex_t sum = {0};
    for (size_t k = 0; k < estimate->shape.length;
         k += grant->format->allocation.ptrs_prbs * WS_PRB_SUBCARRIERS) {
        ws_complex_t seen[WS_MAX_RX_ANTENNAS], expected[WS_MAX_RX_ANTENNAS];
        for (size_t i = 0; i < antennas; i++) {
            seen[i] = ws_planes_get(received, symbol * antennas + i, k);
            expected[i] =
                ws_complex_times(ws_response_at(estimate, symbol, i, k), ws_grant_ptrs(grant, k));
        }
        whiten(factor, k, antennas, seen);
        whiten(factor, k, antennas, expected);
        for (size_t i = 0; i < antennas; i++)
            sum = ws_complex_add(sum, ws_complex_times(seen[i], ws_complex_conjugate(expected[i])));
    }
    return phase_of(sum);
}

void ws_track_ptrs(const ws_slot_grant_t *grant, ws_planes_t received,
                   const ws_response_t *estimate, const ws_planes_t *factor,
                   ws_complex_t phases[WS_SLOT_SYMBOLS]) {
    const ws_slot_format_t *format = grant->format;
    const ws_symbol_span_t span = format->allocation.symbols;
    unsigned known = format->ptrs_symbol_set;
    for (size_t i = 0; i < format->dmrs.count; i++)
        known |= 1U << format->dmrs.numbers[i];
    for (size_t symbol = span.first; symbol < span.end; symbol++)
        if (format->ptrs_symbol_set >> symbol & 1)
            phases[symbol] = ptrs_phase(grant, received, estimate, factor, symbol);
    for (size_t symbol = span.first; symbol < span.end; symbol++) {
        if (known >> symbol & 1)
            continue;
        // The nearer neighbour weighs more, and at either end one neighbour is all there is.
        const unsigned earlier = known & ((1U << symbol) - 1), later = known >> symbol;
        const size_t back = earlier ? symbol - (size_t)(31 - __builtin_clz(earlier)) : 0;
        const size_t ahead = later ? (size_t)__builtin_ctz(later) : 0;
        phases[symbol] =
            !back ? phases[symbol + ahead]
            : !ahead
                ? phases[symbol - back]
                : phase_of(ws_complex_add(ws_complex_scale(phases[symbol - back], (float)ahead),
                                          ws_complex_scale(phases[symbol + ahead], (float)back)));
    }
}
