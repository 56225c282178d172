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
#undef _mm512_cvtepu8_epi32
#define _mm512_cvtepu8_epi32(a)                                                                    \
    simde_mm512_inserti64x4(simde_mm512_castsi256_si512(simde_mm256_cvtepu8_epi32(a)),             \
                            simde_mm256_cvtepu8_epi32(simde_mm_unpackhi_epi64(a, a)), 1)
