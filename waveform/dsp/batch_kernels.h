#pragma once

#include "common/isa.h"
#include "waveform/dsp/batch.h"

typedef struct {
    void (*count_errors)(const uint32_t *a, const uint32_t *b, size_t groups, size_t group_bits,
                         uint32_t errors[WS_BATCH]);
    void (*quantise)(const float *llrs, size_t count, ws_llr_row_t *rows);
    void (*combine)(const ws_llr_row_t *llrs, const uint32_t *positions, size_t count,
                    ws_llr_row_t *sums);
} ws_batch_kernels_t;

WS_DECLARE_KERNELS(ws_batch_kernels)
