#include "waveform/fec/polar/schedule.h"

#include "common/memory.h"

#include <stdlib.h>

typedef struct {
    const ws_polar_code_t *code;
    bool is_for_list;
    uint32_t *unfrozen_before; // for each input, and for their end
    ws_polar_schedule_t schedule;
    size_t first, size; // of the node that the walk has reached
} walk_t;

static size_t unfrozen(const walk_t *walk, size_t first, size_t count) {
    return walk->unfrozen_before[first + count] - walk->unfrozen_before[first];
}

static void add_step(walk_t *walk, ws_polar_operation_t operation, size_t size) {
    ws_polar_schedule_t *schedule = &walk->schedule;
    schedule->steps = ws_grow(schedule->steps, schedule->count, sizeof *schedule->steps);
    schedule->steps[schedule->count++] = (ws_polar_step_t){
        (uint32_t)walk->first, (uint8_t)__builtin_ctz((unsigned)size), (uint8_t)operation};
}

// Returns WS_POLAR_GO_LEFT for a node that is not decoded whole. Parity-check bits depend on single
// inputs, so their codes decide those one at a time.
static ws_polar_operation_t kind_of_node(const walk_t *walk) {
    const size_t first = walk->first, size = walk->size, count = unfrozen(walk, first, size);
    const bool is_small = size <= WS_POLAR_PACKED_BITS;
    if (count == 0)
        return WS_POLAR_RATE_0;
    if (is_small && unfrozen(walk, first, size - 1) == 0)
        return walk->code->roles[first + size - 1] == WS_POLAR_PARITY ? WS_POLAR_PARITY_REPETITION
                                                                      : WS_POLAR_REPETITION;
    if (walk->code->has_parity_bits)
        return WS_POLAR_GO_LEFT;
    if (count == size && (is_small || !walk->is_for_list))
        return WS_POLAR_RATE_1;
    if (is_small && count == size - 1 && unfrozen(walk, first, 1) == 0)
        return WS_POLAR_SINGLE_PARITY;
    return WS_POLAR_GO_LEFT;
}

static void descend_to_leaf(walk_t *walk) {
    for (; kind_of_node(walk) == WS_POLAR_GO_LEFT; walk->size /= 2) {
        const size_t half = walk->size / 2;
        if (unfrozen(walk, walk->first, half) > 0) {
            add_step(walk, WS_POLAR_GO_LEFT, walk->size);
            continue;
        }
        // Before the first message bit, all paths are alike.
        if (walk->is_for_list && unfrozen(walk, 0, walk->first) > 0) {
            add_step(walk, WS_POLAR_GO_LEFT, walk->size);
            add_step(walk, WS_POLAR_RATE_0, half);
        }
        add_step(walk, WS_POLAR_GO_RIGHT_PAST_ZEROS, walk->size);
        walk->first += half;
    }
    add_step(walk, kind_of_node(walk), walk->size);
}

static void climb_from_right_children(walk_t *walk) {
    for (; walk->first & walk->size; walk->size *= 2) {
        walk->first -= walk->size;
        add_step(walk,
                 unfrozen(walk, walk->first, walk->size) > 0 ? WS_POLAR_COMBINE
                                                             : WS_POLAR_COMBINE_WITH_ZEROS,
                 2 * walk->size);
    }
}

ws_polar_schedule_t ws_polar_schedule(const ws_polar_code_t *code, bool is_for_list) {
    walk_t walk = {.code = code,
                   .is_for_list = is_for_list,
                   .unfrozen_before = ws_alloc(code->length + 1, sizeof(uint32_t)),
                   .size = code->length};
    for (size_t i = 0; i < code->length; i++)
        walk.unfrozen_before[i + 1] =
            walk.unfrozen_before[i] +
            (code->roles[i] == WS_POLAR_MESSAGE || code->roles[i] == WS_POLAR_PARITY);
    for (;; walk.first += walk.size) {
        descend_to_leaf(&walk);
        climb_from_right_children(&walk);
        if (walk.size == code->length)
            break;
        add_step(&walk, WS_POLAR_GO_RIGHT, 2 * walk.size);
    }
    free(walk.unfrozen_before);
    return walk.schedule;
}
