#include "waveform/nr/phy/slot_format.h"

#include "common/memory.h"
#include "waveform/nr/mcs.h"

// Tables 6.4.1.1.3-3 and 7.4.1.1.2-3, with the first position in symbol 2.
static ws_pilot_symbols_t dmrs_symbols(size_t end, size_t additional) {
    if (additional == 0 || end < 8)
        return (ws_pilot_symbols_t){1, {2}};
    if (end < 10)
        return (ws_pilot_symbols_t){2, {2, 7}};
    if (additional == 3 && end >= 12)
        return (ws_pilot_symbols_t){4, {2, 5, 8, 11}};
    if (additional == 1)
        return (ws_pilot_symbols_t){2, {2, end < 13 ? 9 : 11}};
    return end < 13 ? (ws_pilot_symbols_t){3, {2, 6, 9}} : (ws_pilot_symbols_t){3, {2, 7, 11}};
}

ws_slot_format_t ws_slot_format(const ws_allocation_t *allocation) {
    const ws_symbol_span_t span = allocation->symbols;
    const size_t groups = WS_MAX(allocation->cdm_groups, ws_pilot_combs(allocation->layers));
    ws_slot_format_t format = {.allocation = *allocation,
                               .dmrs = dmrs_symbols(span.end, allocation->dmrs_additional),
                               .dmrs_boost = (float)groups};
    format.dmrs_prb_elements = format.dmrs.count * groups * WS_PRB_SUBCARRIERS / 2;
    // The PT-RS's spacing starts afresh at each DM-RS (clause 7.4.1.2.2).
    for (size_t symbol = span.first, next = 0, reference = span.first; symbol < span.end;
         symbol++) {
        const bool has_dmrs = next < format.dmrs.count && format.dmrs.numbers[next] == symbol;
        unsigned set = !has_dmrs ? WS_ALL_SUBCARRIERS : groups == 1 ? WS_ODD_SUBCARRIERS : 0;
        if (has_dmrs)
            reference = format.dmrs.numbers[next++];
        if (allocation->reserved_symbols >> symbol & 1)
            set &= ~(unsigned)allocation->reserved_subcarriers;
        format.data_sets[symbol] = (uint16_t)set;
        format.data_elements[symbol] = allocation->prbs * (size_t)__builtin_popcount(set);
        if (allocation->ptrs_symbols && set & 1 &&
            (symbol - reference) % allocation->ptrs_symbols == 0) {
            format.ptrs_symbol_set |= (uint16_t)(1U << symbol);
            format.data_elements[symbol] -= WS_DIVIDE_UP(allocation->prbs, allocation->ptrs_prbs);
        }
        format.slot_data_elements += format.data_elements[symbol];
    }
    return format;
}

size_t ws_slot_sizing_elements(const ws_slot_format_t *format, size_t overhead) {
    const ws_allocation_t *allocation = &format->allocation;
    const size_t elements =
        WS_PRB_SUBCARRIERS * (allocation->symbols.end - allocation->symbols.first) -
        format->dmrs_prb_elements;
    return allocation->prbs * WS_MIN(elements - WS_MIN(elements, overhead), WS_NR_PRB_SYMBOLS);
}

void ws_slot_data_subcarriers(const ws_slot_format_t *format, size_t symbol,
                              uint16_t *subcarriers) {
    const bool has_ptrs = format->ptrs_symbol_set >> symbol & 1;
    for (size_t prb = 0; prb < format->allocation.prbs; prb++) {
        unsigned set = format->data_sets[symbol];
        if (has_ptrs && prb % format->allocation.ptrs_prbs == 0)
            set &= ~1U;
        for (; set; set &= set - 1)
            *subcarriers++ = (uint16_t)(prb * WS_PRB_SUBCARRIERS + (size_t)__builtin_ctz(set));
    }
}
