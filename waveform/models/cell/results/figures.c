#include "waveform/models/cell/results/figures.h"

#include "common/memory.h"

#include <math.h>

const char *const ws_cell_figures[WS_CELL_FIGURES] = {"spectral_efficiency",
                                                      "prb_use",
                                                      "bler",
                                                      "lowest_mcs_share",
                                                      "lowest_mcs_bler",
                                                      "residual_bler",
                                                      "transmissions_mean",
                                                      "handovers",
                                                      "ping_pongs",
                                                      "offered_bits",
                                                      "delivered_bits",
                                                      "dropped_bits",
                                                      "queued_bits",
                                                      "ftp_loss",
                                                      "video_loss",
                                                      "v2x_loss",
                                                      "iot_loss",
                                                      WS_VRAN_FIGURE_NAMES,
                                                      "cqi_accuracy",
                                                      "cqi_error"};

const char *const ws_cell_series_columns[WS_CELL_SERIES_COLUMNS] = {
    "time_s", "offered_mbps", "delivered_mbps", "dropped_mbps",      "prb_use",
    "bler",   "delay_ms",     "handovers",      WS_VRAN_SERIES_NAMES};

static void read_counters(const ws_cell_t *cells, size_t count, double *counts) {
    for (size_t i = 0; i < count; i++)
        counts[i] = (double)cells[i].count;
}

void ws_cell_report(const ws_params_t *params, const ws_cell_t *tally, double *figures) {
    const ws_cell_settings_t settings = ws_cell_settings(params);
    double counts[WS_CELL_COUNTERS], channels_hz = 0;
    read_counters(tally + WS_STANDARD_CELLS, WS_CELL_COUNTERS, counts);
    for (const ws_band_t *band = settings.bands; band < settings.bands + WS_BANDS; band++)
        channels_hz += band->rus * band->channel_hz;
    const double replicas = settings.is_geometry ? 0 : counts[WS_REPLICAS];
    const double slots = replicas * (settings.slots - settings.warmup_slots);
    const double blocks = counts[WS_FIRST_TRANSMISSIONS];
    *figures++ = ws_ratio(counts[WS_DELIVERED_BITS], slots * settings.slot_s * channels_hz);
    *figures++ = ws_ratio(counts[WS_USED_PRBS], slots * ws_prbs_of_all_rus(&settings));
    *figures++ = ws_ratio(counts[WS_FIRST_ERRORS], blocks);
    *figures++ = ws_ratio(counts[WS_LOWEST_MCS_BLOCKS], blocks);
    *figures++ = ws_ratio(counts[WS_LOWEST_MCS_ERRORS], counts[WS_LOWEST_MCS_BLOCKS]);
    *figures++ = ws_ratio(counts[WS_HARQ_FAILURES], blocks);
    *figures++ = ws_ratio(blocks + counts[WS_RETRANSMISSIONS], blocks);
    static const size_t PER_REPLICA[] = {WS_HANDOVERS,      WS_PING_PONGS,   WS_OFFERED_BITS,
                                         WS_DELIVERED_BITS, WS_DROPPED_BITS, WS_QUEUED_BITS};
    for (size_t i = 0; i < WS_COUNT_OF(PER_REPLICA); i++)
        *figures++ = ws_ratio(counts[PER_REPLICA[i]], replicas);
    for (size_t service = WS_SERVICE_FTP; service < WS_SERVICES; service++) {
        const double dropped = counts[WS_DROPPED_PACKETS + service];
        *figures++ = ws_ratio(dropped, dropped + counts[WS_DELIVERED_PACKETS + service]);
    }
    ws_vran_report(&settings, &(ws_period_counts_t){counts, replicas, slots}, figures);
    figures += WS_VRAN_FIGURES;
    double cqi[WS_CQI_FIELDS] = {0};
    if (settings.scores_cqi)
        read_counters(tally + ws_cell_offsets().of[WS_CQI_REPORTS], WS_CQI_FIELDS, cqi);
    *figures++ = ws_ratio(cqi[WS_CQI_HITS - WS_CQI_REPORTS], cqi[0]);
    *figures = ws_ratio(cqi[WS_CQI_ERROR_STEPS - WS_CQI_REPORTS], cqi[0]);
}

void ws_cell_report_series(const ws_params_t *params, size_t row, const ws_cell_t *cells,
                           uint64_t replicas, double *columns) {
    const ws_cell_settings_t settings = ws_cell_settings(params);
    double counts[WS_CELL_COUNTERS] = {0};
    read_counters(cells, WS_SERIES_COUNTERS, counts);
    if (ws_has_vran(&settings))
        read_counters(cells + WS_SERIES_COUNTERS, WS_CELL_COUNTERS - WS_VRAN_COUNTERS,
                      counts + WS_VRAN_COUNTERS);
    const double row_slots = (double)settings.windows_per_row * settings.window_slots;
    const double end_slot = fmin((double)(row + 1) * row_slots, settings.slots);
    const double slots = (double)replicas * (end_slot - (double)row * row_slots);
    *columns++ = end_slot / round(1 / settings.slot_s);
    for (size_t bits = WS_OFFERED_BITS; bits <= WS_DROPPED_BITS; bits++)
        *columns++ = ws_ratio(counts[bits], 1e6 * settings.slot_s * slots);
    *columns++ = ws_ratio(counts[WS_USED_PRBS], slots * ws_prbs_of_all_rus(&settings));
    *columns++ = ws_ratio(counts[WS_FIRST_ERRORS], counts[WS_FIRST_TRANSMISSIONS]);
    *columns++ = ws_ratio(1000 * counts[WS_DELAY_TICKS],
                          ws_ticks_per_s(&settings) * counts[WS_TIMED_PACKETS]);
    *columns++ = ws_ratio(counts[WS_HANDOVERS], (double)replicas);
    ws_vran_report_row(&settings, &(ws_period_counts_t){counts, (double)replicas, slots}, cells,
                       columns);
}
