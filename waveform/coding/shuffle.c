#include "waveform/coding/shuffle.h"

#include "common/memory.h"
#include "seedtable/stream.h"
#include "seedtable/table.h"

uint32_t *ws_plain_order(size_t count) {
    uint32_t *order = ws_alloc(count, sizeof *order);
    for (size_t i = 0; i < count; i++)
        order[i] = (uint32_t)i;
    return order;
}

void ws_shuffle(uint32_t *order, size_t count) {
    const ws_xoshiro_t entry = ws_seed_entry(0, 0);
    ws_xoshiro_t state = ws_stream_start(&entry, WS_STREAM_FIRST_FREE);
    for (size_t i = 1; i < count; i++) {
        const size_t other = ws_xoshiro_next(&state) % (i + 1);
        const uint32_t moved = order[i];
        order[i] = order[other];
        order[other] = moved;
    }
}
