// The correlation between the antennas at each end of a tapped delay line.
#pragma once

#include "waveform/channel/fading.h"

// A lower triangular matrix that gives independent gains the correlation of one array.
typedef struct {
    bool is_identity;                                               // then there are no entries
    float entries[WS_MAX_FADING_ANTENNAS * WS_MAX_FADING_ANTENNAS]; // [row * antennas + column]
} ws_correlation_root_t;

// Refuses a level of correlation that the direction's standard does not define.
bool ws_correlation_check(const ws_fading_config_t *config, ws_error_t *error);

// Computes the matrices of both ends, for a configuration that passed the check.
void ws_correlation_roots(const ws_fading_config_t *config, ws_correlation_root_t *tx,
                          ws_correlation_root_t *rx);
