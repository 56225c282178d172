#include "waveform/models/cell/results/vran_figures.h"

#include "common/memory.h"

_Static_assert(WS_COUNT_OF(((const char *[]){WS_VRAN_FIGURE_NAMES})) == WS_VRAN_FIGURES &&
                   WS_COUNT_OF(((const char *[]){WS_VRAN_SERIES_NAMES})) == WS_VRAN_SERIES_COLUMNS,
               "each column has a name");

static void leave_empty(double *first, const double *end) {
    while (first < end)
        *first++ = NAN;
}

static double of_all_slices(const ws_period_counts_t *period, size_t counter) {
    double sum = 0;
    for (size_t slice = 0; slice < WS_SLICES; slice++)
        sum += period->counts[ws_slice_counter(slice, counter)];
    return sum;
}

static double mbps(const ws_cell_settings_t *settings, const ws_period_counts_t *period,
                   double bits) {
    return ws_ratio(bits, 1e6 * settings->slot_s * period->slots);
}

// Writes the values of WS_NETWORK_NAMES, and returns their end.
static double *report_network(const ws_cell_settings_t *settings, const ws_period_counts_t *period,
                              double *values) {
    *values++ = ws_ratio(of_all_slices(period, WS_SLICE_SATISFIED_UES),
                         of_all_slices(period, WS_SLICE_JUDGED_UES));
    *values++ = ws_ratio(of_all_slices(period, WS_SLICE_MOVES), period->replicas);
    *values++ = mbps(settings, period,
                     WS_FRONTHAUL_BITS_PER_PRB * of_all_slices(period, WS_SLICE_FRONTHAUL_PRBS));
    *values++ = ws_ratio(of_all_slices(period, WS_SLICE_LOST_PRBS),
                         of_all_slices(period, WS_SLICE_USED_PRBS));
    for (size_t stage = 0; stage < WS_STAGES; stage++) {
        *values++ = ws_ratio(period->counts[WS_STAGE_USE + stage], period->replicas * WS_FULL_USE);
        *values++ =
            ws_ratio(period->counts[WS_STAGE_USE_MAX + stage], period->replicas * WS_FULL_USE);
    }
    return values;
}

static double dropped_packets(const double *counts) {
    return counts[WS_SLICE_TRANSPORT_DROPS] + counts[WS_SLICE_RADIO_DROPS];
}

// Writes the values of WS_SLICE_RATES, and returns their end. Full-buffer packets would dilute the
// loss rates, so they count only in a slice that has no others.
static double *report_rates(const ws_cell_settings_t *settings, const ws_period_counts_t *period,
                            const double *counts, double *values) {
    const double dropped = dropped_packets(counts), on_time = counts[WS_SLICE_ON_TIME_PACKETS];
    const double judged = on_time + counts[WS_SLICE_LATE_PACKETS] + dropped;
    const double ended = judged > 0 ? judged : counts[WS_SLICE_DELIVERED_PACKETS];
    const double prbs = period->slots * ws_prbs_of_all_rus(settings);
    *values++ = mbps(settings, period, counts[WS_SLICE_OFFERED_BITS]);
    *values++ = mbps(settings, period, counts[WS_SLICE_DELIVERED_BITS]);
    *values++ = ws_ratio(dropped, ended);
    *values++ = ws_ratio(counts[WS_SLICE_TRANSPORT_DROPS], ended);
    *values++ = ws_ratio(on_time, judged);
    *values++ = ws_ratio(counts[WS_SLICE_SATISFIED_UES], counts[WS_SLICE_JUDGED_UES]);
    *values++ = ws_ratio(counts[WS_SLICE_USED_PRBS], prbs);
    *values++ = ws_ratio(counts[WS_SLICE_QUOTA_PRBS], prbs);
    return values;
}

void ws_vran_report(const ws_cell_settings_t *settings, const ws_period_counts_t *period,
                    double *figures) {
    if (!ws_has_vran(settings)) {
        leave_empty(figures, figures + WS_VRAN_FIGURES);
        return;
    }
    figures = report_network(settings, period, figures);
    for (size_t slice = 0; slice < WS_SLICES; slice++) {
        const double *counts = period->counts + ws_slice_counter(slice, 0);
        double *first = figures;
        figures = report_rates(settings, period, counts, figures);
        *figures++ = ws_ratio(counts[WS_SLICE_OFFERED_PACKETS], period->replicas);
        *figures++ = ws_ratio(counts[WS_SLICE_DELIVERED_PACKETS], period->replicas);
        *figures++ = ws_ratio(dropped_packets(counts), period->replicas);
        *figures++ = ws_ratio(counts[WS_SLICE_QUEUED_PACKETS], period->replicas);
        if (!settings->vran.slices[slice].has_traffic)
            leave_empty(first, figures);
    }
}

void ws_vran_report_row(const ws_cell_settings_t *settings, const ws_period_counts_t *period,
                        const ws_cell_t *row, double *columns) {
    if (!ws_has_vran(settings)) {
        leave_empty(columns, columns + WS_VRAN_SERIES_COLUMNS);
        return;
    }
    columns = report_network(settings, period, columns);
    for (size_t slice = 0; slice < WS_SLICES; slice++) {
        const double *counts = period->counts + ws_slice_counter(slice, 0);
        double *first = columns;
        columns = report_rates(settings, period, counts, columns);
        for (size_t part = 0; part < WS_DELAY_PARTS; part++) {
            const ws_cell_t *cells = row + ws_row_delay(slice, part);
            *columns++ = ws_histogram_mean(&ws_row_delay_field, cells);
            *columns++ = ws_histogram_quantile(&ws_row_delay_field, cells, 0.5);
            *columns++ = ws_histogram_quantile(&ws_row_delay_field, cells, 0.95);
        }
        *columns++ = ws_ratio(counts[WS_SLICE_MOVES], period->replicas);
        for (size_t i = WS_SLICE_VCU_SLOTS; i < WS_SLICE_COUNTERS; i++)
            *columns++ = ws_ratio(counts[i], period->slots * settings->rus);
        if (!settings->vran.slices[slice].has_traffic)
            leave_empty(first, columns);
    }
}
