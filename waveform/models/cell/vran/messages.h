// What an RU and the exchange tell each other in a virtual RAN. The structs have no padding.
#pragma once

#include "waveform/models/cell/settings/slices.h"

// An RU's output ends with a ws_ru_report_t; for each slice, its PRBs in each slot, in 16 bits; and
// the next window's ws_offer_t. The slots are the later ones of this window and, in place of its
// first, the first of the next.
typedef struct {
    uint64_t delivered_bytes, queued_bytes;
    uint32_t wanted_prbs;                   // if it had the whole band, summed over the slots
    uint32_t ended_packets, missed_packets; // delivered or dropped; late or dropped
    uint32_t full_buffer_ues;               // that are active at the window's end
} ws_flow_report_t;

typedef struct {
    ws_flow_report_t flows[WS_SLICES];
    uint32_t stream_bytes;   // that the full buffers have drawn
    uint32_t is_stream_held; // by its allowance or by a move
} ws_ru_report_t;

// A packet that an application will send.
typedef struct {
    uint32_t ue, tick;
    uint32_t bytes : 24, service : 8;
} ws_offer_t;

// An RU's input ends with a ws_ru_orders_t; for each tight stage, the other RUs' PRBs there in each
// slot, as floats; and the window's ws_notice_t.
typedef struct {
    uint32_t ready_slot; // of its vDU, after a move
    uint16_t quota_prbs;
    ws_placement_t placement;
} ws_flow_orders_t;

typedef struct {
    ws_flow_orders_t flows[WS_SLICES];
    uint32_t stream_bytes;      // that the full buffers may draw in the window
    uint32_t stream_ready_slot; // of their vCU, after a move
    uint32_t tight_stages;      // those that cannot take the radio signals of a full load
    float capacity_prbs[WS_STAGES];
} ws_ru_orders_t;

typedef enum {
    WS_ARRIVED,
    WS_LOST,
    WS_STRANDED, // still under way at the end of the replica
    WS_FATES
} ws_fate_t;

// How a packet has left the transport network.
typedef struct {
    uint32_t ue, origin_tick, bytes;
    float transport_ms;
    uint16_t age; // the slot, counted from the window's first
    uint16_t fate;
} ws_notice_t;

_Static_assert(sizeof(ws_ru_report_t) == 104 && sizeof(ws_offer_t) == 12 &&
                   sizeof(ws_ru_orders_t) == 56 && sizeof(ws_notice_t) == 20,
               "no padding");
