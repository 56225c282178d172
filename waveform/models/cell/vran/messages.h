// The messages between an RU and the exchange in a virtual RAN. The structs have no padding.
//
// An RU's output ends with a ws_ru_report_t, then each slice's used PRBs in each slot, in 16 bits,
// and then a ws_offer_t for each packet of the next window. The PRBs at index 0 are those of the
// next window's first slot, which is scheduled already.
//
// An RU's input ends with a ws_ru_orders_t, then for each tight stage the other RUs' PRBs in each
// slot, as floats, and then a ws_notice_t for each packet that leaves the transport network in the
// window. A stage is tight if it cannot take the radio signals of a full load.
#pragma once

#include "waveform/models/cell/settings/slices.h"

// What an RU has measured for one slice in a window.
typedef struct {
    uint64_t delivered_bytes, queued_bytes;
    uint32_t wanted_prbs;                   // if it had the whole band, summed over the slots
    uint32_t ended_packets, missed_packets; // delivered or dropped; late or dropped
    uint32_t full_buffer_ues;               // that are active at the window's end
} ws_flow_report_t;

typedef struct {
    ws_flow_report_t flows[WS_SLICES];
    uint32_t stream_bytes;   // that the RU's full buffers have sent
    uint32_t is_stream_held; // the allowance or a move of their vCU has limited them
} ws_ru_report_t;

// A packet that an application will send.
typedef struct {
    uint32_t ue, tick;
    uint32_t bytes : 24, service : 8;
} ws_offer_t;

// What the controller has set for one slice at an RU.
typedef struct {
    uint32_t ready_slot; // from which its vDU works again after a move
    uint16_t quota_prbs;
    ws_placement_t placement;
} ws_flow_orders_t;

typedef struct {
    ws_flow_orders_t flows[WS_SLICES];
    uint32_t stream_bytes;      // that the full buffers may draw in the window
    uint32_t stream_ready_slot; // from which their vCU works again after a move
    uint32_t tight_stages;      // a ws_stages_t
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
