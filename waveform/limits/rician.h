// Means over Rician fading of unit mean power. A K-factor of 0 is Rayleigh fading, and an infinite
// one is no fading.
#pragma once

#include <stddef.h>

typedef struct {
    double gain_db, weight;
} ws_fading_node_t;

// Returns the nodes of a quadrature over the power gain, whose weights add up to 1. Release them
// with free().
ws_fading_node_t *ws_rician_nodes_new(double k_factor, size_t *count);

// Returns the mean of exp(-s * power).
double ws_rician_mean_exponential(double s, double k_factor);
