// The packets that wait for a link or server, and their sorting by time of arrival. They are added
// in a few runs that are each in order. A merge sort makes use of that and keeps the order of ties;
// qsort would do neither.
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

// Frees the list's memory and leaves it empty.
void ws_wait_list_clear(ws_wait_list_t *list);

// Makes room for `count` entries.
void ws_wait_list_reserve(ws_wait_list_t *list, size_t count);

// Appends an item that arrives at `tick`.
static inline void ws_wait_list_add(ws_wait_list_t *list, double tick, uint32_t item) {
    if (list->count == list->capacity)
        ws_wait_list_reserve(list, list->count + 1);
    list->entries[list->count++] = (ws_waiting_item_t){tick, item};
}

// Sorts the list by tick. Entries with equal ticks stay in the order in which they were added.
// `spare` serves as scratch memory.
void ws_wait_list_sort(ws_wait_list_t *list, ws_wait_list_t *spare);
