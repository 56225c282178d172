// A realisation of a channel. Each path's gain is a sum of tones, whose Doppler shifts all pairs of
// antennas share. A path takes one lane of a group, so no sum crosses lanes, and the vectors' width
// cannot show in a result.
#pragma once

#include "common/isa.h"
#include "common/memory.h"

#include <stdint.h>

enum { WS_PATH_LANES = 16, WS_MAX_TONES = 32 };

typedef struct {
    _Alignas(WS_CACHE_LINE_BYTES) float lanes[WS_PATH_LANES];
} ws_path_reals_t;

typedef struct {
    _Alignas(WS_CACHE_LINE_BYTES) float re[WS_PATH_LANES];
    float im[WS_PATH_LANES];
} ws_path_gains_t;

// The tones of up to WS_PATH_LANES paths. The lanes after those hold nothing of meaning.
typedef struct {
    size_t paths, tones, pairs;
    ws_path_reals_t shifts[WS_MAX_TONES]; // as shares of the largest Doppler shift
    ws_path_gains_t *amplitudes;          // [pair of antennas][tone]
} ws_tone_group_t;

typedef struct {
    // Writes the gains after `cycles` periods of the largest shift. Those of a pair of antennas
    // start at pair * stride. It may write all WS_PATH_LANES of them.
    void (*add_up)(const ws_tone_group_t *group, double cycles, size_t stride, float *re,
                   float *im);

    // Gives each tone the shift of a direction within its own share of a half circle. It takes a
    // uniform word for each tone and lane.
    void (*spread_shifts)(ws_tone_group_t *group, const uint32_t *words);

    // Multiplies the amplitudes of each path by its factor.
    void (*scale)(ws_tone_group_t *group, const ws_path_reals_t *factors);

    // Multiplies `size` runs of `length` amplitudes, as a column, by a lower triangular matrix.
    void (*mix)(const float *matrix, size_t size, ws_path_gains_t *runs, size_t length);
} ws_tone_kernels_t;

WS_DECLARE_KERNELS(ws_tone_kernels)
