#include "waveform/models/cell/vran/transport/wait_list.h"

#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

void ws_line_clear(ws_line_t *line) {
    free(line->places);
    *line = (ws_line_t){0};
}

void ws_line_reserve(ws_line_t *line, size_t count) {
    line->places = ws_reserve(line->places, &line->capacity, count, sizeof *line->places);
}

static size_t end_of_run(const ws_place_t *places, size_t first, size_t count) {
    size_t end = WS_MIN(first + 1, count);
    while (end < count && places[end - 1].tick <= places[end].tick)
        end++;
    return end;
}

static void merge(const ws_place_t *from, size_t first, size_t middle, size_t end, ws_place_t *to) {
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

void ws_line_sort(ws_line_t *line, ws_line_t *spare) {
    const size_t count = line->count;
    ws_line_reserve(spare, count);
    ws_place_t *from = line->places, *to = spare->places;
    while (end_of_run(from, 0, count) < count) {
        for (size_t first = 0; first < count;) {
            const size_t middle = end_of_run(from, first, count);
            const size_t end = end_of_run(from, middle, count);
            merge(from, first, middle, end, to);
            first = end;
        }
        ws_place_t *merged = to;
        to = from;
        from = merged;
    }
    if (from != line->places)
        memcpy(line->places, from, count * sizeof *from);
}
