#include "waveform/models/cell/propagation/neighbourhood.h"

#include "common/exact_math.h"
#include "common/memory.h"

#include <math.h>
#include <stdlib.h>

enum {
    NEAR_MASTS = 64,
    INNER_MASTS = 19, // one and two rings around it
    MOST_SITES_PER_MAST = 12,
    MAX_TILE_SITES = 1 << 20,
    MAX_SPLITS = 18
};

static const double RING_GROWTH = 1.26; // of the radius
// The near sites reach at least this many times as far as the tile's corners, or it is split.
static const double LEAST_REACH = 3;

// A tile has no lanes until its first use.
typedef struct tile {
    ws_neighbourhood_t near;
    struct tile *quarters; // four, if it is split
} tile_t;

typedef struct {
    double distance_m;
    uint32_t site;
} entry_t;

struct ws_neighbourhoods {
    const ws_cell_layout_t *layout;
    entry_t *entries; // the band's sites
    double *powers;   // of each site of the layout, summed over its sectors
    size_t site_count, near_count, inner_count;
    size_t tiles_along[2];
    tile_t *tiles; // the grid
    void **owned;  // the lanes and quarters of all tiles
    size_t owned_count;
};

// How many of the band's sites stand on so many of its masts, on average.
static size_t sites_on_masts(const ws_neighbourhoods_t *all, size_t masts) {
    bool *is_used = ws_alloc(all->layout->mast_count, sizeof *is_used);
    size_t used = 0;
    for (size_t i = 0; i < all->site_count; i++) {
        const uint32_t mast = all->layout->sites[all->entries[i].site].mast;
        used += !is_used[mast];
        is_used[mast] = true;
    }
    free(is_used);
    return WS_MIN(masts * all->site_count / WS_MAX(used, 1), masts * MOST_SITES_PER_MAST);
}

ws_neighbourhoods_t *ws_neighbourhoods_new(const ws_cell_layout_t *layout, uint32_t band,
                                           size_t least_sites) {
    ws_neighbourhoods_t *all = ws_alloc(1, sizeof *all);
    all->layout = layout;
    all->entries = ws_alloc(layout->site_count, sizeof(entry_t));
    all->powers = ws_alloc(layout->site_count, sizeof(double));
    for (uint32_t i = 0; i < layout->site_count; i++)
        if (layout->sites[i].band == band) {
            all->entries[all->site_count++].site = i;
            all->powers[i] = layout->sites[i].sectors * ws_from_db(layout->sites[i].power_db);
        }
    const size_t near_count = sites_on_masts(all, NEAR_MASTS);
    all->near_count = WS_MIN(WS_MAX(least_sites, near_count), all->site_count);
    all->inner_count =
        all->near_count < all->site_count ? sites_on_masts(all, INNER_MASTS) : all->site_count;

    // About one square tile for each site, as far as memory allows.
    const double tiles =
        all->near_count < all->site_count
            ? fmin((double)all->site_count, MAX_TILE_SITES / (double)all->near_count)
            : 1;
    const ws_xy_t *sides = layout->area.sides_m;
    const double aspect = sqrt((sides[0].x * sides[0].x + sides[0].y * sides[0].y) /
                               (sides[1].x * sides[1].x + sides[1].y * sides[1].y));
    all->tiles_along[0] = (size_t)fmin(ceil(sqrt(tiles * aspect)), tiles);
    all->tiles_along[1] = (size_t)ceil(tiles / (double)all->tiles_along[0]);
    all->tiles = ws_alloc(all->tiles_along[0] * all->tiles_along[1], sizeof(tile_t));
    return all;
}

void ws_neighbourhoods_destroy(ws_neighbourhoods_t *all) {
    if (!all)
        return;
    for (size_t i = 0; i < all->owned_count; i++)
        free(all->owned[i]);
    free(all->owned);
    free(all->tiles);
    free(all->entries);
    free(all->powers);
    free(all);
}

size_t ws_neighbourhoods_site_count(const ws_neighbourhoods_t *all) {
    return all->near_count;
}

static void *alloc_owned(ws_neighbourhoods_t *all, size_t count, size_t item_bytes) {
    all->owned = ws_grow(all->owned, all->owned_count, sizeof *all->owned);
    return all->owned[all->owned_count++] = ws_alloc(count, item_bytes);
}

static void put_site(ws_site_lanes_t *lanes, size_t lane, uint32_t index, const ws_site_t *site) {
    lanes->site[lane] = (uint16_t)index;
    lanes->first_ru[lane] = (uint16_t)site->first_ru;
    lanes->index[lane] = site->mast;
    lanes->x_m[lane] = (float)site->position_m.x;
    lanes->y_m[lane] = (float)site->position_m.y;
    lanes->height_m[lane] = (float)site->height_m;
    lanes->power_db[lane] = (float)site->power_db;
    lanes->tilt_sine[lane] = (float)ws_sin_pi(site->tilt_deg / 180);
    lanes->sectors[lane] = (float)site->sectors;
    lanes->azimuth_turns[lane] = (float)(site->azimuth_deg / 360);
    lanes->spacing_turns[lane] = site->facings ? 1.0F / (float)site->facings : 0;
}

static const ws_site_t NO_SITE = {.height_m = WS_CELL_HIGHEST_SITE_M};

// Keeps the `near_count` nearest in order; the earlier of two equals comes first.
static void find_nearest(const ws_neighbourhoods_t *all, entry_t *nearest) {
    size_t count = 0;
    for (const entry_t *entry = all->entries; entry < all->entries + all->site_count; entry++) {
        if (count == all->near_count && entry->distance_m >= nearest[count - 1].distance_m)
            continue;
        size_t at = count < all->near_count ? count++ : count - 1;
        for (; at > 0 && nearest[at - 1].distance_m > entry->distance_m; at--)
            nearest[at] = nearest[at - 1];
        nearest[at] = *entry;
    }
}

// A ring is one omnidirectional site with its members' summed power and their mean geometry.
static void gather_rings(const ws_neighbourhoods_t *all, entry_t last_near,
                         ws_site_lanes_t *lanes) {
    struct {
        double power, distance_m, height_m, tilt_deg;
    } sums[WS_SITE_LANES] = {{0}};
    for (const entry_t *entry = all->entries; entry < all->entries + all->site_count; entry++) {
        if (entry->distance_m < last_near.distance_m ||
            (entry->distance_m == last_near.distance_m && entry->site <= last_near.site))
            continue;
        size_t ring = 0;
        double edge_m = last_near.distance_m * RING_GROWTH;
        for (; ring + 1 < WS_SITE_LANES && entry->distance_m > edge_m; ring++)
            edge_m *= RING_GROWTH;
        const double power = all->powers[entry->site];
        sums[ring].power += power;
        sums[ring].distance_m += power * entry->distance_m;
        sums[ring].height_m += power * all->layout->sites[entry->site].height_m;
        sums[ring].tilt_deg += power * all->layout->sites[entry->site].tilt_deg;
    }
    for (size_t ring = 0; ring < WS_SITE_LANES; ring++) {
        const double power = sums[ring].power;
        const ws_site_t site = power > 0
                                   ? (ws_site_t){.position_m = {sums[ring].distance_m / power, 0},
                                                 .height_m = sums[ring].height_m / power,
                                                 .tilt_deg = sums[ring].tilt_deg / power,
                                                 .power_db = ws_to_db(power),
                                                 .sectors = 1}
                                   : NO_SITE;
        put_site(lanes, ring, 0, &site);
    }
}

// Returns the distance to the last of the near sites.
static double find_neighbours(ws_neighbourhoods_t *all, ws_xy_t centre_m,
                              ws_neighbourhood_t *tile) {
    const ws_cell_layout_t *layout = all->layout;
    for (entry_t *entry = all->entries; entry < all->entries + all->site_count; entry++)
        entry->distance_m =
            ws_area_distance_m(&layout->area, centre_m, layout->sites[entry->site].position_m);
    entry_t *nearest = ws_alloc(all->near_count, sizeof *nearest);
    find_nearest(all, nearest);

    const size_t groups = WS_DIVIDE_UP(all->near_count, WS_SITE_LANES);
    tile->site_count = all->near_count;
    tile->inner_count = all->inner_count;
    const bool has_rings = all->near_count < all->site_count;
    tile->lanes = alloc_owned(all, groups + has_rings, sizeof(ws_site_lanes_t));
    for (size_t i = 0; i < groups * WS_SITE_LANES; i++) {
        const uint32_t index = i < all->near_count ? nearest[i].site : 0;
        const ws_site_t *site = i < all->near_count ? &layout->sites[index] : &NO_SITE;
        put_site(&tile->lanes[i / WS_SITE_LANES], i % WS_SITE_LANES, index, site);
        tile->sectors = WS_MAX(tile->sectors, site->sectors);
    }
    if (has_rings) {
        tile->rings = tile->lanes + groups;
        gather_rings(all, nearest[all->near_count - 1], tile->rings);
    }
    const double reach_m = nearest[all->near_count - 1].distance_m;
    free(nearest);
    return reach_m;
}

static size_t tile_along(double share, size_t count) {
    const double tile = share * (double)count;
    return tile > 0 ? (size_t)WS_MIN(tile, (double)count - 1) : 0;
}

// `centre` and `size` are in shares of the area's sides.
static void make_tile(ws_neighbourhoods_t *all, ws_xy_t centre, ws_xy_t size, tile_t *tile) {
    const ws_area_t *area = &all->layout->area;
    const ws_xy_t centre_m = ws_area_position(area, centre);
    bool is_split = false;
    const double reach_m = find_neighbours(all, centre_m, &tile->near);
    for (int side = -1; side <= 1 && tile->near.rings; side += 2) {
        const ws_xy_t corner = {centre.x + size.x / 2, centre.y + side * size.y / 2};
        is_split |= reach_m < LEAST_REACH * ws_area_distance_m(area, centre_m,
                                                               ws_area_position(area, corner));
    }
    if (is_split)
        tile->quarters = alloc_owned(all, 4, sizeof *tile);
}

const ws_neighbourhood_t *ws_neighbourhood_at(ws_neighbourhoods_t *all, ws_xy_t position_m) {
    const ws_xy_t shares = ws_area_shares(&all->layout->area, position_m);
    size_t columns = all->tiles_along[0], rows = all->tiles_along[1];
    tile_t *parent = NULL;
    for (size_t splits = 0;; splits++, columns *= 2, rows *= 2) {
        const size_t column = tile_along(shares.x, columns), row = tile_along(shares.y, rows);
        tile_t *tile = parent ? &parent->quarters[row % 2 * 2 + column % 2]
                              : &all->tiles[row * columns + column];
        if (!tile->near.lanes)
            make_tile(all,
                      (ws_xy_t){((double)column + 0.5) / (double)columns,
                                ((double)row + 0.5) / (double)rows},
                      (ws_xy_t){1 / (double)columns, 1 / (double)rows}, tile);
        parent = tile;
        if (!parent->quarters || splits == MAX_SPLITS)
            return &parent->near;
    }
}
