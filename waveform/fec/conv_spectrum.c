#include "waveform/fec/conv_spectrum.h"

#include "common/memory.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
    LAYERS = WS_CONV_MAX_OUTPUTS + 1, // the distances that one step can span
    MOST_CELLS = 1 << 21,             // in a layer
    CIRCLE_STEPS = 256,               // longer than the events that matter
    CYCLE_DISTANCES = 12,             // beyond the least, for the codewords that avoid state zero
    NO_NODE = INT_MAX,
};

static const double MOST_PATHS = 1e200;

typedef struct {
    uint32_t to; // NO_NODE for state zero
    uint8_t distance, doubles;
} branch_t;

// The trellis, closed to a circle of `positions` steps. A node is a position and a state. With
// symbols of 2 bits it also tells whether the first half of an unfinished symbol differs.
typedef struct {
    const ws_conv_frame_t *frame;
    unsigned symbol_bits;
    size_t period; // of the puncturing and the symbols together
    size_t positions, states, position_nodes, nodes;
    size_t doubles;          // how many counts of them a node tells apart
    branch_t (*branches)[2]; // of each node, by the input bit
} trellis_t;

// The pattern of a tail-biting frame breaks off where the frame closes, unless its period divides
// the frame. The circle is then the frame itself, less whole periods from its middle.
static trellis_t measure(const ws_conv_frame_t *frame, unsigned symbol_bits) {
    const ws_puncturing_t *pattern = &frame->puncturing;
    trellis_t trellis = {.frame = frame,
                         .symbol_bits = symbol_bits,
                         .period = pattern->period,
                         .states = (size_t)1 << ws_conv_memory(&frame->code),
                         .doubles = symbol_bits > 1 ? WS_SPECTRUM_DOUBLES : 1};
    if (ws_puncturing_sent_bits(pattern, pattern->period) % symbol_bits != 0)
        trellis.period *= 2;
    trellis.positions = trellis.period;
    if (frame->is_tail_biting && frame->steps % trellis.period != 0) {
        const size_t least = WS_MIN(frame->steps, CIRCLE_STEPS + trellis.period);
        trellis.positions = least + (frame->steps - least) % trellis.period;
    }
    trellis.position_nodes = trellis.states * symbol_bits;
    trellis.nodes = trellis.positions * trellis.position_nodes;
    return trellis;
}

// Returns how many steps of the frame a position stands for.
static size_t steps_at(const trellis_t *trellis, size_t position) {
    const size_t steps = trellis->frame->steps, period = trellis->period;
    if (trellis->positions == period)
        return steps / period + (position < steps % period);
    if (trellis->positions == steps)
        return 1;
    const size_t middle = (trellis->positions - period) / 2;
    const bool is_in_middle = position >= middle && position < middle + period;
    return 1 + (is_in_middle ? (steps - trellis->positions) / period : 0);
}

// `filled` bits of the current symbol have been sent before this step.
static branch_t branch_of(const trellis_t *trellis, size_t node, size_t input, unsigned filled) {
    const ws_conv_frame_t *frame = trellis->frame;
    const size_t position = node / trellis->position_nodes;
    const size_t shift_register = node % trellis->states + input * trellis->states;
    const unsigned label = ws_conv_label(&frame->code, (unsigned)shift_register);
    const unsigned sent = frame->puncturing.sent[position % frame->puncturing.period];
    bool differs = filled > 0 && node % trellis->position_nodes >= trellis->states;
    branch_t branch = {.to = NO_NODE};
    for (unsigned output = 0; output < frame->code.outputs; output++) {
        if (!(sent >> output & 1))
            continue;
        const bool is_wrong = label >> output & 1;
        branch.distance += is_wrong && !differs;
        branch.doubles += is_wrong && differs;
        differs = ++filled % trellis->symbol_bits != 0 && (differs || is_wrong);
    }
    if (shift_register > 1)
        branch.to = (uint32_t)((position + 1) % trellis->positions * trellis->position_nodes +
                               (differs ? trellis->states : 0) + shift_register / 2);
    return branch;
}

static void connect_nodes(trellis_t *trellis) {
    const ws_puncturing_t *pattern = &trellis->frame->puncturing;
    trellis->branches = ws_alloc(trellis->nodes, sizeof *trellis->branches);
    unsigned filled = 0;
    for (size_t position = 0, node = 0; position < trellis->positions; position++) {
        for (size_t i = 0; i < trellis->position_nodes; i++, node++)
            for (size_t input = 0; input < 2; input++)
                trellis->branches[node][input] = branch_of(trellis, node, input, filled);
        filled += (unsigned)__builtin_popcount(pattern->sent[position % pattern->period]);
        filled %= trellis->symbol_bits;
    }
}

static bool is_level(const branch_t *branch) {
    return branch->to != NO_NODE && branch->distance == 0;
}

// Orders the nodes so that each branch of distance 0 leads forwards. Returns false if such branches
// form a loop.
static bool sort_nodes(const trellis_t *trellis, uint32_t *order) {
    uint8_t *waiting = ws_alloc(trellis->nodes, sizeof *waiting);
    for (size_t node = 0; node < trellis->nodes; node++)
        for (size_t input = 0; input < 2; input++)
            if (is_level(&trellis->branches[node][input]))
                waiting[trellis->branches[node][input].to]++;
    size_t count = 0;
    for (uint32_t node = 0; node < trellis->nodes; node++)
        if (waiting[node] == 0)
            order[count++] = node;
    for (size_t i = 0; i < count; i++)
        for (size_t input = 0; input < 2; input++) {
            const branch_t *branch = &trellis->branches[order[i]][input];
            if (is_level(branch) && --waiting[branch->to] == 0)
                order[count++] = branch->to;
        }
    free(waiting);
    return count == trellis->nodes;
}

static void extend(ws_spectrum_term_t *to, ws_spectrum_term_t from, size_t input) {
    to->paths += from.paths;
    to->wrong_bits += from.wrong_bits + (input ? from.paths : 0);
}

// Moves the paths of one distance on from one node. `layers` holds those of the next distances too.
static void leave_node(const trellis_t *trellis, ws_spectrum_term_t *layers, size_t distance,
                       size_t node, ws_conv_spectrum_t *spectrum) {
    const size_t doubles = trellis->doubles;
    ws_spectrum_term_t *from = &layers[(distance % LAYERS * trellis->nodes + node) * doubles];
    for (size_t input = node % trellis->states == 0; input < 2; input++) {
        const branch_t branch = trellis->branches[node][input];
        const size_t reached = distance + branch.distance;
        if (reached >= WS_SPECTRUM_DISTANCES)
            continue;
        ws_spectrum_term_t *to =
            branch.to == NO_NODE
                ? spectrum->terms[reached]
                : &layers[(reached % LAYERS * trellis->nodes + branch.to) * doubles];
        for (size_t j = 0; j < doubles; j++)
            extend(&to[WS_MIN(j + branch.doubles, doubles - 1)], from[j], input);
    }
    memset(from, 0, doubles * sizeof *from);
}

static double paths_at(const ws_conv_spectrum_t *spectrum, size_t distance) {
    double paths = 0;
    for (size_t j = 0; j < WS_SPECTRUM_DOUBLES; j++)
        paths += spectrum->terms[distance][j].paths;
    return paths;
}

// It goes by distance and not by length, since an event of a high rate can be very long.
static void count_events(const trellis_t *trellis, const uint32_t *order,
                         ws_conv_spectrum_t *spectrum) {
    ws_spectrum_term_t *layers =
        ws_alloc(LAYERS * trellis->nodes * trellis->doubles, sizeof *layers);
    for (size_t position = 0; position < trellis->positions; position++)
        layers[position * trellis->position_nodes * trellis->doubles].paths =
            (double)steps_at(trellis, position);
    for (size_t distance = 0; distance < WS_SPECTRUM_DISTANCES; distance++) {
        for (size_t i = 0; i < trellis->nodes; i++)
            leave_node(trellis, layers, distance, order[i], spectrum);
        if (paths_at(spectrum, distance) > MOST_PATHS)
            break;
    }
    free(layers);
}

// Returns a branch at a step of the frame. Its nodes count from the first of their position.
static branch_t branch_at(const trellis_t *trellis, size_t step, size_t node, size_t input) {
    const size_t position =
        trellis->positions == trellis->frame->steps ? step : step % trellis->period;
    branch_t branch = trellis->branches[position * trellis->position_nodes + node][input];
    if (branch.to != NO_NODE)
        branch.to &= (uint32_t)trellis->position_nodes - 1;
    return branch;
}

// Returns whether a path can avoid state zero for the whole frame, and stay below that distance.
static bool can_avoid_zero(const trellis_t *trellis, size_t distances) {
    uint8_t least[2][2 << WS_CONV_MAX_MEMORY] = {{0}};
    bool goes_on = true;
    for (size_t step = 0; goes_on && step < trellis->frame->steps; step++) {
        const uint8_t *now = least[step % 2];
        uint8_t *next = memset(least[1 - step % 2], UINT8_MAX, sizeof least[0]);
        goes_on = false;
        for (size_t node = 0; node < trellis->position_nodes; node++)
            for (size_t input = 0; input < 2 && node % trellis->states != 0; input++) {
                const branch_t branch = branch_at(trellis, step, node, input);
                const size_t reached = (size_t)now[node] + branch.distance;
                if (branch.to == NO_NODE || reached >= distances)
                    continue;
                next[branch.to] = (uint8_t)WS_MIN(next[branch.to], reached);
                goes_on = true;
            }
    }
    return goes_on;
}

static void take_step(const trellis_t *trellis, size_t step, size_t distances,
                      const ws_spectrum_term_t *now, ws_spectrum_term_t *next) {
    memset(next, 0, trellis->position_nodes * distances * sizeof *next);
    for (size_t node = 0; node < trellis->position_nodes; node++)
        for (size_t input = 0; input < 2; input++) {
            const branch_t branch = branch_at(trellis, step, node, input);
            for (size_t d = branch.distance; branch.to != NO_NODE && d < distances; d++)
                extend(&next[branch.to * distances + d],
                       now[node * distances + d - branch.distance], input);
        }
}

// Adds the tail-biting codewords that never reach state zero, as if they had no doubles.
static void count_cycles(const trellis_t *trellis, ws_conv_spectrum_t *spectrum) {
    const size_t distances =
        WS_MIN(ws_spectrum_least_distance(spectrum) + CYCLE_DISTANCES, WS_SPECTRUM_DISTANCES);
    if (!can_avoid_zero(trellis, distances))
        return;
    const size_t cells = trellis->position_nodes * distances, steps = trellis->frame->steps;
    ws_spectrum_term_t *paths = ws_alloc(2 * cells, sizeof *paths);
    for (size_t first = 1; first < trellis->states; first++) {
        memset(paths, 0, cells * sizeof *paths);
        paths[first * distances].paths = 1;
        for (size_t step = 0; step < steps; step++)
            take_step(trellis, step, distances, paths + step % 2 * cells,
                      paths + (1 - step % 2) * cells);
        for (size_t node = first; node < trellis->position_nodes; node += trellis->states)
            for (size_t d = 0; d < distances; d++)
                extend(&spectrum->terms[d][0], paths[steps % 2 * cells + node * distances + d], 0);
    }
    free(paths);
}

bool ws_conv_spectrum(ws_conv_spectrum_t *spectrum, const ws_conv_frame_t *frame,
                      unsigned symbol_bits, ws_error_t *error) {
    memset(spectrum, 0, sizeof *spectrum);
    trellis_t trellis = measure(frame, symbol_bits);
    if (trellis.nodes * trellis.doubles > MOST_CELLS)
        return ws_fail(error, "the puncturing repeats too seldom to follow it through the symbols");
    connect_nodes(&trellis);
    uint32_t *order = ws_alloc(trellis.nodes, sizeof *order);
    const bool is_sorted = sort_nodes(&trellis, order);
    if (is_sorted)
        count_events(&trellis, order, spectrum);
    if (is_sorted && frame->is_tail_biting)
        count_cycles(&trellis, spectrum);
    free(order);
    free(trellis.branches);
    return (is_sorted && paths_at(spectrum, 0) == 0) || ws_fail(error, "the code is catastrophic");
}

unsigned ws_spectrum_least_distance(const ws_conv_spectrum_t *spectrum) {
    unsigned distance = 0;
    while (distance < WS_SPECTRUM_DISTANCES && paths_at(spectrum, distance) == 0)
        distance++;
    return distance;
}
