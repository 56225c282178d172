#include "waveform/models/cell/state/wake_kernels.h"

#include "common/simd/simd.h"

static uint64_t due(const uint32_t *wake_slots, size_t count, uint32_t slot) {
    uint64_t bits = 0;
    for (size_t at = 0; at < count; at += LANES32)
        bits |= (uint64_t)vu32_sign_bits((vu32)(vu32_load(wake_slots + at) == slot)) << at;
    return count < WS_WAKE_BATCH ? bits & ((UINT64_C(1) << count) - 1) : bits;
}

WS_DEFINE_KERNELS(ws_wake_kernels) = {due};
