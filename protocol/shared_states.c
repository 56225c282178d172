#include "protocol/shared_states.h"

#include "common/memory.h"
#include "common/os/descriptors.h"
#include "common/os/shared_memory.h"

#include <stdatomic.h>

enum { SMALLEST_SHARED_BYTES = 4096 };

// Pages that are never touched take no memory.
typedef struct {
    uint8_t segments[WS_SHARED_SEGMENTS][WS_MAX_PART_BYTES];
    atomic_bool is_taken[WS_SHARED_SEGMENTS];
    atomic_bool is_open; // by the coordinator
} shared_t;

struct ws_shared_states {
    shared_t *shared;
    int descriptor; // -1 on the coordinator
};

static ws_shared_states_t *map(int descriptor) {
    shared_t *shared = descriptor >= 0 ? ws_shared_memory_map(descriptor, 0, sizeof *shared) : NULL;
    if (!shared)
        return NULL;
    ws_shared_states_t *states = ws_alloc(1, sizeof *states);
    *states = (ws_shared_states_t){shared, -1};
    return states;
}

ws_shared_states_t *ws_shared_states_new(void) {
    int descriptor = ws_shared_memory_create("wavesweep-states", sizeof(shared_t));
    ws_shared_states_t *states = map(descriptor);
    if (states)
        states->descriptor = descriptor;
    else
        ws_descriptor_close(&descriptor);
    return states;
}

uint64_t ws_shared_states_descriptor(const ws_shared_states_t *states) {
    return states ? (uint64_t)states->descriptor : 0;
}

ws_shared_states_t *ws_shared_states_open(ws_pid_t worker, uint64_t descriptor) {
    int own = descriptor > 0 ? ws_shared_memory_open(worker, descriptor, sizeof(shared_t)) : -1;
    ws_shared_states_t *states = map(own);
    ws_descriptor_close(&own);
    if (states)
        states->shared->is_open = true;
    return states;
}

void ws_shared_states_destroy(ws_shared_states_t *states) {
    if (!states)
        return;
    states->shared->is_open = false;
    ws_shared_memory_unmap(states->shared, sizeof(shared_t));
    ws_descriptor_close(&states->descriptor);
    free(states);
}

// The first free segment is the likeliest to be in a cache.
ws_message_t ws_shared_states_put(ws_shared_states_t *states, const ws_message_t *message) {
    ws_message_t sent = *message;
    if (!states || sent.state.length < SMALLEST_SHARED_BYTES ||
        sent.state.length > WS_MAX_PART_BYTES || !states->shared->is_open)
        return sent;
    for (size_t i = 0; i < WS_SHARED_SEGMENTS; i++)
        if (!atomic_exchange(&states->shared->is_taken[i], true)) {
            memcpy(states->shared->segments[i], sent.state.bytes, sent.state.length);
            sent.segment = i + 1;
            sent.segment_bytes = sent.state.length;
            sent.state.length = 0;
            break;
        }
    return sent;
}

bool ws_shared_states_get(const ws_shared_states_t *states, ws_message_t *message) {
    if (states && message->segment > 0)
        message->state =
            (ws_bytes_t){states->shared->segments[message->segment - 1], message->segment_bytes};
    return states || message->segment == 0;
}

void ws_shared_states_release(ws_shared_states_t *states, const ws_message_t *message) {
    if (states && message->segment > 0)
        states->shared->is_taken[message->segment - 1] = false;
}
