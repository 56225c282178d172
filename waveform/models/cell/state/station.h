// One RU with its UEs, while a block works on it, and the bytes in which it travels between
// windows. The structs that travel have no padding, so equal states are equal bytes.
#pragma once

#include "waveform/models/cell/propagation/large_scale.h"
#include "waveform/models/cell/radio/prb_kernels.h"

enum {
    WS_MAX_QUEUED_PACKETS = 256,
    WS_MAX_PACKET_BYTES = 10000000,
    WS_MAX_GRANTS = 16, // in a slot, for each slice
    WS_MAX_HARQ_PROCESSES = WS_SLICES * WS_MAX_GRANTS * WS_CELL_MAX_HARQ_DELAY_SLOTS,
    WS_RSRP_STEPS_PER_DB = 128,
    WS_LOS_BIT = 1 << 15,
    WS_LARGEST_OFFSET_DB = 20,
};

typedef struct {
    uint16_t ru;           // with WS_LOS_BIT
    ws_power_code_t power; // 0: there is no such link
} ws_link_t;

typedef struct {
    uint32_t origin_tick, bytes;
    float transport_ms; // from the application to the RU
} ws_packet_t;

static inline bool ws_packet_makes_sense(ws_packet_t packet) {
    return packet.bytes > 0 && packet.bytes <= WS_MAX_PACKET_BYTES && packet.transport_ms >= 0 &&
           packet.transport_ms <= 1e9F;
}

// How a UE has fared over a span of time, in a virtual RAN.
typedef union {
    struct {
        uint32_t ended_packets, missed_packets; // delivered or dropped; late or dropped
    };
    uint64_t delivered_bytes; // of a full buffer
} ws_score_t;

enum { WS_IN_ROW, WS_SINCE_WARMUP, WS_SCORE_PERIODS };

// An RSRP in WS_RSRP_STEPS_PER_DB.
typedef struct {
    int16_t measured, filtered;
} ws_rsrp_t;

typedef struct {
    uint16_t ru;       // or WS_NO_RU
    uint16_t a3_count; // measurements in a row at which it has met event A3
    ws_rsrp_t rsrp;
} ws_candidate_t;

// The part of a UE that travels, before its scores, packets and links.
typedef struct {
    uint64_t delivered_bytes; // since the warm-up, like `busy_slots`
    uint32_t id, salt;
    uint32_t next_arrival_tick, arrivals;
    // The queue is a stream of bytes. Its head has arrived in part, its middle is in transfers, and
    // its tail is unsent.
    uint32_t head_bytes, unsent_bytes;
    uint32_t busy_slots, busy_since_slot;
    uint32_t served_slot, handover_slot; // the latest
    float offset_db;                     // of the outer loop
    float mean_bytes;                    // for each slot in which it waited
    ws_rsrp_t rsrp;
    ws_candidate_t candidates[WS_CANDIDATES];
    uint16_t previous_ru; // or WS_NO_RU
    uint16_t packet_count;
    ws_power_code_t lumped_power; // at full load
    uint16_t attempt;             // of its profile
    uint8_t cqi, next_cqi;        // the latest report, which may still be on its way
    uint8_t motion, service;
} ws_ue_state_t;

_Static_assert(sizeof(ws_ue_state_t) == 96, "no padding");

// With a cqi_predictor. It stays behind at a handover.
typedef struct {
    uint32_t reports; // since the UE came to the RU
    uint8_t cqis[];   // the latest `cqi_history`, oldest first
} ws_cqi_history_t;

typedef struct {
    ws_ue_state_t state;
    ws_score_t scores[WS_SCORE_PERIODS];
    ws_cqi_history_t *history;
    ws_link_t *links; // the serving RU, and then the strongest interferers
    ws_packet_t *packets;
    size_t packet_capacity;
    uint32_t next_report_slot, next_measurement_slot;
    uint16_t reported_ru; // by event A3, or WS_NO_RU; it goes there at the end of the window
    bool is_leaving;
    uint32_t kept_index; // while it is stored
    bool is_waiting;     // in the station's list
} ws_ue_t;

// A transport block under way: the part that travels.
typedef struct {
    uint32_t ue; // its index
    uint32_t bytes;
    uint32_t held_bytes; // later ones that have arrived, and wait for this one
    uint32_t first_slot, due_slot;
    uint16_t prbs, due_prbs; // a retransmission may have to do with fewer
    uint16_t mcs, transmissions;
} ws_harq_process_state_t;

_Static_assert(sizeof(ws_harq_process_state_t) == 28, "no padding");

typedef struct {
    ws_harq_process_state_t state;
    float sinr[WS_CELL_MAX_PRBS + WS_PRB_PADDING]; // summed over its transmissions
} ws_harq_process_t;

typedef struct {
    uint32_t ru, band_prbs, link_count;
    size_t score_bytes;       // that travel with a UE
    size_t history_bytes;     // likewise, within the record
    ws_buffer_t agent_state;  // what the predictor has learnt at this RU
    uint64_t delivered_bytes; // since the warm-up

    ws_ue_t *ues;
    uint32_t *wake_slots; // for each UE, the next in which it has something to do
    uint32_t *waiting;    // the UEs that may have unsent bytes, in any order
    size_t ue_count, ue_capacity, waiting_count;

    // Those under way come first, in the order in which they are due. The rest are spare.
    ws_harq_process_t *processes[WS_MAX_HARQ_PROCESSES];
    size_t process_count;
    ws_harq_process_t pool[WS_MAX_HARQ_PROCESSES];
} ws_station_t;

ws_station_t *ws_station_new(const ws_cell_settings_t *settings);
void ws_station_destroy(ws_station_t *station);

// Makes it the given RU, as ws_station_store left it before `slot`; an empty record is an RU
// without UEs. Fails if the bytes make no sense.
bool ws_station_load(ws_station_t *station, const ws_cell_settings_t *settings,
                     const ws_cell_layout_t *layout, uint32_t ru, uint32_t slot,
                     ws_reader_t record);

// Adds a UE that was written by ws_ue_store. Returns NULL if the bytes make no sense.
ws_ue_t *ws_station_admit(ws_station_t *station, const ws_cell_settings_t *settings, uint32_t slot,
                          ws_reader_t *from);

// Leaves out the UEs that are leaving, which must have no transfers.
void ws_station_store(ws_station_t *station, ws_buffer_t *to);

// Without its links.
void ws_ue_store(const ws_ue_t *ue, size_t score_bytes, ws_buffer_t *to);

static inline size_t ws_score_bytes(const ws_cell_settings_t *settings) {
    return ws_has_vran(settings) ? WS_SCORE_PERIODS * sizeof(ws_score_t) : 0;
}

void ws_ue_reserve_packets(ws_ue_t *ue, size_t count);
uint32_t ws_ue_queued_bytes(const ws_ue_t *ue); // in all three parts of the stream

static inline void ws_station_mark_waiting(ws_station_t *station, ws_ue_t *ue) {
    if (!ue->is_waiting)
        station->waiting[station->waiting_count++] = (uint32_t)(ue - station->ues);
    ue->is_waiting = true;
}
