#include "waveform/fec/conv_distance.h"

#include <string.h>

enum { MAX_STATES = 1 << WS_CONV_MAX_MEMORY };

// A code is catastrophic if the branches that send only zeros form a loop, other than the all-zero
// path. This shrinks the set of states that such branches leave, period by period, until it is
// stable.
static bool is_catastrophic(const ws_conv_code_t *code, const ws_puncturing_t *puncturing) {
    const unsigned states = 1U << ws_conv_memory(code);
    uint8_t labels[2 * MAX_STATES];
    for (unsigned shift_register = 0; shift_register < 2 * states; shift_register++)
        labels[shift_register] = (uint8_t)ws_conv_label(code, shift_register);

    bool goes_on[MAX_STATES];
    memset(goes_on, true, sizeof goes_on);
    for (unsigned count = states, before = 0; count > 0 && count != before;) {
        before = count;
        for (unsigned t = puncturing->period; t-- > 0;) {
            bool earlier[MAX_STATES] = {false};
            for (unsigned shift_register = 1; shift_register < 2 * states; shift_register++)
                earlier[shift_register & (states - 1)] |=
                    !(labels[shift_register] & puncturing->sent[t]) && goes_on[shift_register >> 1];
            memcpy(goes_on, earlier, sizeof goes_on);
        }
        count = 0;
        for (unsigned state = 0; state < states; state++)
            count += goes_on[state];
    }
    return memchr(goes_on, true, states) != NULL;
}

// The paths of least Hamming weight into a state.
typedef struct {
    unsigned weight;
    uint64_t paths, wrong_bits; // no paths: the state is not reached
} lightest_t;

static void keep_lighter(lightest_t *kept, lightest_t other) {
    if (kept->paths == 0 || other.weight < kept->weight) {
        *kept = other;
    } else if (other.weight == kept->weight) {
        kept->paths += other.paths;
        kept->wrong_bits += other.wrong_bits;
    }
}

// Follows the paths that leave state zero within one period, until each has returned or is too
// heavy.
static void follow_detours(const ws_conv_code_t *code, const ws_puncturing_t *puncturing,
                           lightest_t *returned) {
    const unsigned states = 1U << ws_conv_memory(code);
    lightest_t now[MAX_STATES] = {{0}};
    bool goes_on = true;
    for (unsigned step = 0; goes_on || step < puncturing->period; step++) {
        now[0].paths = step < puncturing->period;
        lightest_t next[MAX_STATES] = {{0}};
        goes_on = false;
        for (unsigned shift_register = 1; shift_register < 2 * states; shift_register++) {
            lightest_t path = now[shift_register & (states - 1)];
            if (path.paths == 0)
                continue;
            path.weight += (unsigned)__builtin_popcount(
                ws_conv_label(code, shift_register) & puncturing->sent[step % puncturing->period]);
            path.wrong_bits += shift_register >= states ? path.paths : 0;
            if (returned->paths > 0 && path.weight > returned->weight)
                continue;
            keep_lighter(shift_register > 1 ? &next[shift_register >> 1] : returned, path);
            goes_on |= shift_register > 1;
        }
        memcpy(now, next, sizeof now);
    }
}

ws_conv_distance_t ws_punctured_distance(const ws_conv_code_t *code,
                                         const ws_puncturing_t *puncturing) {
    lightest_t returned = {0};
    if (!is_catastrophic(code, puncturing))
        follow_detours(code, puncturing, &returned);
    return (ws_conv_distance_t){returned.weight, returned.wrong_bits};
}

bool ws_conv_distance_is_better(ws_conv_distance_t a, ws_conv_distance_t b) {
    return a.free == b.free ? a.wrong_bits < b.wrong_bits : a.free > b.free;
}
