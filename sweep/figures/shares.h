// The interval of a share, such as an error rate or a throughput over its peak, whose independent
// trials are whole blocks. Near 0 and 1 most blocks agree and a few differ widely, so the
// jackknife's own interval would be too narrow there, and on the wrong side.
#pragma once

#include "common/interval.h"
#include "sweep/figures/batches.h"

// Returns how much an interval must still allow for blocks unlike any that were seen. That is 1 if
// the batches all agree, and falls to 0 as more of them share in the spread. `parts` are those of
// ws_jackknife_parts, for a figure between 0 and 1.
double ws_unseen_weight(const double *parts, size_t count);

// Returns the 95 % interval of a share, within 0 and 1, from the batches' parts in its error. With
// all batches at 0 or all at 1, it is Wilson's interval for as many trials as blocks.
ws_interval_t ws_share_interval(const ws_batches_t *batches, double share,
                                const double parts[WS_MAX_BATCHES]);
