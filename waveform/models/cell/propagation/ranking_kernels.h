// Finds the strongest of the sectors that a UE receives, with hardly a branch.
#pragma once

#include "waveform/models/cell/propagation/propagation_kernels.h"

// Each array needs room for all sectors that are ranked, and for WS_SITE_LANES more.
typedef struct {
    size_t count;
    float *powers;
    uint32_t *places; // the site's number in the groups times WS_MAX_SECTORS, plus the sector
    uint32_t *ranks;  // from 0 for the strongest; of two equals, the lower place comes first
    float others_power;
} ws_shortlist_t;

typedef struct {
    // Lists at least the `wanted` strongest sectors of some groups of sites, if so many have any
    // power, and sums the power of those that it does not list.
    void (*shortlist)(const ws_received_lanes_t *arrivals, size_t groups, uint32_t sectors,
                      size_t wanted, ws_shortlist_t *list);
} ws_ranking_kernels_t;

WS_DECLARE_KERNELS(ws_ranking_kernels)
