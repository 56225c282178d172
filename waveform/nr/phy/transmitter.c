#include "waveform/nr/phy/transmitter.h"

#include "common/memory.h"
#include "waveform/nr/sequences.h"
#include "waveform/ofdm/fft.h"

#include <math.h>
#include <stdlib.h>

struct ws_transmitter {
    size_t subcarriers;
    unsigned cell_id;
    ws_fft_t *dft;        // with DFT-s-OFDM only
    ws_planes_t low_papr; // likewise
    ws_planes_t dmrs, symbols, grid;
    uint16_t *list;
};

ws_transmitter_t *ws_transmitter_new(size_t subcarriers, unsigned cell_id, bool is_dft_spread) {
    ws_transmitter_t *self = ws_alloc(1, sizeof *self);
    *self = (ws_transmitter_t){
        .subcarriers = subcarriers,
        .cell_id = cell_id,
        .dmrs = ws_planes_new(WS_MAX_PILOT_SYMBOLS, subcarriers),
        .symbols = ws_planes_new(1, WS_MAX_LAYERS * subcarriers),
        .grid = ws_planes_new((size_t)WS_SLOT_SYMBOLS * WS_MAX_LAYERS, subcarriers),
        .list = ws_alloc(subcarriers, sizeof(uint16_t))};
    if (is_dft_spread) {
        self->dft = ws_fft_new(subcarriers);
        self->low_papr = ws_planes_new(1, subcarriers / 2);
        ws_low_papr_sequence(subcarriers / 2, self->low_papr.re, self->low_papr.im);
    }
    return self;
}

void ws_transmitter_destroy(ws_transmitter_t *transmitter) {
    if (!transmitter)
        return;
    ws_fft_destroy(transmitter->dft);
    ws_planes_free(transmitter->low_papr);
    ws_planes_free(transmitter->dmrs);
    ws_planes_free(transmitter->symbols);
    ws_planes_free(transmitter->grid);
    free(transmitter->list);
    free(transmitter);
}

// Clauses 6.4.1.1.1 and 7.4.1.1.1. The sequence starts at the carrier's first PRB.
static void write_dmrs(const ws_transmitter_t *self, const ws_allocation_t *allocation,
                       size_t symbol_in_frame, ws_planes_t to) {
    static const float LEVELS[] = {(float)M_SQRT1_2, (float)-M_SQRT1_2};
    const uint32_t id = self->cell_id;
    const float on_odd = ws_pilot_combs(allocation->layers) == 2 ? 1 : 0;
    ws_gold_t gold = ws_gold_start(((uint32_t)(symbol_in_frame + 1) * (2 * id + 1) << 17) + 2 * id);
    ws_gold_skip(&gold, WS_PRB_SUBCARRIERS * allocation->first_prb);
    for (size_t first = 0; first < self->subcarriers; first += WS_PRB_SUBCARRIERS) {
        uint32_t bits = ws_gold_next(&gold, WS_PRB_SUBCARRIERS);
        for (size_t k = first; k < first + WS_PRB_SUBCARRIERS; k += 2, bits >>= 2) {
            const ws_complex_t value =
                self->dft ? ws_planes_get(self->low_papr, 0, k / 2)
                          : (ws_complex_t){LEVELS[bits & 1], LEVELS[bits >> 1 & 1]};
            ws_planes_set(to, 0, k, value);
            ws_planes_set(to, 0, k + 1, ws_complex_scale(value, on_odd));
        }
    }
}

ws_slot_grant_t ws_transmitter_grant(ws_transmitter_t *transmitter, const ws_slot_format_t *format,
                                     ws_modulation_t modulation, size_t slot_in_frame) {
    for (size_t i = 0; i < format->dmrs.count; i++)
        write_dmrs(transmitter, &format->allocation,
                   slot_in_frame * WS_SLOT_SYMBOLS + format->dmrs.numbers[i],
                   ws_planes_from(transmitter->dmrs, i));
    return (ws_slot_grant_t){format, modulation, transmitter->dmrs};
}

// It takes the power of the other layers, which are silent there (TS 38.214 Table 4.1-2).
ws_complex_t ws_grant_ptrs(const ws_slot_grant_t *grant, size_t subcarrier) {
    return ws_complex_scale(ws_planes_get(grant->dmrs, 0, subcarrier),
                            sqrtf((float)grant->format->allocation.layers));
}

ws_data_elements_t ws_grant_data(const ws_slot_grant_t *grant, size_t symbol, uint16_t *list) {
    const ws_slot_format_t *format = grant->format;
    ws_data_elements_t data = {format->allocation.layers, format->data_elements[symbol],
                               .list = list};
    if (data.count == format->allocation.prbs * WS_PRB_SUBCARRIERS) {
        data.step = 1;
    } else if (format->data_sets[symbol] == WS_ODD_SUBCARRIERS) {
        data.first = 1;
        data.step = 2;
    } else {
        ws_slot_data_subcarriers(format, symbol, list);
    }
    return data;
}

static void place_dmrs(const ws_transmitter_t *self, const ws_slot_grant_t *grant, size_t number) {
    const ws_slot_format_t *format = grant->format;
    const size_t layers = format->allocation.layers;
    const ws_planes_t from = ws_planes_from(grant->dmrs, number);
    const ws_planes_t to = ws_planes_from(self->grid, format->dmrs.numbers[number] * layers);
    const float amplitude = sqrtf(format->dmrs_boost);
    for (size_t layer = 0; layer < layers; layer++) {
        const float second = amplitude * ws_pilot_cover(layer, layer / 2 + 2);
        for (size_t k = layer / 2; k < self->subcarriers; k += 4) {
            ws_planes_set(to, layer, k, ws_complex_scale(ws_planes_get(from, 0, k), amplitude));
            ws_planes_set(to, layer, k + 2,
                          ws_complex_scale(ws_planes_get(from, 0, k + 2), second));
        }
    }
}

ws_planes_t ws_transmitter_send(ws_transmitter_t *transmitter, const ws_slot_grant_t *grant,
                                const ws_sch_transmission_t *bits) {
    const ws_mapping_kernels_t *kernels = ws_mapping_kernels();
    const ws_slot_format_t *format = grant->format;
    const ws_symbol_span_t span = format->allocation.symbols;
    const size_t layers = format->allocation.layers, subcarriers = transmitter->subcarriers;
    const ws_pam_t pam = ws_modulation_arm(grant->modulation);
    for (size_t symbol = span.first, done = 0; symbol < span.end; symbol++) {
        const ws_planes_t to = ws_planes_from(transmitter->grid, symbol * layers);
        const ws_data_elements_t data = ws_grant_data(grant, symbol, transmitter->list);
        if (data.step != 1)
            ws_planes_clear(to, layers);
        kernels->map(pam, bits->planes + done, bits->plane_bytes, data.count * layers,
                     transmitter->symbols);
        kernels->deal(transmitter->symbols, &data, to);
        done += data.count * layers;
        for (size_t k = 0; format->ptrs_symbol_set >> symbol & 1 && k < subcarriers;
             k += format->allocation.ptrs_prbs * WS_PRB_SUBCARRIERS)
            ws_planes_set(to, 0, k, ws_grant_ptrs(grant, k));
    }
    if (transmitter->dft) {
        const ws_fft_signals_t all = ws_fft_signals(ws_planes_from(transmitter->grid, span.first),
                                                    span.end - span.first, 0, subcarriers);
        ws_fft_run(transmitter->dft, false, &all, &all);
    }
    for (size_t i = 0; i < format->dmrs.count; i++)
        place_dmrs(transmitter, grant, i);
    return transmitter->grid;
}
