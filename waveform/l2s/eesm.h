// Exponential effective SINR mapping (EESM): -beta ln(mean of exp(-sinr / beta)), on linear SINRs.
#pragma once

#include "common/isa.h"

#include <stdint.h>

// The kernels read whole vectors, so an array of SINRs needs this many spare elements at its end.
enum { WS_EESM_PADDING = 16 };

// Returns the effective SINR in dB of `count` linear SINRs. The count is at least 1.
float ws_eesm_db(const float *sinr, uint32_t count, float beta);

typedef struct {
    // Returns the least of the SINRs.
    float (*least)(const float *sinr, uint32_t count);

    // Returns the mean of exp((shift - sinr) / beta). No SINR may be below `shift`.
    float (*mean_exp)(const float *sinr, uint32_t count, float shift, float beta);
} ws_eesm_kernels_t;

WS_DECLARE_KERNELS(ws_eesm_kernels)
