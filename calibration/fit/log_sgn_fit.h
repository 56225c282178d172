// The maximum-likelihood fit of a log-SGN distribution to a histogram of effective SINRs.
#pragma once

#include "waveform/l2s/log_sgn.h"
#include "waveform/l2s/per_table.h"
#include "waveform/models/wifi/tally.h"

// The share of the packets in each bin of the tally's histogram.
typedef struct {
    double shares[WS_EFFECTIVE_BIN_COUNT];
} ws_distribution_t;

// Returns the distribution of the effective SINRs in an abstraction's tally.
ws_distribution_t ws_distribution_of_tally(const ws_cell_t *tally);

// Returns a log-SGN distribution, sampled at the centres of the bins.
ws_distribution_t ws_distribution_of_shape(const ws_log_sgn_t *shape);

// Returns the mean PER of packets whose effective SINRs have this distribution.
double ws_distribution_per(const ws_distribution_t *distribution, const ws_per_table_t *awgn);

// Returns the Kolmogorov-Smirnov distance: the greatest gap between the two CDFs.
double ws_distribution_distance(const ws_distribution_t *a, const ws_distribution_t *b);

// Returns the most likely log-SGN parameters. This is algorithm 1 of Jin, Roy and Henderson.
ws_log_sgn_t ws_log_sgn_fit(const ws_distribution_t *observed);

// Returns the most likely log-SGN parameters that also give the histogram's PER. The unconstrained
// fit is taken if its PER is right within 4 % or within the sampling error of `packets` packets.
// The constraint matters where log-SGN does not suit the histogram, as with one antenna at a high
// SNR: the unconstrained fit's lower tail can then be wrong by any factor.
ws_log_sgn_t ws_log_sgn_fit_keeping_per(const ws_distribution_t *observed, uint64_t packets,
                                        const ws_per_table_t *awgn);
