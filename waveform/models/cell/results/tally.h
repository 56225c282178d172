// The tally of model `cell`: its counters and histograms, the rows of its time series, and how a
// window adds to them.
#pragma once

#include "waveform/models/cell/settings/settings.h"

// What a virtual RAN counts for each slice.
enum {
    WS_SLICE_OFFERED_BITS,
    WS_SLICE_DELIVERED_BITS,
    WS_SLICE_OFFERED_PACKETS,
    WS_SLICE_DELIVERED_PACKETS,
    WS_SLICE_TRANSPORT_DROPS,
    WS_SLICE_RADIO_DROPS,
    WS_SLICE_QUEUED_PACKETS,
    WS_SLICE_ON_TIME_PACKETS, // full buffers count as neither on time nor late
    WS_SLICE_LATE_PACKETS,
    WS_SLICE_JUDGED_UES,
    WS_SLICE_SATISFIED_UES, // of the judged UEs, those that met their target
    WS_SLICE_USED_PRBS,
    WS_SLICE_QUOTA_PRBS,
    WS_SLICE_FRONTHAUL_PRBS, // used PRBs that crossed a fronthaul link
    WS_SLICE_LOST_PRBS,
    WS_SLICE_MOVES,
    WS_SLICE_VCU_SLOTS, // summed over the RUs: in the central office, and in a local one
    WS_SLICE_VDU_SLOTS = WS_SLICE_VCU_SLOTS + WS_TIER_SITE,
    WS_SLICE_COUNTERS = WS_SLICE_VDU_SLOTS + WS_TIER_SITE
};

// The parts of a packet's delay that a slice has histograms of.
enum { WS_END_TO_END, WS_IN_TRANSPORT, WS_IN_RADIO, WS_DELAY_PARTS };

// The count that stands for a link or server that is fully used.
#define WS_FULL_USE 1e9

// The indices of ws_cell_fields.
enum {
    WS_OFFERED_BITS,
    WS_DELIVERED_BITS,
    WS_DROPPED_BITS,
    WS_USED_PRBS,
    WS_FIRST_TRANSMISSIONS,
    WS_FIRST_ERRORS,
    WS_HANDOVERS,
    WS_TIMED_PACKETS, // delivered, of the services that have a delay
    WS_DELAY_TICKS,
    WS_SERIES_COUNTERS,

    WS_QUEUED_BITS = WS_SERIES_COUNTERS,
    WS_RETRANSMISSIONS,
    WS_HARQ_FAILURES,
    WS_LOWEST_MCS_BLOCKS, // of the first transmissions
    WS_LOWEST_MCS_ERRORS,
    WS_PING_PONGS,
    WS_REPLICAS,
    WS_DELIVERED_PACKETS, // for each service
    WS_DROPPED_PACKETS = WS_DELIVERED_PACKETS + WS_SERVICES,
    WS_VRAN_COUNTERS = WS_DROPPED_PACKETS + WS_SERVICES, // slice by slice
    // For each stage, as parts of WS_FULL_USE: of all its resources together, and of the busiest.
    WS_STAGE_USE = WS_VRAN_COUNTERS + WS_SLICES * WS_SLICE_COUNTERS,
    WS_STAGE_USE_MAX = WS_STAGE_USE + WS_STAGES,
    WS_CELL_COUNTERS = WS_STAGE_USE_MAX + WS_STAGES,

    WS_COUPLING_GAIN_DB = WS_CELL_COUNTERS,
    WS_SINR_DB,
    WS_SIR_DB,
    WS_CELL_THROUGHPUT_MBPS,
    WS_UE_THROUGHPUT_MBPS,
    WS_FILE_THROUGHPUT_MBPS,
    WS_DELAY_MS, // of all packets; then of each service from FTP on
    WS_SLICE_DELAY_MS = WS_DELAY_MS + WS_SERVICES, // slice by slice, its parts
    WS_CELL_FIELDS = WS_SLICE_DELAY_MS + WS_SLICES * WS_DELAY_PARTS,

    // Only with a cqi_predictor: reports, those that equal the CQI in use, and the summed
    // difference.
    WS_CQI_REPORTS = WS_CELL_FIELDS,
    WS_CQI_HITS,
    WS_CQI_ERROR_STEPS,
    WS_ALL_CELL_FIELDS,
    WS_CQI_FIELDS = WS_ALL_CELL_FIELDS - WS_CELL_FIELDS
};

// Returns the field of a slice's counter, such as WS_SLICE_MOVES.
static inline size_t ws_slice_counter(size_t slice, size_t counter) {
    return WS_VRAN_COUNTERS + slice * WS_SLICE_COUNTERS + counter;
}

// Counts a packet that an application has sent, in the total and in its slice.
static inline void ws_count_offer(const ws_cell_settings_t *settings, uint64_t *counts,
                                  size_t service, uint32_t bytes) {
    counts[WS_OFFERED_BITS] += 8 * (uint64_t)bytes;
    if (!ws_has_vran(settings))
        return;
    counts += ws_slice_counter(settings->slice_of[service], 0);
    counts[WS_SLICE_OFFERED_BITS] += 8 * (uint64_t)bytes;
    counts[WS_SLICE_OFFERED_PACKETS]++;
}

// A row of the time series has the counters up to WS_SERIES_COUNTERS. In a virtual RAN it goes on
// with those from WS_VRAN_COUNTERS on, and then the slices' delays, each as ws_row_delay_field.
enum {
    WS_ROW_DELAY_BINS = 72,
    WS_ROW_DELAYS = WS_SERIES_COUNTERS + WS_CELL_COUNTERS - WS_VRAN_COUNTERS,
    WS_VRAN_ROW_CELLS = WS_ROW_DELAYS + WS_SLICES * WS_DELAY_PARTS * (1 + WS_ROW_DELAY_BINS)
};

extern const ws_field_t ws_row_delay_field;

// Returns the number of tally cells in a row of the time series.
static inline size_t ws_cell_row_cells(const ws_cell_settings_t *settings) {
    return ws_has_vran(settings) ? WS_VRAN_ROW_CELLS : WS_SERIES_COUNTERS;
}

// Returns the index within a row of a counter from WS_VRAN_COUNTERS on.
static inline size_t ws_row_counter(size_t vran_counter) {
    return WS_SERIES_COUNTERS + vran_counter - WS_VRAN_COUNTERS;
}

// Returns the index within a row at which the histogram of a part of a slice's delay starts.
static inline size_t ws_row_delay(size_t slice, size_t part) {
    return WS_ROW_DELAYS + (slice * WS_DELAY_PARTS + part) * (1 + WS_ROW_DELAY_BINS);
}

extern const ws_field_t ws_cell_fields[WS_ALL_CELL_FIELDS];

// The offset of each field in a tally. The time series follows the last field that the point has.
typedef struct {
    size_t of[WS_ALL_CELL_FIELDS + 1];
} ws_cell_offsets_t;

// Returns the offsets of all fields.
ws_cell_offsets_t ws_cell_offsets(void);

// What a block or an exchange has counted in a window: of[false] in the warm-up, and of[true] after
// it.
typedef struct {
    uint64_t of[2][WS_CELL_COUNTERS];
} ws_window_counts_t;

// Where a window's results go: the replica's tally, and the window's row of the time series.
typedef struct {
    const ws_cell_offsets_t *offsets;
    ws_cell_t *tally, *row;
    bool has_vran;
} ws_recorder_t;

// Returns the recorder for a window of the replica that has this tally.
ws_recorder_t ws_recorder_of(const ws_cell_settings_t *settings, const ws_cell_offsets_t *offsets,
                             ws_cell_t *tally, uint64_t window);

// Adds a window's counts to its row, and those after the warm-up to the totals too.
void ws_recorder_add(const ws_recorder_t *recorder, const ws_window_counts_t *counts);

// Adds to a counter's total, but not to the time series.
static inline void ws_recorder_add_to_total(const ws_recorder_t *recorder, size_t counter,
                                            uint64_t count) {
    recorder->tally[recorder->offsets->of[counter]].count += count;
}

// Returns part / whole, or NaN, which exports as an empty field, if the whole is 0.
static inline double ws_ratio(double part, double whole) {
    return whole > 0 ? part / whole : NAN;
}
