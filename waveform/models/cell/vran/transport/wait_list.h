// Those that wait for a link or server. They join in a few runs that are each in order, which
// qsort could not make use of; nor would it keep the order of ties.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    double tick;
    uint32_t item;
} ws_place_t;

// Start it zeroed.
typedef struct {
    ws_place_t *places;
    size_t count, capacity;
} ws_line_t;

void ws_line_clear(ws_line_t *line);
void ws_line_reserve(ws_line_t *line, size_t count);

static inline void ws_line_join(ws_line_t *line, double tick, uint32_t item) {
    if (line->count == line->capacity)
        ws_line_reserve(line, line->count + 1);
    line->places[line->count++] = (ws_place_t){tick, item};
}

// By tick, and equal ticks as they have joined. `spare` lends its memory.
void ws_line_sort(ws_line_t *line, ws_line_t *spare);
