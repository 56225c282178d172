// Memory that processes share. It has no name, so it ends with the last process that holds it. It
// can grow but never shrink, so no process can take away pages that another has mapped. A page
// takes no memory until it is used.
#pragma once

#include "common/os/process.h"

#include <stdatomic.h>
#include <stdint.h>

// Returns whether this system has such memory. Windows has none, so that creating it fails.
bool ws_shared_memory_is_supported(void);

// Creates zeroed memory. Returns its descriptor, or -1 with errno set. `label` shows in debuggers.
int ws_shared_memory_create(const char *label, uint64_t bytes);

// Opens the memory that another process of this user holds under that descriptor. Returns this
// process's own descriptor of it, or -1 unless it is shared memory of exactly this size.
int ws_shared_memory_open(ws_pid_t owner, uint64_t descriptor_of_owner, uint64_t bytes);

// Adds bytes at the end, and sets `offset` to where they start. Sets errno on failure.
bool ws_shared_memory_grow(int descriptor, uint64_t added_bytes, uint64_t *offset);

// Maps a part for reading and writing; the mapping outlives the descriptor. The offset must be a
// multiple of the page size. Returns NULL on failure, or if the part reaches beyond the end.
void *ws_shared_memory_map(int descriptor, uint64_t offset, uint64_t bytes);

// Ends a mapping of so many bytes. Does nothing for NULL.
void ws_shared_memory_unmap(void *mapping, uint64_t bytes);

// Sleeps if a word in shared memory still holds `value`, until another process wakes this one, a
// signal comes or the time is up. A negative timeout stands for none.
void ws_shared_memory_wait(_Atomic uint32_t *word, uint32_t value, int timeout_ms);

// Wakes one process that sleeps on the word.
void ws_shared_memory_wake(_Atomic uint32_t *word);
