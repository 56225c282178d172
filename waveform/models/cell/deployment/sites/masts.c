#include "waveform/models/cell/deployment/sites/masts.h"

#include "common/memory.h"

#include <math.h>
#include <stdlib.h>

enum { GRID_STEPS = 32, MACRO_SECTORS = 3 };

static const double SAME_AZIMUTH_DEG = 0.1;

static double squared_m(ws_xy_t a, ws_xy_t b) {
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

void ws_masts_assign(ws_sites_file_t *sites, ws_xy_t **positions_m, ws_listed_row_t *row) {
    for (row->mast = 0; row->mast < sites->mast_count; row->mast++)
        if (squared_m((*positions_m)[row->mast], row->position) <
            WS_MAST_RADIUS_M * WS_MAST_RADIUS_M)
            return;
    *positions_m = ws_grow(*positions_m, sites->mast_count, sizeof **positions_m);
    (*positions_m)[sites->mast_count++] = row->position;
}

static bool face_alike(double a_deg, double b_deg) {
    return isnan(a_deg) || isnan(b_deg) ? isnan(a_deg) && isnan(b_deg)
                                        : fabs(remainder(a_deg - b_deg, 360)) < SAME_AZIMUTH_DEG;
}

// Compares two rows of one mast and band. Rows that give their sectors are distinct if they differ
// in that count or in height.
static bool repeats(const ws_listed_row_t *a, const ws_listed_row_t *b) {
    return face_alike(a->azimuth_deg, b->azimuth_deg) &&
           (a->sectors == 0 || b->sectors == 0 ||
            (a->sectors == b->sectors && !(fabs(a->height_m - b->height_m) > 0)));
}

// A linked list of the rows of each mast and band, from the last to the first. Indices count from
// 1, and 0 ends a list.
typedef struct {
    size_t *last, *earlier;
} chains_t;

static void leave_out_repeats(ws_sites_file_t *sites, chains_t chains, ws_sectoring_t *sectoring) {
    size_t kept = 0;
    for (size_t i = 0; i < sites->count; i++) {
        const ws_listed_row_t row = sites->rows[i];
        size_t *last = &chains.last[row.mast * WS_BANDS + row.band];
        bool is_repeat = false;
        for (size_t at = *last; at > 0 && !is_repeat; at = chains.earlier[at]) {
            const ws_listed_row_t *other = &sites->rows[at - 1];
            is_repeat = repeats(&row, other);
            sectoring->has_displaced_repeats |=
                is_repeat && squared_m(row.position, other->position) > 0;
            sectoring->are_sectors |=
                row.sectors == 0 && !is_repeat && !isnan(row.azimuth_deg + other->azimuth_deg);
        }
        if (is_repeat)
            continue;
        sites->rows[kept++] = row;
        chains.earlier[kept] = *last;
        *last = kept;
    }
    sectoring->repeats = sites->count - kept;
    sites->count = kept;
}

// Returns whether the rows give the sector count of their whole site, as three rows with three
// azimuths that each say "3 sectors" do.
static bool count_their_site(const ws_listed_row_t *rows, const size_t *earlier, size_t last) {
    size_t count = 0;
    for (size_t at = last; at > 0; at = earlier[at], count++) {
        if (rows[at - 1].sectors != rows[last - 1].sectors || isnan(rows[at - 1].azimuth_deg) ||
            count == WS_MAX_SECTORS)
            return false;
        for (size_t other = last; other != at; other = earlier[other])
            if (face_alike(rows[at - 1].azimuth_deg, rows[other - 1].azimuth_deg))
                return false;
    }
    return count > 1 && count == rows[last - 1].sectors;
}

ws_sectoring_t ws_masts_count_sectors(ws_sites_file_t *sites, bool are_sectors) {
    ws_sectoring_t sectoring = {.are_sectors = are_sectors};
    const size_t chain_count = sites->mast_count * WS_BANDS;
    const chains_t chains = {ws_alloc(chain_count, sizeof(size_t)),
                             ws_alloc(sites->count + 1, sizeof(size_t))};
    leave_out_repeats(sites, chains, &sectoring);
    bool has_open_rows = false;
    for (ws_listed_row_t *row = sites->rows; row < sites->rows + sites->count; row++) {
        if (row->sectors > 0)
            continue;
        has_open_rows = true;
        row->sectors = row->band == WS_BAND_MACRO && !sectoring.are_sectors ? MACRO_SECTORS : 1;
        sectoring.whole_sites += row->sectors > 1;
    }
    sectoring.are_sectors &= has_open_rows;
    for (size_t i = 0; i < chain_count; i++) {
        if (!count_their_site(sites->rows, chains.earlier, chains.last[i]))
            continue;
        sectoring.has_site_counts = true;
        for (size_t at = chains.last[i]; at > 0; at = chains.earlier[at])
            sites->rows[at - 1].sectors = 1;
    }
    free(chains.earlier);
    free(chains.last);
    return sectoring;
}

// Returns the greater of `known_m` and the distance from a position to the nearest mast other than
// `skipped`.
static double farther_m(const ws_xy_t *positions_m, size_t count, ws_xy_t from_m, size_t skipped,
                        double known_m) {
    double least = INFINITY;
    for (size_t i = 0; i < count && least > known_m * known_m; i++)
        if (i != skipped)
            least = WS_MIN(least, squared_m(positions_m[i], from_m));
    return isinf(least) ? known_m : fmax(sqrt(least), known_m);
}

void ws_masts_measure(ws_sites_file_t *sites, const ws_xy_t *positions_m) {
    sites->bounds_m = ws_bounds_of_none();
    for (size_t i = 0; i < WS_BANDS; i++)
        sites->bands[i] = (ws_listed_band_t){.lowest_m = INFINITY};
    for (const ws_listed_row_t *row = sites->rows; row < sites->rows + sites->count; row++) {
        ws_listed_band_t *band = &sites->bands[row->band];
        ws_bounds_include(&sites->bounds_m, row->position);
        sites->rus += row->sectors;
        band->rus += row->sectors;
        band->lowest_m = fmin(band->lowest_m, row->height_m);
        band->highest_m = fmax(band->highest_m, row->height_m);
        band->lacks_height |= isnan(row->height_m);
    }
    const size_t count = sites->mast_count;
    for (size_t i = 0; i < count; i++)
        sites->widest_spacing_m =
            farther_m(positions_m, count, positions_m[i], i, sites->widest_spacing_m);
    const ws_xy_t low = sites->bounds_m.low, high = sites->bounds_m.high;
    for (int column = 0; column <= GRID_STEPS; column++)
        for (int row = 0; row <= GRID_STEPS; row++) {
            const ws_xy_t position_m = {low.x + (high.x - low.x) * column / GRID_STEPS,
                                        low.y + (high.y - low.y) * row / GRID_STEPS};
            sites->farthest_position_m =
                farther_m(positions_m, count, position_m, count, sites->farthest_position_m);
        }
}

// They do if they are in the range of degrees and not at the origin, and the rows would either be
// under a metre apart on average, or be given to a tenth of a millimetre and all within a few
// metres.
bool ws_masts_look_like_degrees(const ws_sites_file_t *sites) {
    enum { OFF_ORIGIN = 3, FEW_M = 10 };
    const ws_xy_t first = sites->rows[0].position;
    if (fmax(fabs(first.x), fabs(first.y)) < OFF_ORIGIN)
        return false;
    // Longitudes on both sides of the date line are close to each other.
    ws_bounds_t bounds = ws_bounds_of_none();
    size_t moves = 0;
    bool has_fraction = false, is_fine = false;
    for (size_t i = 0; i < sites->count; i++) {
        const ws_xy_t position = sites->rows[i].position;
        if (fmin(fabs(position.x), fabs(position.y)) > 90 ||
            fmax(fabs(position.x), fabs(position.y)) > 360)
            return false;
        ws_bounds_include(&bounds, (ws_xy_t){remainder(position.x - first.x, 360),
                                             remainder(position.y - first.y, 360)});
        moves += i > 0 && squared_m(position, sites->rows[i - 1].position) > 0;
        has_fraction |= position.x != round(position.x) || position.y != round(position.y);
        is_fine |= position.x != round(position.x * 1000) / 1000 &&
                   position.y != round(position.y * 1000) / 1000;
    }
    const double extent = fmax(bounds.high.x - bounds.low.x, bounds.high.y - bounds.low.y);
    return moves > 0 && has_fraction &&
           (extent < sqrt((double)moves + 1) || (is_fine && extent < FEW_M));
}
