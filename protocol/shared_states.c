#include "protocol/shared_states.h"

#include "common/memory.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <sys/mman.h>

enum { SMALLEST_SHELVED_BYTES = 4096 };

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

// The seal keeps the other side from taking pages away.
static ws_shared_states_t *map(int descriptor) {
    struct stat status;
    const int seals = fcntl(descriptor, F_GET_SEALS);
    if (seals < 0 || !(seals & F_SEAL_SHRINK) || fstat(descriptor, &status) != 0 ||
        status.st_size != sizeof(shared_t))
        return NULL;
    void *shared = mmap(NULL, sizeof(shared_t), PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    if (shared == MAP_FAILED)
        return NULL;
    ws_shared_states_t *shared_states = ws_alloc(1, sizeof *shared_states);
    *shared_states = (ws_shared_states_t){shared, -1};
    return shared_states;
}

ws_shared_states_t *ws_shared_states_new(void) {
    const int descriptor = memfd_create("wavesweep-shared_states", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (descriptor < 0)
        return NULL;
    const bool is_sized = ftruncate(descriptor, sizeof(shared_t)) == 0 &&
                          fcntl(descriptor, F_ADD_SEALS, F_SEAL_SHRINK) == 0;
    ws_shared_states_t *shared_states = is_sized ? map(descriptor) : NULL;
    if (shared_states)
        shared_states->descriptor = descriptor;
    else
        close(descriptor);
    return shared_states;
}

uint64_t ws_shared_states_descriptor(const ws_shared_states_t *shared_states) {
    return shared_states ? (uint64_t)shared_states->descriptor : 0;
}

ws_shared_states_t *ws_shared_states_open(pid_t worker, uint64_t descriptor) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/fd/%" PRIu64, worker, descriptor);
    const int own = descriptor > 0 ? open(path, O_RDWR | O_CLOEXEC | O_NONBLOCK | O_NOCTTY) : -1;
    if (own < 0)
        return NULL;
    ws_shared_states_t *shared_states = map(own);
    close(own);
    if (shared_states)
        shared_states->shared->is_open = true;
    return shared_states;
}

void ws_shared_states_destroy(ws_shared_states_t *shared_states) {
    if (!shared_states)
        return;
    shared_states->shared->is_open = false;
    munmap(shared_states->shared, sizeof(shared_t));
    if (shared_states->descriptor >= 0)
        close(shared_states->descriptor);
    free(shared_states);
}

// The first free segment is the likeliest to be in a cache.
ws_message_t ws_shared_states_put(ws_shared_states_t *shared_states, const ws_message_t *message) {
    ws_message_t sent = *message;
    if (!shared_states || sent.state.length < SMALLEST_SHELVED_BYTES ||
        sent.state.length > WS_MAX_PART_BYTES || !shared_states->shared->is_open)
        return sent;
    for (size_t i = 0; i < WS_SHARED_SEGMENTS; i++)
        if (!atomic_exchange(&shared_states->shared->is_taken[i], true)) {
            memcpy(shared_states->shared->segments[i], sent.state.bytes, sent.state.length);
            sent.segment = i + 1;
            sent.segment_bytes = sent.state.length;
            sent.state.length = 0;
            break;
        }
    return sent;
}

bool ws_shared_states_get(const ws_shared_states_t *shared_states, ws_message_t *message) {
    if (shared_states && message->segment > 0)
        message->state = (ws_bytes_t){shared_states->shared->segments[message->segment - 1],
                                      message->segment_bytes};
    return shared_states || message->segment == 0;
}

void ws_shared_states_release(ws_shared_states_t *shared_states, const ws_message_t *message) {
    if (shared_states && message->segment > 0)
        shared_states->shared->is_taken[message->segment - 1] = false;
}
