// Finds the UEs that have something to do in a slot, which are few among many.
#pragma once

#include "common/isa.h"

#include <stddef.h>
#include <stdint.h>

enum { WS_WAKE_BATCH = 64 };

typedef struct {
    // Returns a mask whose bit i tells whether `wake_slots[i]` is `slot`. `count` is from 1 to
    // WS_WAKE_BATCH, and so many must be readable whatever it is.
    uint64_t (*due)(const uint32_t *wake_slots, size_t count, uint32_t slot);
} ws_wake_kernels_t;

WS_DECLARE_KERNELS(ws_wake_kernels)
