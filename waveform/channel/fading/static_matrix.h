// The channel matrix without fading, which is also that of a TDL's line of sight.
#pragma once

#include <stddef.h>

// Writes entries of magnitude 1 at index t * rx_antennas + r. The rows or the columns, whichever
// are fewer, are orthogonal.
void ws_static_matrix(size_t tx_antennas, size_t rx_antennas, float *re, float *im);
