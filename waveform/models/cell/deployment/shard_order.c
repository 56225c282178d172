#include "waveform/models/cell/deployment/shard_order.h"

#include "common/memory.h"

#include <math.h>
#include <stdlib.h>

enum { GRID_BITS = 16, GRID_END = (1 << GRID_BITS) - 1, RU_BITS = 16 };

static uint32_t on_grid(double share) {
    return (uint32_t)fmin(fmax(share, 0) * GRID_END, GRID_END);
}

// The curve visits the quarters of a square in the order of a Gray code. It runs through the first
// mirrored in one diagonal, and through the last mirrored in the other.
static uint64_t distance_along_curve(uint32_t x, uint32_t y) {
    uint64_t distance = 0;
    for (int bit = GRID_BITS; bit-- > 0;) {
        const uint32_t right = x >> bit & 1, top = y >> bit & 1;
        const uint32_t quarter = right << 1 | (right ^ top), old_x = x;
        distance = distance << 2 | quarter;
        if (quarter == 0 || quarter == 3) {
            x = quarter == 0 ? y : ~y;
            y = quarter == 0 ? old_x : ~old_x;
        }
    }
    return distance;
}

static int compare(const void *a, const void *b) {
    const uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

uint16_t *ws_shard_order_new(const ws_cell_layout_t *layout) {
    uint64_t *keys = ws_alloc(layout->ru_count, sizeof *keys);
    for (size_t ru = 0; ru < layout->ru_count; ru++) {
        const ws_xy_t shares =
            ws_area_shares(&layout->area, layout->sites[layout->rus[ru].site].position_m);
        keys[ru] = distance_along_curve(on_grid(shares.x), on_grid(shares.y)) << RU_BITS | ru;
    }
    qsort(keys, layout->ru_count, sizeof *keys, compare);
    uint16_t *order = ws_alloc(layout->ru_count, sizeof *order);
    for (size_t i = 0; i < layout->ru_count; i++)
        order[i] = (uint16_t)keys[i];
    free(keys);
    return order;
}
