// The vector kernel that turns the rays of a clustered delay line into tones.
#pragma once

#include "waveform/channel/fading/cdl_tables.h"
#include "waveform/channel/fading/tones.h"

// Antennas half a wavelength apart in the y-z plane, numbered by polarisation, column and row.
typedef struct {
    size_t polarisations, columns, rows;
    float fields[2][2]; // [polarisation][theta, phi]
    size_t stride;      // from one antenna to the next, in the numbers of the pairs of antennas
} ws_panel_t;

// One ray of each cluster of a group. The matrix takes the field's theta and phi parts at the base
// station to those at the UE, row by row.
typedef struct {
    ws_path_reals_t angles_turns[WS_CDL_ANGLES];
    ws_path_reals_t magnitudes[4];     // of the matrix, with the gain of the base station's element
    uint32_t phases[4][WS_PATH_LANES]; // of the matrix, in 2^-32 turns
} ws_ray_t;

typedef struct {
    // Sets a tone from its ray, for a UE that travels horizontally towards an azimuth.
    void (*set_tone)(const ws_panel_t *bs, const ws_panel_t *ue, const ws_ray_t *ray,
                     float travel_turns, size_t tone, ws_tone_group_t *group);
} ws_ray_kernels_t;

WS_DECLARE_KERNELS(ws_ray_kernels)
