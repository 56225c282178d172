// Stands in for <immintrin.h>, so that a machine without AVX-512 can test those kernels' logic.
#pragma once

#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

// What SIMDe 0.7 lacks, from what it has.
#undef __mmask16
#define __mmask16 simde__mmask16
#undef _mm512_mask_sub_epi16
#define _mm512_mask_sub_epi16(others, mask, a, b)                                                  \
    simde_mm512_mask_mov_epi16(others, mask, simde_mm512_sub_epi16(a, b))
