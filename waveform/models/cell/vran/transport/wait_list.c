#include "waveform/models/cell/vran/transport/wait_list.h"

#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

void ws_wait_list_clear(ws_wait_list_t *list) {
    free(list->entries);
    *list = (ws_wait_list_t){0};
}

void ws_wait_list_reserve(ws_wait_list_t *list, size_t count) {
    list->entries = ws_reserve(list->entries, &list->capacity, count, sizeof *list->entries);
}

static size_t end_of_run(const ws_waiting_item_t *entries, size_t first, size_t count) {
    size_t end = WS_MIN(first + 1, count);
    while (end < count && entries[end - 1].tick <= entries[end].tick)
        end++;
    return end;
}

static void merge(const ws_waiting_item_t *from, size_t first, size_t middle, size_t end,
                  ws_waiting_item_t *to) {
    size_t left = first, right = middle;
    for (to += first; left < middle && right < end; to++) {
        const size_t is_right = from[right].tick < from[left].tick;
        *to = from[is_right ? right : left];
        right += is_right;
        left += !is_right;
    }
    memcpy(to, from + left, (middle - left) * sizeof *to);
    memcpy(to + (middle - left), from + right, (end - right) * sizeof *to);
}

void ws_wait_list_sort(ws_wait_list_t *list, ws_wait_list_t *spare) {
    const size_t count = list->count;
    ws_wait_list_reserve(spare, count);
    ws_waiting_item_t *from = list->entries, *to = spare->entries;
    while (end_of_run(from, 0, count) < count) {
        for (size_t first = 0; first < count;) {
            const size_t middle = end_of_run(from, first, count);
            const size_t end = end_of_run(from, middle, count);
            merge(from, first, middle, end, to);
            first = end;
        }
        ws_waiting_item_t *merged = to;
        to = from;
        from = merged;
    }
    if (from != list->entries)
        memcpy(list->entries, from, count * sizeof *from);
}
