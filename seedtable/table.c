#include "seedtable/table.h"

#include "common/memory.h"

#include <stdbool.h>
#include <stdlib.h>

enum { SEED_SHIFT = 192, BLOCK_SHIFT = 136, STREAM_SHIFT = 128, PAGE_ENTRIES = 64, PAGES = 64 };

// The first 256 bits of the fraction of pi: a dense state that nobody chose.
static const ws_xoshiro_t ORIGIN = {
    {0x243f6a8885a308d3, 0x13198a2e03707344, 0xa4093822299f31d0, 0x082efa98ec4e6c89}};

typedef struct {
    bool is_filled;
    uint64_t seed, number;
    ws_xoshiro_t entries[PAGE_ENTRIES];
} page_t;

struct ws_seed_table {
    page_t pages[PAGES];
};

ws_xoshiro_t ws_seed_entry(uint64_t seed, uint64_t block) {
    ws_xoshiro_t state = ORIGIN;
    ws_xoshiro_jump(&state, seed, SEED_SHIFT);
    ws_xoshiro_jump(&state, block, BLOCK_SHIFT);
    return state;
}

ws_xoshiro_t ws_stream_start(const ws_xoshiro_t *entry, unsigned stream) {
    ws_xoshiro_t state = *entry;
    ws_xoshiro_jump(&state, stream, STREAM_SHIFT);
    return state;
}

ws_seed_table_t *ws_seed_table_new(void) {
    return ws_alloc(1, sizeof(ws_seed_table_t));
}

void ws_seed_table_destroy(ws_seed_table_t *table) {
    free(table);
}

ws_xoshiro_t ws_seed_table_entry(ws_seed_table_t *table, uint64_t seed, uint64_t block) {
    const uint64_t number = block / PAGE_ENTRIES;
    page_t *page = &table->pages[(seed + number) % PAGES];
    if (!page->is_filled || page->seed != seed || page->number != number) {
        page->is_filled = true;
        page->seed = seed;
        page->number = number;
        page->entries[0] = ws_seed_entry(seed, number * PAGE_ENTRIES);
        for (size_t i = 1; i < PAGE_ENTRIES; i++) {
            page->entries[i] = page->entries[i - 1];
            ws_xoshiro_jump(&page->entries[i], 1, BLOCK_SHIFT);
        }
    }
    return page->entries[block % PAGE_ENTRIES];
}
