// Reading a table of floats with an index in each lane, under the rules of simd.h.
#pragma once

#include "common/simd/simd.h"

enum { WS_SHORT_TABLE_FLOATS = 32 };

// Returns table[index] in each lane.
WS_INLINE vf32 vf32_look_up(const float *table, vu32 index) {
    vf32 values = {0};
    WS_UNROLL
    for (size_t lane = 0; lane < LANES32; lane++)
        values[lane] = table[index[lane]];
    return values;
}

// Does the same more quickly, for a table of WS_SHORT_TABLE_FLOATS entries.
WS_INLINE vf32 vf32_look_up_short(const float *table, vu32 index) {
#if WS_X86_BYTES == 64
    return _mm512_permutex2var_ps(vf32_load(table), (__m512i)index, vf32_load(table + LANES32));
#elif WS_X86_BYTES == 32
    vf32 parts[4];
    WS_UNROLL
    for (size_t part = 0; part < 4; part++)
        parts[part] = _mm256_permutevar8x32_ps(vf32_load(table + part * LANES32), (__m256i)index);
    return vf32_select(index << 27, vf32_select(index << 28, parts[3], parts[2]),
                       vf32_select(index << 28, parts[1], parts[0]));
#else
    return vf32_look_up(table, index);
#endif
}
