// The Type I single-panel codebook of TS 38.214 clause 5.2.2.2.1, in mode 1, for 1 to 4 layers. A
// precoder has a choice of beams, the standard's i1, and a phase between the polarisations, its i2.
#pragma once

#include "waveform/dsp/planes.h"

#include <stdbool.h>

enum { WS_MAX_PORTS = 32 };

typedef struct {
    size_t columns, rows, layers; // N1 and N2
    size_t beam_choices, phase_choices;
    ws_complex_t turns[192]; // a whole turn in equal steps, of which every entry's phase is one
} ws_codebook_t;

// Returns whether the codebook has a panel with so many ports in so many rows (Table 5.2.2.2.1-2).
bool ws_codebook_has(size_t ports, size_t rows);

// Sets up the codebook of such a panel, for at most as many layers as ports.
void ws_codebook_init(ws_codebook_t *codebook, size_t ports, size_t rows, size_t layers);

// Writes a plane of the ports' weights for each layer. Their squares add up to 1. The phase n
// multiplies the second half of the ports by j^n.
void ws_codebook_write(const ws_codebook_t *codebook, size_t beams, size_t phase,
                       ws_planes_t weights);

// Writes a precoder that is drawn uniformly by this random word.
void ws_codebook_draw(const ws_codebook_t *codebook, uint32_t word, ws_planes_t weights);

// Writes the precoder that sends layer i from port i alone.
void ws_identity_precoder(size_t ports, size_t layers, ws_planes_t weights);
