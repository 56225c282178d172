// The maximum-likelihood fit of a log-SGN distribution to a histogram of effective SINRs.
#pragma once

#include "waveform/l2s/log_sgn.h"
#include "waveform/l2s/per_table.h"
#include "waveform/models/wifi/tally.h"

// The share of the packets in each bin of the tally's histogram.
typedef struct {
    double shares[WS_EFFECTIVE_BIN_COUNT];
} ws_distribution_t;

ws_distribution_t ws_distribution_of_tally(const ws_cell_t *tally);
ws_distribution_t ws_distribution_of_shape(const ws_log_sgn_t *shape);

double ws_distribution_per(const ws_distribution_t *distribution, const ws_per_table_t *awgn);

// Kolmogorov and Smirnov's: the greatest gap between the two cumulative shares.
double ws_distribution_distance(const ws_distribution_t *a, const ws_distribution_t *b);

// Algorithm 1 of Jin, Roy and Henderson.
ws_log_sgn_t ws_log_sgn_fit(const ws_distribution_t *observed);

// The same, if that has the histogram's PER to 4 % or to its sampling error. Or else the most
// likely of the shapes that have that PER: where the family does not suit the histogram, as with
// one antenna at a high SNR, the free fit's lower tail can be wrong by any factor.
ws_log_sgn_t ws_log_sgn_fit_keeping_per(const ws_distribution_t *observed, uint64_t packets,
                                        const ws_per_table_t *awgn);
