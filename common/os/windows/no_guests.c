// The Windows program has neither guests nor local workers, so it shares no memory and holds no
// lifeline. Asking for either fails, and the other calls can then never get anything to work on.
#include "common/os/lifeline.h"
#include "common/os/shared_memory.h"

#include <errno.h>

static int refuse(void) {
    errno = ENOSYS;
    return -1;
}

int ws_lifeline_open(void) {
    return refuse();
}

void ws_lifeline_end_quietly_when_terminated(void) {}

bool ws_shared_memory_is_supported(void) {
    return false;
}

int ws_shared_memory_create(const char *label, uint64_t bytes) {
    (void)label, (void)bytes;
    return refuse();
}

int ws_shared_memory_open(ws_pid_t owner, uint64_t descriptor_of_owner, uint64_t bytes) {
    (void)owner, (void)descriptor_of_owner, (void)bytes;
    return refuse();
}

// NOLINTNEXTLINE(readability-non-const-parameter): Linux sets the offset
bool ws_shared_memory_grow(int descriptor, uint64_t added_bytes, uint64_t *offset) {
    (void)descriptor, (void)added_bytes, (void)offset;
    return refuse() == 0;
}

void *ws_shared_memory_map(int descriptor, uint64_t offset, uint64_t bytes) {
    (void)descriptor, (void)offset, (void)bytes;
    return NULL;
}

void ws_shared_memory_unmap(void *mapping, uint64_t bytes) {
    (void)mapping, (void)bytes;
}

void ws_shared_memory_wait(_Atomic uint32_t *word, uint32_t value, int timeout_ms) {
    (void)word, (void)value, (void)timeout_ms;
}

void ws_shared_memory_wake(_Atomic uint32_t *word) {
    (void)word;
}
