// The messages between coordinator and workers; docs/architecture.md describes their use. Each is
// one ZeroMQ frame: a row of MessagePack integers and byte strings that starts with the protocol
// version and the type.
#pragma once

#include "common/error.h"

#include <czmq.h>
#include <stdint.h>

enum {
    WS_PROTOCOL_VERSION = 1,
    WS_MAX_MESSAGE_BYTES = 4 << 20,
    WS_MAX_THREADS = 1024,
    WS_MAX_LEASE_BLOCKS = 1024,
    WS_LEASES_PER_THREAD = 2, // one running and one in reserve
    WS_HEARTBEAT_MS = 1000,
};

typedef enum {
    // From a worker.
    WS_HELLO,     // worker_id, threads
    WS_HEARTBEAT, // data: the ids of the leases it holds
    WS_RESULT,    // lease_id, first_block, compute_us, data: the tallies of consecutive blocks
    WS_FAILURE,   // lease_id, text: why the model cannot go on
    // From the coordinator.
    WS_LEASE,   // lease_id, first_block, seed, model, text: settings, identity, data: the entries
    WS_RECALL,  // lease_id
    WS_REJOIN,  // the worker is not known here: it drops its leases and says hello again
    WS_REFUSAL, // text
    WS_MESSAGE_TYPES
} ws_message_type_t;

typedef struct {
    const void *bytes; // at any alignment
    size_t length;
} ws_bytes_t;

// Only the fields that the type lists are sent.
typedef struct {
    ws_message_type_t type;
    uint64_t worker_id, threads, lease_id, first_block, compute_us, seed;
    ws_bytes_t model, text, identity, data;
} ws_message_t;

static inline ws_bytes_t ws_bytes_of_text(const char *text) {
    return (ws_bytes_t){text, strlen(text)};
}

zframe_t *ws_message_encode(const ws_message_t *message);

typedef enum { WS_DECODED, WS_MALFORMED, WS_OTHER_VERSION } ws_decoding_t;

// Checks the shape and each field's size or range. The message points into `bytes`.
ws_decoding_t ws_message_decode(const void *bytes, size_t length, ws_message_t *message);

// Call before the first socket: keeps czmq away from the signals and from standard output.
void ws_wire_init(void);
