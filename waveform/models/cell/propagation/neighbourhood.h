// The sites of one band that count at a place: the nearest one by one, and the others as rings of
// their summed power. So the work for a UE does not grow with the network.
#pragma once

#include "waveform/models/cell/deployment/layout.h"
#include "waveform/models/cell/propagation/propagation_kernels.h"

typedef struct {
    size_t site_count;
    size_t inner_count;     // the first ones, whose load stands for that of the lumped interferers
    uint32_t sectors;       // the most of a site
    ws_site_lanes_t *lanes; // nearest first, if there are rings
    bool has_rings;
    ws_site_lanes_t rings; // along the x axis from the origin
} ws_neighbourhood_t;

static inline uint32_t ws_neighbour(const ws_neighbourhood_t *neighbourhood, size_t nth) {
    return neighbourhood->lanes[nth / WS_SITE_LANES].site[nth % WS_SITE_LANES];
}

typedef struct ws_neighbourhoods ws_neighbourhoods_t;

// Each has at least `least_sites`, as far as the band has them. The layout must outlive it.
ws_neighbourhoods_t *ws_neighbourhoods_new(const ws_cell_layout_t *layout, uint32_t band,
                                           size_t least_sites);
void ws_neighbourhoods_destroy(ws_neighbourhoods_t *all);

// It is worked out at the first call for the tile that holds the place. Tiles are smaller where
// sites crowd.
const ws_neighbourhood_t *ws_neighbourhood_at(ws_neighbourhoods_t *all, ws_xy_t position_m);
