#include "waveform/models/cell/vran/topology/topology.h"

#include "common/memory.h"
#include "waveform/models/cell/vran/topology/topology_file.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CENTRAL_NODE, FIRST_LOCAL_NODE };
enum { AXES = 2, DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS, GRID_BITS = 24, MOST_HALVINGS = 32 };

// A site's position on a fine square grid, which hides the rounding noise along a lattice's row and
// sorts quickly.
typedef struct {
    uint32_t steps[AXES];
    uint32_t site;
} grid_point_t;

typedef struct {
    size_t first, end;
} range_t;

static void list_rus(ws_topology_t *topology, size_t ru_count) {
    for (size_t ru = 0; ru < ru_count; ru++)
        for (size_t tier = 0; tier < WS_TIERS; tier++)
            topology->nodes[topology->paths[ru][tier]].ru_count++;
    topology->listed_rus = ws_alloc(WS_TIERS * ru_count, sizeof *topology->listed_rus);
    // Each list is filled backwards from its end, which leaves `rus` at its start.
    const uint16_t *end = topology->listed_rus;
    for (size_t i = 0; i < topology->node_count; i++) {
        end += topology->nodes[i].ru_count;
        topology->nodes[i].rus = end;
    }
    for (size_t ru = ru_count; ru-- > 0;)
        for (size_t tier = 0; tier < WS_TIERS; tier++) {
            ws_node_t *node = &topology->nodes[topology->paths[ru][tier]];
            topology->listed_rus[--node->rus - topology->listed_rus] = (uint16_t)ru;
        }
}

// A site of the transport network is a mast. Returns the first entry of the layout on each.
static const ws_site_t **masts_of(const ws_cell_layout_t *layout) {
    const ws_site_t **masts = ws_alloc(layout->mast_count, sizeof(ws_site_t *));
    for (size_t i = layout->site_count; i-- > 0;)
        masts[layout->sites[i].mast] = &layout->sites[i];
    return masts;
}

// Every node gets its tier's equipment, and a number for a name.
static ws_topology_t *topology_new(const ws_cell_layout_t *layout, const ws_site_t *const *masts,
                                   const ws_equipment_t equipment[WS_TIERS], size_t local_offices,
                                   const uint32_t *office_of_site) {
    static const char *const NAMES[WS_TIERS] = {"the central office", "local office", "site"};
    const size_t counts[WS_TIERS] = {1, local_offices, layout->mast_count};
    const uint32_t first_site_node = FIRST_LOCAL_NODE + (uint32_t)local_offices;
    ws_topology_t *topology = ws_alloc(1, sizeof *topology);
    topology->nodes = ws_alloc(first_site_node + layout->mast_count, sizeof *topology->nodes);
    for (ws_tier_t tier = 0; tier < WS_TIERS; tier++)
        for (size_t number = 1; number <= counts[tier]; number++) {
            ws_node_t *node = &topology->nodes[topology->node_count++];
            node->tier = tier;
            node->equipment = equipment[tier];
            if (tier == WS_TIER_CENTRAL)
                snprintf(node->name, sizeof node->name, "%s", NAMES[tier]);
            else
                snprintf(node->name, sizeof node->name, "%s %zu", NAMES[tier],
                         tier == WS_TIER_SITE ? masts[number - 1]->number : number);
        }
    topology->paths = ws_alloc(layout->ru_count, sizeof *topology->paths);
    for (size_t ru = 0; ru < layout->ru_count; ru++) {
        const uint32_t site = layout->sites[layout->rus[ru].site].mast;
        topology->paths[ru][WS_TIER_CENTRAL] = CENTRAL_NODE;
        topology->paths[ru][WS_TIER_LOCAL] = FIRST_LOCAL_NODE + office_of_site[site];
        topology->paths[ru][WS_TIER_SITE] = first_site_node + site;
    }
    list_rus(topology, layout->ru_count);
    return topology;
}

static void snap_to_grid(const ws_site_t *const *masts, size_t count, grid_point_t *points) {
    ws_bounds_t bounds = ws_bounds_of_none();
    for (size_t i = 0; i < count; i++)
        ws_bounds_include(&bounds, masts[i]->position_m);
    const ws_xy_t low = bounds.low, high = bounds.high;
    const double extent_m = fmax(fmax(high.x - low.x, high.y - low.y), 1); // there may be one site
    const double steps_per_m = ((1 << GRID_BITS) - 1) / extent_m;
    for (uint32_t i = 0; i < count; i++) {
        const ws_xy_t position_m = masts[i]->position_m;
        points[i] = (grid_point_t){{(uint32_t)((position_m.x - low.x) * steps_per_m),
                                    (uint32_t)((position_m.y - low.y) * steps_per_m)},
                                   i};
    }
}

// A radix sort, so ties keep their order.
static void sort_along(size_t axis, grid_point_t *points, size_t count, grid_point_t *spare) {
    for (int shift = 0; shift < GRID_BITS; shift += DIGIT_BITS) {
        size_t starts[DIGITS + 1] = {0};
        for (size_t i = 0; i < count; i++)
            starts[(points[i].steps[axis] >> shift) % DIGITS + 1]++;
        for (size_t digit = 1; digit < DIGITS; digit++)
            starts[digit] += starts[digit - 1];
        for (size_t i = 0; i < count; i++)
            spare[starts[(points[i].steps[axis] >> shift) % DIGITS]++] = points[i];
        memcpy(points, spare, count * sizeof *points);
    }
}

static uint64_t rank_along(size_t axis, const grid_point_t *point) {
    return (uint64_t)point->steps[axis] << 32 | point->site;
}

// Cuts across the longer extent. Both parts stay sorted along both axes.
static void bisect(grid_point_t *const sorted[AXES], range_t sites, size_t cut,
                   grid_point_t *spare) {
    uint32_t extents[AXES];
    for (size_t axis = 0; axis < AXES; axis++)
        extents[axis] =
            sorted[axis][sites.end - 1].steps[axis] - sorted[axis][sites.first].steps[axis];
    const size_t longer = extents[1] > extents[0];
    const uint64_t cut_rank = rank_along(longer, &sorted[longer][cut]);
    grid_point_t *across = sorted[1 - longer];
    size_t lower = sites.first, upper = cut;
    for (size_t i = sites.first; i < sites.end; i++) {
        const bool is_lower = rank_along(longer, &across[i]) < cut_rank;
        spare[is_lower ? lower : upper] = across[i];
        lower += is_lower;
        upper += !is_lower;
    }
    memcpy(across + sites.first, spare + sites.first, (sites.end - sites.first) * sizeof *spare);
}

static void group_sites(const ws_site_t *const *masts, size_t count, size_t groups,
                        uint32_t *group_of_site) {
    grid_point_t *spare = ws_alloc(count, sizeof *spare), *sorted[AXES];
    for (size_t axis = 0; axis < AXES; axis++) {
        sorted[axis] = ws_alloc(count, sizeof *spare);
        snap_to_grid(masts, count, sorted[axis]);
        sort_along(axis, sorted[axis], count, spare);
    }
    range_t waiting[MOST_HALVINGS + 1] = {{0, groups}};
    for (size_t depth = 1; depth > 0;) {
        const range_t offices = waiting[--depth];
        const range_t sites = {offices.first * count / groups, offices.end * count / groups};
        const size_t middle = (offices.first + offices.end) / 2;
        if (middle == offices.first) {
            for (size_t i = sites.first; i < sites.end; i++)
                group_of_site[sorted[0][i].site] = (uint32_t)offices.first;
            continue;
        }
        bisect(sorted, sites, middle * count / groups, spare);
        waiting[depth++] = (range_t){middle, offices.end};
        waiting[depth++] = (range_t){offices.first, middle};
    }
    for (size_t axis = 0; axis < AXES; axis++)
        free(sorted[axis]);
    free(spare);
}

ws_topology_t *ws_topology_generate(const ws_cell_layout_t *layout,
                                    const ws_equipment_t equipment[WS_TIERS],
                                    size_t local_offices) {
    assert(local_offices >= 1 && local_offices <= layout->mast_count);
    const ws_site_t **masts = masts_of(layout);
    uint32_t *office_of_site = ws_alloc(layout->mast_count, sizeof *office_of_site);
    group_sites(masts, layout->mast_count, local_offices, office_of_site);
    ws_topology_t *topology = topology_new(layout, masts, equipment, local_offices, office_of_site);
    free(office_of_site);
    free(masts);
    return topology;
}

// The first in the file wins a tie.
static int nearest_office(const ws_cell_layout_t *layout, const ws_topology_file_t *file,
                          ws_xy_t site_m) {
    int nearest = WS_NO_OFFICE;
    double least_m = INFINITY;
    for (size_t i = 0; i < file->office_count; i++) {
        const ws_xy_t office_m = {file->offices[i].position_m.x - layout->middle_m.x,
                                  file->offices[i].position_m.y - layout->middle_m.y};
        if (isnan(office_m.x))
            continue;
        const double distance_m = ws_area_distance_m(&layout->area, site_m, office_m);
        if (distance_m < least_m) {
            least_m = distance_m;
            nearest = (int)i;
        }
    }
    return nearest;
}

// NULL if the file has no row for that number.
static const ws_listed_site_t *listed_as(const ws_topology_file_t *file, size_t number) {
    return number <= file->site_count && file->sites[number - 1].is_listed
               ? &file->sites[number - 1]
               : NULL;
}

static bool is_same_value(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

static bool are_alike(const ws_listed_site_t *a, const ws_listed_site_t *b) {
    return a && a->office == b->office && is_same_value(a->equipment.cores, b->equipment.cores) &&
           is_same_value(a->equipment.link_gbps, b->equipment.link_gbps) &&
           is_same_value(a->equipment.link_ms, b->equipment.link_ms);
}

// A site has the number of its first row in the sites file. The number of a later row is accepted
// only if it repeats the same values, since the user may have counted sites rather than rows.
static bool check_numbers(const ws_cell_layout_t *layout, const ws_site_t *const *masts,
                          const ws_topology_file_t *file, ws_error_t *error) {
    const ws_site_t *site = layout->sites, *last = site + layout->site_count - 1;
    if (file->site_count > last->number)
        return ws_fail(error, "there is no site %zu; the layout's sites are numbered from 1 to %u",
                       file->site_count, masts[layout->mast_count - 1]->number);
    for (size_t number = 1; number <= file->site_count; number++) {
        while (site->number < number)
            site++;
        const ws_listed_site_t *listed = listed_as(file, number);
        if (listed && site->number != number)
            return ws_fail(error,
                           "there is no site %zu, since that row of the sites repeats an earlier "
                           "one; a site has the number of its first row",
                           number);
        const uint32_t first = masts[site->mast]->number;
        if (listed && !are_alike(listed_as(file, first), listed))
            return ws_fail(error,
                           "there is no site %zu, since that row of the sites is a sector of site "
                           "%u; a site has the number of its first row",
                           number, first);
    }
    return true;
}

static int office_of(const ws_cell_layout_t *layout, const ws_topology_file_t *file,
                     const ws_site_t *site) {
    const ws_listed_site_t *listed = listed_as(file, site->number);
    if (listed && listed->office != WS_NO_OFFICE)
        return listed->office;
    return file->office_count == 1 ? 0 : nearest_office(layout, file, site->position_m);
}

static bool join_sites(const ws_cell_layout_t *layout, const ws_site_t *const *masts,
                       const ws_topology_file_t *file, uint32_t *office_of_site,
                       ws_error_t *error) {
    for (size_t i = 0; i < layout->mast_count; i++) {
        const int office = office_of(layout, file, masts[i]);
        if (office == WS_NO_OFFICE)
            return ws_fail(error,
                           "site %u has no office; name one in a row of kind site, or give the "
                           "local offices x_m and y_m so that it joins the nearest",
                           masts[i]->number);
        office_of_site[i] = (uint32_t)office;
    }
    return true;
}

static void equip(ws_node_t *node, const ws_equipment_t *listed) {
    if (!isnan(listed->cores))
        node->equipment.cores = listed->cores;
    if (!isnan(listed->link_gbps))
        node->equipment.link_gbps = listed->link_gbps;
    if (!isnan(listed->link_ms))
        node->equipment.link_ms = listed->link_ms;
}

static void describe_nodes(ws_topology_t *topology, const ws_site_t *const *masts,
                           const ws_topology_file_t *file) {
    equip(&topology->nodes[CENTRAL_NODE], &file->central);
    ws_node_t *node = &topology->nodes[FIRST_LOCAL_NODE];
    for (size_t i = 0; i < file->office_count; i++, node++) {
        snprintf(node->name, sizeof node->name, "local office %s", file->offices[i].name);
        equip(node, &file->offices[i].equipment);
    }
    for (; node < topology->nodes + topology->node_count; node++, masts++) {
        const ws_listed_site_t *listed = listed_as(file, (*masts)->number);
        if (listed)
            equip(node, &listed->equipment);
    }
}

ws_topology_t *ws_topology_of_file(const ws_cell_layout_t *layout,
                                   const ws_equipment_t equipment[WS_TIERS], const void *contents,
                                   ws_error_t *error) {
    const ws_topology_file_t *file = contents;
    ws_topology_t *topology = NULL;
    const ws_site_t **masts = masts_of(layout);
    uint32_t *office_of_site = ws_alloc(layout->mast_count, sizeof *office_of_site);
    if (check_numbers(layout, masts, file, error) &&
        join_sites(layout, masts, file, office_of_site, error)) {
        topology = topology_new(layout, masts, equipment, file->office_count, office_of_site);
        describe_nodes(topology, masts, file);
    }
    free(office_of_site);
    free(masts);
    return topology;
}

void ws_topology_destroy(ws_topology_t *topology) {
    if (!topology)
        return;
    free(topology->nodes);
    free(topology->paths);
    free(topology->listed_rus);
    free(topology);
}
