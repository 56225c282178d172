// A station is one RU with its UEs and HARQ processes, while a block works on it. Between windows
// it is stored as a record of bytes. The structs that are stored have no padding, so equal states
// give equal bytes.
#pragma once

#include "waveform/models/cell/propagation/large_scale.h"
#include "waveform/models/cell/propagation/power_code.h"
#include "waveform/models/cell/radio/prb_kernels.h"
#include "waveform/models/cell/state/wake_kernels.h"

enum {
    WS_MAX_QUEUED_PACKETS = 256,
    WS_MAX_PACKET_BYTES = 10000000,
    WS_MAX_GRANTS = 16, // in a slot, for each slice
    WS_MAX_HARQ_PROCESSES = WS_SLICES * WS_MAX_GRANTS * WS_CELL_MAX_HARQ_DELAY_SLOTS,
    WS_RSRP_STEPS_PER_DB = 128,
    WS_LOS_BIT = 1 << 15,
    WS_LARGEST_OFFSET_DB = 20,
};

// The large-scale channel from one RU to a UE.
typedef struct {
    uint16_t ru;           // plus WS_LOS_BIT if the link has LOS fading
    ws_power_code_t power; // 0: there is no such link
} ws_link_t;

typedef struct {
    uint32_t origin_tick, bytes;
    float transport_ms; // from the application to the RU
} ws_packet_t;

// Returns whether a packet that was read from stored bytes has valid values.
static inline bool ws_packet_makes_sense(ws_packet_t packet) {
    return packet.bytes > 0 && packet.bytes <= WS_MAX_PACKET_BYTES && packet.transport_ms >= 0 &&
           packet.transport_ms <= 1e9F;
}

// What a UE has received in a period, for judging it by its slice's targets in a virtual RAN.
typedef union {
    struct {
        uint32_t ended_packets, missed_packets; // delivered or dropped; late or dropped
    };
    uint64_t delivered_bytes; // of a full buffer
} ws_score_t;

// The periods that are scored: the current row of the time series, and all time since the warm-up.
enum { WS_IN_ROW, WS_SINCE_WARMUP, WS_SCORE_PERIODS };

// An RSRP, in steps of 1 / WS_RSRP_STEPS_PER_DB dB.
typedef struct {
    int16_t measured, filtered;
} ws_rsrp_t;

// A neighbour that a UE measures for a handover.
typedef struct {
    uint16_t ru;       // or WS_NO_RU
    uint16_t a3_count; // measurements in a row at which it has met event A3
    ws_rsrp_t rsrp;
} ws_candidate_t;

// The fixed part of a stored UE. Its scores, packets and links follow it.
typedef struct {
    uint64_t delivered_bytes; // since the warm-up, like `busy_slots`
    uint32_t id, salt;
    uint32_t next_arrival_tick, arrivals;
    // The packet buffer is a sequence of bytes in three parts. The first `head_bytes` of the oldest
    // packet are delivered, the middle is in HARQ processes, and the last `unsent_bytes` wait.
    uint32_t head_bytes, unsent_bytes;
    uint32_t busy_slots, busy_since_slot;
    uint32_t served_slot, handover_slot; // the latest
    float offset_db;                     // of the outer loop
    float mean_bytes;                    // served bytes a slot, as the proportional-fair mean
    ws_rsrp_t rsrp;
    ws_candidate_t candidates[WS_CANDIDATES];
    uint16_t previous_ru; // or WS_NO_RU
    uint16_t packet_count;
    ws_power_code_t lumped_power; // of the interferers without a link, at full load
    uint16_t attempt;             // for ws_ue_traits
    uint8_t cqi, next_cqi;        // the report before the latest; the latest
    uint8_t motion, service;
} ws_ue_state_t;

_Static_assert(sizeof(ws_ue_state_t) == 96, "no padding");

// A UE's past reports, with a cqi_predictor. They are forgotten at a handover.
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
    uint32_t awaits_until_slot; // a packet leaves the transport network just before it, or 0
    uint16_t reported_ru;       // by event A3, or WS_NO_RU; it goes there at the end of the window
    bool is_leaving;
    uint32_t kept_index; // its index in the record, during ws_station_store
    bool is_waiting;     // in the station's list
} ws_ue_t;

// A HARQ process is one transport block, from its grant until it is delivered or given up. This is
// its fixed part.
typedef struct {
    uint32_t ue; // its index in the station
    uint32_t bytes;
    uint32_t held_bytes; // of later blocks that have arrived, and wait for this one
    uint32_t first_slot, due_slot;
    uint16_t prbs, due_prbs; // of the first transmission; of the next, which may be fewer
    uint16_t mcs, transmissions;
} ws_ue_harq_state_t;

_Static_assert(sizeof(ws_ue_harq_state_t) == 28, "no padding");

typedef struct {
    ws_ue_harq_state_t state;
    float sinr[WS_CELL_MAX_PRBS + WS_PRB_PADDING]; // summed over its transmissions
} ws_ue_harq_t;

typedef struct {
    uint32_t ru, band_prbs, link_count;
    size_t score_bytes;       // that are stored with a UE
    size_t history_bytes;     // that are stored with a UE that stays
    ws_buffer_t agent_state;  // what the predictor has learnt at this RU
    uint64_t delivered_bytes; // since the warm-up

    ws_ue_t *ues;
    uint32_t *wake_slots; // for each UE, the next slot with a report, measurement or packet
    uint32_t *waiting;    // the UEs that may have unsent bytes, in any order
    size_t ue_count, ue_capacity, waiting_count;

    // The active processes come first, in the order in which they are due. The rest are spare.
    ws_ue_harq_t *processes[WS_MAX_HARQ_PROCESSES];
    size_t process_count;
    ws_ue_harq_t pool[WS_MAX_HARQ_PROCESSES];
} ws_station_t;

// Creates an empty station.
ws_station_t *ws_station_new(const ws_cell_settings_t *settings);

// Frees a station, which may be NULL.
void ws_station_destroy(ws_station_t *station);

// Loads the RU `ru` from the record that ws_station_store wrote before `slot`. An empty record is
// an RU without UEs. Returns false if the record is damaged.
bool ws_station_load(ws_station_t *station, const ws_cell_settings_t *settings,
                     const ws_cell_layout_t *layout, uint32_t ru, uint32_t slot,
                     ws_reader_t record);

// Adds a UE that ws_ue_store wrote, and returns it. Returns NULL if the bytes are damaged.
ws_ue_t *ws_station_admit(ws_station_t *station, const ws_cell_settings_t *settings, uint32_t slot,
                          ws_reader_t *from);

// Appends the station's record. It leaves out the UEs that are leaving, which must have no HARQ
// processes.
void ws_station_store(ws_station_t *station, ws_buffer_t *to);

// Appends a UE with its scores and packets, but without its links.
void ws_ue_store(const ws_ue_t *ue, size_t score_bytes, ws_buffer_t *to);

// Returns the size of the scores that are stored with each UE, which is 0 without a virtual RAN.
static inline size_t ws_score_bytes(const ws_cell_settings_t *settings) {
    return ws_has_vran(settings) ? WS_SCORE_PERIODS * sizeof(ws_score_t) : 0;
}

// Makes room for `count` packets in a UE's packet buffer.
void ws_ue_reserve_packets(ws_ue_t *ue, size_t count);

// Returns the bytes in a UE's packet buffer that are not delivered yet.
uint32_t ws_ue_queued_bytes(const ws_ue_t *ue);

// Puts a UE on the scheduler's waiting list, unless it is there already.
static inline void ws_station_mark_waiting(ws_station_t *station, ws_ue_t *ue) {
    if (!ue->is_waiting)
        station->waiting[station->waiting_count++] = (uint32_t)(ue - station->ues);
    ue->is_waiting = true;
}
