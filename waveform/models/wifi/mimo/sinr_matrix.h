// The SINRs of a batch's packets on all their data tones and streams. Each packet's SINRs are
// contiguous, as EESM and RBIR need them.
#pragma once

#include "waveform/l2s/eesm.h"
#include "waveform/mimo/receiver.h"

#include <stdlib.h>

typedef struct {
    float *sinrs; // those of packet n start at n * stride
    uint32_t stride, count;
} ws_sinr_matrix_t;

// Creates an empty matrix. Release it by freeing `sinrs`.
static inline ws_sinr_matrix_t ws_sinr_matrix_new(size_t sinrs_of_a_packet) {
    const size_t stride = sinrs_of_a_packet + WS_EESM_PADDING;
    return (ws_sinr_matrix_t){ws_alloc(WS_BATCH * stride, sizeof(float)), (uint32_t)stride, 0};
}

// Appends the SINRs of one tone's streams to each packet.
static inline void ws_sinr_matrix_add_tone(ws_sinr_matrix_t *matrix, const ws_receiver_t *receiver,
                                           size_t streams) {
    for (size_t stream = 0; stream < streams; stream++, matrix->count++)
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            matrix->sinrs[frame * matrix->stride + matrix->count] =
                receiver->sinrs[stream].frames[frame];
}

// Returns the `count` SINRs of one packet of the batch.
static inline const float *ws_sinr_matrix_packet(const ws_sinr_matrix_t *matrix, size_t frame) {
    return matrix->sinrs + frame * matrix->stride;
}
