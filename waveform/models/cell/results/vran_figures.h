// The columns that a virtual RAN adds to the export and to the time series. They are empty without
// one, and for a slice without traffic.
#pragma once

#include "waveform/models/cell/results/tally.h"

enum { WS_VRAN_FIGURES = 14 + WS_SLICES * 12, WS_VRAN_SERIES_COLUMNS = 14 + WS_SLICES * 22 };

#define WS_NETWORK_NAMES                                                                           \
    "met_share", "moves", "fronthaul_mbps", "lost_prb_share", "central_server_use",                \
        "central_server_use_max", "local_link_use", "local_link_use_max", "local_server_use",      \
        "local_server_use_max", "site_link_use", "site_link_use_max", "site_server_use",           \
        "site_server_use_max"
#define WS_SLICE_RATES(slice)                                                                      \
    slice "_offered_mbps", slice "_throughput_mbps", slice "_loss", slice "_transport_loss",       \
        slice "_on_time_share", slice "_met_share", slice "_prb_use", slice "_prb_share"
#define WS_SLICE_TOTALS(slice)                                                                     \
    WS_SLICE_RATES(slice), slice "_offered_packets", slice "_delivered_packets",                   \
        slice "_dropped_packets", slice "_queued_packets"
#define WS_ROW_SUMMARIES(text) text "_mean", text "_p50", text "_p95"
#define WS_SLICE_ROW(slice)                                                                        \
    WS_SLICE_RATES(slice), WS_ROW_SUMMARIES(slice "_delay_ms"),                                    \
        WS_ROW_SUMMARIES(slice "_transport_ms"), WS_ROW_SUMMARIES(slice "_radio_ms"),              \
        slice "_moves", slice "_central_vcus", slice "_local_vcus", slice "_central_vdus",         \
        slice "_local_vdus"

#define WS_VRAN_FIGURE_NAMES WS_NETWORK_NAMES, WS_FOR_SLICES(WS_SLICE_TOTALS)
#define WS_VRAN_SERIES_NAMES WS_NETWORK_NAMES, WS_FOR_SLICES(WS_SLICE_ROW)

// The counts over the whole measured time, or over one row of the time series.
typedef struct {
    const double *counts; // the fields up to WS_CELL_COUNTERS
    double replicas;
    double slots; // of all replicas together
} ws_period_counts_t;

// Writes the WS_VRAN_FIGURES values of the export.
void ws_vran_report(const ws_cell_settings_t *settings, const ws_period_counts_t *period,
                    double *figures);

// Writes the WS_VRAN_SERIES_COLUMNS values of a row of the time series, whose tally cells are
// `row`.
void ws_vran_report_row(const ws_cell_settings_t *settings, const ws_period_counts_t *period,
                        const ws_cell_t *row, double *columns);
