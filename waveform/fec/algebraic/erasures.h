// From soft bits to what an errors-and-erasures decoder takes.
#pragma once

#include "waveform/fec/algebraic/algebraic_kernels.h"

// Writes the hard decisions of `count` rows, and flags as erased each soft bit that is exactly 0.
static inline void ws_split_erasures(const ws_llr_row_t *llrs, size_t count, uint32_t *bits,
                                     uint32_t *erased) {
    ws_algebraic_kernels()->split_erasures(llrs, count, bits, erased);
}
