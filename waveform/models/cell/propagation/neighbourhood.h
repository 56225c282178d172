// The sites of one band around a position. The nearest are listed one by one. The others are merged
// into rings by distance, each of which acts as one site with their summed power. So the work for a
// UE does not grow with the network.
#pragma once

#include "common/memory.h"
#include "waveform/models/cell/deployment/layout.h"
#include "waveform/models/cell/propagation/propagation_kernels.h"

typedef struct {
    size_t site_count;
    size_t inner_count;     // the nearest, whose load is taken for the lumped interferers'
    uint32_t sectors;       // the most that any of the sites has
    ws_site_lanes_t *lanes; // nearest first, if there are rings
    ws_site_lanes_t *rings; // as sites on the x axis, with the UE at the origin; NULL: none
} ws_neighbourhood_t;

// Returns the index in the layout of the neighbourhood's site number `nth`.
static inline uint32_t ws_neighbour(const ws_neighbourhood_t *neighbourhood, size_t nth) {
    return neighbourhood->lanes[nth / WS_SITE_LANES].site[nth % WS_SITE_LANES];
}

// Returns the number of groups in `lanes`.
static inline size_t ws_neighbourhood_groups(const ws_neighbourhood_t *neighbourhood) {
    return WS_DIVIDE_UP(neighbourhood->site_count, WS_SITE_LANES);
}

typedef struct ws_neighbourhoods ws_neighbourhoods_t;

// Creates the cache of a band's neighbourhoods. Each lists at least `least_sites`, if the band has
// so many. The layout must outlive the cache.
ws_neighbourhoods_t *ws_neighbourhoods_new(const ws_cell_layout_t *layout, uint32_t band,
                                           size_t least_sites);

// Frees the cache, which may be NULL.
void ws_neighbourhoods_destroy(ws_neighbourhoods_t *all);

// Returns the number of sites that each neighbourhood lists.
size_t ws_neighbourhoods_site_count(const ws_neighbourhoods_t *all);

// Returns the neighbourhood of the tile that holds a position, and computes it on first use. Tiles
// are smaller where sites are dense.
const ws_neighbourhood_t *ws_neighbourhood_at(ws_neighbourhoods_t *all, ws_xy_t position_m);
