// A sealed memfd, and futexes in it.
#include "common/os/shared_memory.h"

#include "common/os/descriptors.h"

#include <fcntl.h>
#include <inttypes.h>
#include <linux/futex.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

bool ws_shared_memory_is_supported(void) {
    return true;
}

int ws_shared_memory_create(const char *label, uint64_t bytes) {
    int descriptor = memfd_create(label, MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (descriptor >= 0 && (ftruncate(descriptor, (off_t)bytes) != 0 ||
                            fcntl(descriptor, F_ADD_SEALS, F_SEAL_SHRINK) != 0))
        ws_descriptor_close(&descriptor);
    return descriptor;
}

int ws_shared_memory_open(ws_pid_t owner, uint64_t descriptor_of_owner, uint64_t bytes) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/fd/%" PRIu64, owner, descriptor_of_owner);
    int descriptor = open(path, O_RDWR | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    if (descriptor < 0)
        return -1;
    struct stat status;
    const int seals = fcntl(descriptor, F_GET_SEALS);
    if (seals < 0 || !(seals & F_SEAL_SHRINK) || fstat(descriptor, &status) != 0 ||
        (uint64_t)status.st_size != bytes)
        ws_descriptor_close(&descriptor);
    return descriptor;
}

bool ws_shared_memory_grow(int descriptor, uint64_t added_bytes, uint64_t *offset) {
    struct stat status;
    if (fstat(descriptor, &status) != 0 ||
        ftruncate(descriptor, status.st_size + (off_t)added_bytes) != 0)
        return false;
    *offset = (uint64_t)status.st_size;
    return true;
}

void *ws_shared_memory_map(int descriptor, uint64_t offset, uint64_t bytes) {
    struct stat status;
    if (fstat(descriptor, &status) != 0 || offset > (uint64_t)status.st_size ||
        bytes > (uint64_t)status.st_size - offset)
        return NULL;
    void *mapping =
        mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, (off_t)offset);
    return mapping == MAP_FAILED ? NULL : mapping;
}

void ws_shared_memory_unmap(void *mapping, uint64_t bytes) {
    if (mapping)
        munmap(mapping, bytes);
}

void ws_shared_memory_wait(_Atomic uint32_t *word, uint32_t value, int timeout_ms) {
    const struct timespec timeout = {timeout_ms / 1000, timeout_ms % 1000 * 1000000L};
    syscall(SYS_futex, word, FUTEX_WAIT, value, timeout_ms < 0 ? NULL : &timeout, NULL, 0);
}

void ws_shared_memory_wake(_Atomic uint32_t *word) {
    syscall(SYS_futex, word, FUTEX_WAKE, 1, NULL, NULL, 0);
}
