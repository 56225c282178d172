// The union bound on the error rates of a convolutional code with maximum-likelihood decoding.
#pragma once

#include "waveform/limits/coded_link.h"

typedef struct ws_union_bound ws_union_bound_t;

// Creates the bound on the BER, or else on the FER. Returns NULL if the link has none.
ws_union_bound_t *ws_union_bound_new(const ws_coded_link_t *link, bool is_of_bits,
                                     ws_error_t *error);

// Frees the bound, which may be NULL.
void ws_union_bound_destroy(ws_union_bound_t *bound);

// Returns the bound, which may exceed 1. `level` is Es/N0 as a ratio, or a binary channel's
// probability.
double ws_union_bound_at(const ws_union_bound_t *bound, double level);
