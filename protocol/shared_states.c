#include "protocol/shared_states.h"

#include "common/memory.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <sys/mman.h>

enum { SMALLEST_SHELVED_BYTES = 4096 };

// Pages that are never touched take no memory.
typedef struct {
    uint8_t slots[WS_SHELF_SLOTS][WS_MAX_PART_BYTES];
    atomic_bool is_taken[WS_SHELF_SLOTS];
    atomic_bool is_open; // by the coordinator
} shared_t;

struct ws_shelf {
    shared_t *shared;
    int descriptor; // -1 on the coordinator
};

// The seal keeps the other side from taking pages away.
static ws_shelf_t *map(int descriptor) {
    struct stat status;
    const int seals = fcntl(descriptor, F_GET_SEALS);
    if (seals < 0 || !(seals & F_SEAL_SHRINK) || fstat(descriptor, &status) != 0 ||
        status.st_size != sizeof(shared_t))
        return NULL;
    void *shared = mmap(NULL, sizeof(shared_t), PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    if (shared == MAP_FAILED)
        return NULL;
    ws_shelf_t *shelf = ws_alloc(1, sizeof *shelf);
    *shelf = (ws_shelf_t){shared, -1};
    return shelf;
}

ws_shelf_t *ws_shelf_new(void) {
    const int descriptor = memfd_create("wavesweep-shelf", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (descriptor < 0)
        return NULL;
    const bool is_sized = ftruncate(descriptor, sizeof(shared_t)) == 0 &&
                          fcntl(descriptor, F_ADD_SEALS, F_SEAL_SHRINK) == 0;
    ws_shelf_t *shelf = is_sized ? map(descriptor) : NULL;
    if (shelf)
        shelf->descriptor = descriptor;
    else
        close(descriptor);
    return shelf;
}

uint64_t ws_shelf_descriptor(const ws_shelf_t *shelf) {
    return shelf ? (uint64_t)shelf->descriptor : 0;
}

ws_shelf_t *ws_shelf_open(pid_t worker, uint64_t descriptor) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/fd/%" PRIu64, worker, descriptor);
    const int own = descriptor > 0 ? open(path, O_RDWR | O_CLOEXEC | O_NONBLOCK | O_NOCTTY) : -1;
    if (own < 0)
        return NULL;
    ws_shelf_t *shelf = map(own);
    close(own);
    if (shelf)
        shelf->shared->is_open = true;
    return shelf;
}

void ws_shelf_destroy(ws_shelf_t *shelf) {
    if (!shelf)
        return;
    shelf->shared->is_open = false;
    munmap(shelf->shared, sizeof(shared_t));
    if (shelf->descriptor >= 0)
        close(shelf->descriptor);
    free(shelf);
}

// The first free slot is the likeliest to be in a cache.
ws_message_t ws_shelf_put(ws_shelf_t *shelf, const ws_message_t *message) {
    ws_message_t sent = *message;
    if (!shelf || sent.state.length < SMALLEST_SHELVED_BYTES ||
        sent.state.length > WS_MAX_PART_BYTES || !shelf->shared->is_open)
        return sent;
    for (size_t i = 0; i < WS_SHELF_SLOTS; i++)
        if (!atomic_exchange(&shelf->shared->is_taken[i], true)) {
            memcpy(shelf->shared->slots[i], sent.state.bytes, sent.state.length);
            sent.slot = i + 1;
            sent.slot_bytes = sent.state.length;
            sent.state.length = 0;
            break;
        }
    return sent;
}

bool ws_shelf_get(const ws_shelf_t *shelf, ws_message_t *message) {
    if (shelf && message->slot > 0)
        message->state = (ws_bytes_t){shelf->shared->slots[message->slot - 1], message->slot_bytes};
    return shelf || message->slot == 0;
}

void ws_shelf_release(ws_shelf_t *shelf, const ws_message_t *message) {
    if (shelf && message->slot > 0)
        shelf->shared->is_taken[message->slot - 1] = false;
}
