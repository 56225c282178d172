// Those that wait for a link or server. They join in a few runs that are each in order, which
// qsort could not make use of; nor would it keep the order of ties.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    double tick;
    uint32_t item;
} ws_waiting_item_t;

// Start it zeroed.
typedef struct {
    ws_waiting_item_t *entries;
    size_t count, capacity;
} ws_wait_list_t;

void ws_wait_list_clear(ws_wait_list_t *list);
void ws_wait_list_reserve(ws_wait_list_t *list, size_t count);

static inline void ws_wait_list_add(ws_wait_list_t *list, double tick, uint32_t item) {
    if (list->count == list->capacity)
        ws_wait_list_reserve(list, list->count + 1);
    list->entries[list->count++] = (ws_waiting_item_t){tick, item};
}

// By tick, and equal ticks as they have joined. `spare` lends its memory.
void ws_wait_list_sort(ws_wait_list_t *list, ws_wait_list_t *spare);
