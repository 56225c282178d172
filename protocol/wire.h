// The messages of a farm, and their encoding; docs/protocol.md describes their use. A message is
// one ZeroMQ frame: a row of MessagePack integers and byte strings, which starts with the protocol
// version and the message's type.
//
// The protocol grows without a new version. The fixed fields of a type never change, but tagged
// ones may follow them, and a reader skips the tags and drops the types that it does not know. To
// add a field, put it in ws_message_t and give it a new tag in wire.c. A new type goes at the end.
#pragma once

#include "common/error.h"

#include <czmq.h>
#include <stdint.h>

enum {
    WS_PROTOCOL_VERSION = 6,
    // Version 0.1.0 speaks this one, which has no tagged fields and ends with WS_DECLINE. A message
    // that needs no more is sent under this number.
    WS_OLDEST_PROTOCOL_VERSION = 5,
    WS_MAX_REMARK_BYTES = 255,
    WS_MAX_MESSAGE_BYTES = 4 << 20,
    WS_MAX_PAGE_BYTES = 1 << 20,
    WS_MAX_PART_BYTES = 1 << 20,
    WS_SHARED_SEGMENTS = 16,
    WS_MAX_SUBMISSION_BYTES = 4000000,
    WS_MAX_NAME_BYTES = 63,
    WS_MAX_THREADS = 1024,
    WS_MAX_LEASE_BLOCKS = 1024,
    WS_LEASES_PER_THREAD = 2, // one running and one in reserve
    WS_MAX_HELD_LEASES = (WS_LEASES_PER_THREAD + 1) * WS_MAX_THREADS,
    WS_HEARTBEAT_MS = 1000,
    // A worker, a lease or a coordinator that is not heard of for this long is given up.
    WS_SILENCE_MS = 10000,
};

// Each comment names the fields that the type carries. The protocol carries the numbers of all
// enums in this file, so their order must not change.
typedef enum {
    // From a worker.
    // worker_id, threads, is_resting, shared_states, name, text (its models' answers); tagged:
    // program_version, platform, system, rest_reason, note
    WS_HELLO,
    WS_HEARTBEAT, // is_resting, data (the ids of the leases that it holds); tagged: rest_reason,
                  // note
    WS_RESULT,    // lease_id, first_block, compute_us, data (the tallies of consecutive blocks)
    WS_FAILURE,   // lease_id, first_block, text (why that block fails), is_lacking (an import or a
                  // key)
    WS_CRASH,     // no fields: a compute thread has had a fatal signal

    // To a worker.
    // lease_id, first_block, seed, name (the model), text (the settings), identity, data (the table
    // entries), files (their hashes), has_code, probe_seed, probe (its settings), answer (its hash)
    WS_LEASE,
    WS_RECALL, // lease_id
    WS_REJOIN, // no fields: the worker is unknown, so it must drop its leases and say hello again
    WS_PULSE, // the worker is in the farm, and the coordinator is alive; tagged: note (for its log)

    // To anyone.
    WS_REFUSAL, // is_final, text

    // Between a client and a standing coordinator.
    WS_REQUEST, // request_id, verb, sweep_id, offset, data (a sweep, or ws_request_options_t)
    WS_REPLY,   // request_id, verdict, sweep_id, sweep_state, total_bytes, offset, data (a page)

    // For a file that a lease needs and the worker lacks.
    WS_FETCH, // identity (the file's hash)
    WS_FILE,  // data (its text), name

    // For coupled models. A long state is sent in parts, and `offset` says where `state` belongs.
    WS_PART, // either way: lease_id (or a broadcast's id, with is_broadcast), offset, state
    // To a worker: the fields of WS_LEASE for one replica, and window, is_shard, shard,
    // window_count, budget_us, clock_us, broadcast_id, total_bytes (of the broadcast), offset,
    // state; tagged: region_shards, cache_id
    WS_PIECE_LEASE,
    WS_WRAP_UP, // to a worker: lease_id (of a span that is to end after the window under way)
    // From a worker: lease_id, compute_us, clock_us (the lease's, plus the time that it spent at
    // the worker), offset, state; tagged: data (the time of each shard of a region)
    WS_PIECE_RESULT,

    WS_DECLINE, // from a worker: lease_id, text (why it cannot run that sweep)

    // For updates. From a worker: name (its platform), offset, total_bytes (wanted from there, or
    // 0)
    WS_RELEASE_FETCH,
    WS_RELEASE_PART, // in answer: text (the release, if there is one), offset, data (of its
                     // program)

    // For joining a farm and leaving it. WS_MEMBERSHIP answers the other two.
    WS_ENROL,      // data (the machine's public key), name, takes_other_name
    WS_RESIGN,     // no fields: the sender's key is to be admitted no longer
    WS_MEMBERSHIP, // verdict, text (the key's name, or why the request is not done)

    WS_MESSAGE_TYPES
} ws_message_type_t;

typedef enum {
    WS_VERB_SUBMIT,
    WS_VERB_CANCEL,
    WS_VERB_OVERVIEW, // the status of all sweeps and workers
    WS_VERB_PROGRESS, // the status of one sweep
    WS_VERB_TABLE,
    WS_VERB_CSV,
    WS_VERB_JSON,
    WS_VERB_HISTOGRAMS_CSV,
    WS_VERB_HISTOGRAMS_JSON,
    WS_VERB_SERIES_CSV,
    WS_VERB_SERIES_JSON,
    WS_VERB_THRESHOLDS_CSV,
    WS_VERB_THRESHOLDS_JSON,
    WS_VERB_COUNT
} ws_verb_t;

typedef enum {
    WS_VERDICT_DONE,
    WS_VERDICT_LATER, // send the same request again
    WS_VERDICT_BAD_INPUT,
    WS_VERDICT_FAILED,
    WS_VERDICT_COUNT
} ws_verdict_t;

typedef enum {
    WS_SWEEP_RUNNING,
    WS_SWEEP_DONE,
    WS_SWEEP_FAILED,
    WS_SWEEP_CANCELLED,
    WS_SWEEP_STATE_COUNT
} ws_sweep_state_t;

typedef struct {
    const void *bytes; // at any alignment
    size_t length;
} ws_bytes_t;

// Only the fields that the type lists are sent.
typedef struct {
    ws_message_type_t type;
    uint64_t version; // set by decoding
    uint64_t worker_id, threads, is_resting, is_final;
    uint64_t lease_id, first_block, compute_us, seed;
    uint64_t request_id, verb, verdict, sweep_id, sweep_state, offset, total_bytes;
    uint64_t window, window_count, is_shard, shard, is_broadcast, broadcast_id, budget_us, clock_us;
    uint64_t region_shards, cache_id;
    // A state may lie in shared memory instead; see shared_states.h. Segments count from 1.
    uint64_t shared_states, segment, segment_bytes;
    uint64_t is_lacking, has_code, probe_seed, takes_other_name;
    ws_bytes_t name, text, identity, data, files, state, probe, answer;
    // What `status` shows of a worker. Each has up to WS_MAX_REMARK_BYTES.
    ws_bytes_t program_version, platform, system, rest_reason, note;
} ws_message_t;

// Returns the bytes of a text, without its zero byte.
static inline ws_bytes_t ws_bytes_of_text(const char *text) {
    return (ws_bytes_t){text, strlen(text)};
}

// Returns a copy of text from the other side, made safe for one line of a terminal or a log.
// Release it with free().
char *ws_bytes_to_line(ws_bytes_t bytes);

// Encodes a message as a new frame, which the caller owns.
zframe_t *ws_message_encode(const ws_message_t *message);

// Encodes a message for a peer of this protocol version, without the fields that it cannot skip.
zframe_t *ws_message_encode_for(const ws_message_t *message, uint64_t version);

typedef enum { WS_DECODED, WS_MALFORMED, WS_OTHER_VERSION } ws_decode_outcome_t;

// Decodes a message, and checks each field's type and its size or range. The message points into
// `bytes`. A type that this program does not know counts as malformed.
ws_decode_outcome_t ws_message_decode(const void *bytes, size_t length, ws_message_t *message);

// Prepares the libraries, and keeps czmq away from the signals and from standard output. Call it
// before the first socket or key is made.
void ws_wire_init(void);

// Returns a random number for ids that must differ between processes. Never use it for a result.
uint64_t ws_wire_random(void);
