#include "waveform/models/cell/results/tally.h"

#define COUNTER(text)                                                                              \
    { .name = (text), .type = WS_FIELD_COUNTER }
#define PER_SERVICE(text)                                                                          \
    COUNTER("full_buffer_" text), COUNTER("ftp_" text), COUNTER("video_" text),                    \
        COUNTER("v2x_" text), COUNTER("iot_" text)
#define DECIBELS(text, from, to, per_db)                                                           \
    {                                                                                              \
        .name = (text), .type = WS_FIELD_HISTOGRAM, .bins = (size_t)((to) - (from)) * (per_db),    \
        .low = (from), .high = (to), .sum_unit = 0x1p-12                                           \
    }
#define OCTAVES(text, from, octaves, per_octave)                                                   \
    {                                                                                              \
        .name = (text), .type = WS_FIELD_HISTOGRAM, .bins = (size_t)(octaves) * (per_octave),      \
        .low = (from), .high = (from) * (1 << (octaves)), .has_octaves = true,                     \
        .sum_unit = (from) / 1024                                                                  \
    }
#define THROUGHPUT(text) OCTAVES(text, 0x1p-10, 23, 16)
#define DELAY(text) OCTAVES(text, 0x1p-4, 22, 16)
#define SLICE_DELAY(text) OCTAVES(text, 0x1p-10, 28, 16)
#define SLICE_DELAYS(slice)                                                                        \
    SLICE_DELAY(slice "_delay_ms"), SLICE_DELAY(slice "_transport_ms"),                            \
        SLICE_DELAY(slice "_radio_ms")
#define SLICE_COUNTERS(slice)                                                                      \
    COUNTER(slice "_offered_bits"), COUNTER(slice "_delivered_bits"),                              \
        COUNTER(slice "_offered_packets"), COUNTER(slice "_delivered_packets"),                    \
        COUNTER(slice "_transport_drops"), COUNTER(slice "_radio_drops"),                          \
        COUNTER(slice "_queued_packets"), COUNTER(slice "_on_time_packets"),                       \
        COUNTER(slice "_late_packets"), COUNTER(slice "_judged_ues"),                              \
        COUNTER(slice "_content_ues"), COUNTER(slice "_used_prbs"), COUNTER(slice "_quota_prbs"),  \
        COUNTER(slice "_fronthaul_prbs"), COUNTER(slice "_lost_prbs"), COUNTER(slice "_moves"),    \
        COUNTER(slice "_central_vcu_slots"), COUNTER(slice "_local_vcu_slots"),                    \
        COUNTER(slice "_central_vdu_slots"), COUNTER(slice "_local_vdu_slots")
#define PER_STAGE(text)                                                                            \
    COUNTER("central_server" text), COUNTER("local_link" text), COUNTER("local_server" text),      \
        COUNTER("site_link" text), COUNTER("site_server" text)

const ws_field_t ws_row_delay_field = OCTAVES("delay_ms", 0x1p-6, WS_ROW_DELAY_BINS / 4, 4);

const ws_field_t ws_cell_fields[WS_ALL_CELL_FIELDS] = {COUNTER("offered_bits"),
                                                       COUNTER("delivered_bits"),
                                                       COUNTER("dropped_bits"),
                                                       COUNTER("used_prbs"),
                                                       COUNTER("first_transmissions"),
                                                       COUNTER("first_errors"),
                                                       COUNTER("handovers"),
                                                       COUNTER("timed_packets"),
                                                       COUNTER("delay_ticks"),
                                                       COUNTER("queued_bits"),
                                                       COUNTER("retransmissions"),
                                                       COUNTER("harq_failures"),
                                                       COUNTER("lowest_mcs_blocks"),
                                                       COUNTER("lowest_mcs_errors"),
                                                       COUNTER("ping_pongs"),
                                                       COUNTER("replicas"),
                                                       PER_SERVICE("delivered_packets"),
                                                       PER_SERVICE("dropped_packets"),
                                                       WS_FOR_SLICES(SLICE_COUNTERS),
                                                       PER_STAGE("_use"),
                                                       PER_STAGE("_use_max"),
                                                       DECIBELS("coupling_gain_db", -260, -20, 2),
                                                       DECIBELS("sinr_db", -110, 100, 2),
                                                       DECIBELS("sir_db", -30, 100, 4),
                                                       THROUGHPUT("cell_throughput_mbps"),
                                                       THROUGHPUT("ue_throughput_mbps"),
                                                       THROUGHPUT("file_throughput_mbps"),
                                                       DELAY("delay_ms"),
                                                       DELAY("ftp_delay_ms"),
                                                       DELAY("video_delay_ms"),
                                                       DELAY("v2x_delay_ms"),
                                                       DELAY("iot_delay_ms"),
                                                       WS_FOR_SLICES(SLICE_DELAYS),
                                                       COUNTER("cqi_reports"),
                                                       COUNTER("cqi_hits"),
                                                       COUNTER("cqi_error_steps")};

ws_cell_offsets_t ws_cell_offsets(void) {
    const ws_layout_t layout = {.fields = ws_cell_fields, .field_count = WS_ALL_CELL_FIELDS};
    ws_cell_offsets_t offsets;
    for (size_t field = 0; field <= WS_ALL_CELL_FIELDS; field++)
        offsets.of[field] = ws_layout_offset(&layout, field);
    return offsets;
}

ws_recorder_t ws_recorder_of(const ws_cell_settings_t *settings, const ws_cell_offsets_t *offsets,
                             ws_cell_t *tally, uint64_t window) {
    const size_t row = window / settings->windows_per_row;
    const size_t series = offsets->of[settings->scores_cqi ? WS_ALL_CELL_FIELDS : WS_CELL_FIELDS];
    return (ws_recorder_t){offsets, tally, tally + series + row * ws_cell_row_cells(settings),
                           ws_has_vran(settings)};
}

// In the standard cells a frame is a packet, and a frame error is a dropped one.
void ws_recorder_add(const ws_recorder_t *recorder, const ws_window_counts_t *counts) {
    const uint64_t *warm = counts->of[false], *measured = counts->of[true];
    for (size_t i = 0; i < WS_CELL_COUNTERS; i++)
        ws_recorder_add_to_total(recorder, i, measured[i]);
    for (size_t i = 0; i < WS_SERIES_COUNTERS; i++)
        recorder->row[i].count += warm[i] + measured[i];
    for (size_t i = WS_VRAN_COUNTERS; recorder->has_vran && i < WS_CELL_COUNTERS; i++)
        recorder->row[ws_row_counter(i)].count += warm[i] + measured[i];
    ws_cell_t *tally = recorder->tally;
    for (size_t service = 0; service < WS_SERVICES; service++) {
        const uint64_t dropped = measured[WS_DROPPED_PACKETS + service];
        tally[WS_FRAMES].count += measured[WS_DELIVERED_PACKETS + service] + dropped;
        tally[WS_FRAME_ERRORS].count += dropped;
    }
    tally[WS_BITS].count += measured[WS_DELIVERED_BITS] + measured[WS_DROPPED_BITS];
    tally[WS_BIT_ERRORS].count += measured[WS_DROPPED_BITS];
}
