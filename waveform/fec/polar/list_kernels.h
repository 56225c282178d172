// The vector kernels of successive-cancellation list decoding, one set for each check-node rule.
//
// A pass decodes 32 paths side by side, one in each lane of a row. A frame has a group of adjacent
// lanes, so a pass takes 32 frames with a list of 1, and one frame with a list of 32.
#pragma once

#include "common/isa.h"
#include "waveform/dsp/batch.h"
#include "waveform/fec/polar/schedule.h"

#include <stdatomic.h>

// The soft bit of a shortened position.
enum { WS_POLAR_SURE_LLR = INT16_MAX };

typedef struct {
    const ws_polar_code_t *code;
    const ws_polar_schedule_t *schedule;
    size_t list_size, group_lanes;   // the second is the first, rounded up to a power of two
    const ws_llr_row_t *llrs;        // all lanes of a group have the same
    const atomic_bool *is_abandoned; // may be NULL
    void *memory;                    // of the kernels' `memory_bytes`

    uint32_t *codewords; // a word for each position, with a bit for each path
    // Within a group, a likelier path has a lower one. They are not set for a list of 1.
    int32_t metrics[WS_BATCH];
} ws_polar_pass_t;

typedef struct {
    // Returns the working memory that a pass needs for a code of this length.
    size_t (*memory_bytes)(size_t length);

    // Fills in the pass's codewords and metrics.
    void (*decode)(ws_polar_pass_t *pass);
} ws_polar_list_kernels_t;

typedef ws_polar_list_kernels_t ws_polar_min_sum_kernels_t, ws_polar_sum_product_kernels_t;

WS_DECLARE_KERNELS(ws_polar_min_sum_kernels)
WS_DECLARE_KERNELS(ws_polar_sum_product_kernels)
