// Undoes the transform precoding of DFT-s-OFDM behind a linear MMSE equaliser.
#pragma once

#include "waveform/dsp/planes.h"

typedef struct ws_despreader ws_despreader_t;

// Creates a despreader for one thread. ws_fft_takes must take the subcarriers.
ws_despreader_t *ws_despreader_new(size_t subcarriers);

// Frees the despreader, which may be NULL.
void ws_despreader_destroy(ws_despreader_t *despreader);

// Takes the planes in a set, with each subcarrier's unbiased estimate and its SINR. It replaces
// them by those of the modulation symbols.
void ws_despreader_run(ws_despreader_t *despreader, uint16_t plane_set, ws_planes_t symbols,
                       ws_planes_t sinr);
