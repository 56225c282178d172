#include "waveform/fec/conv_code.h"

#include <string.h>

enum { MAX_STATES = 1 << WS_CONV_MAX_MEMORY };

ws_conv_code_t ws_conv_code(const unsigned *generators, unsigned outputs) {
    ws_conv_code_t code = {.outputs = outputs, .period = 1, .sent = {(1U << outputs) - 1}};
    memcpy(code.generators, generators, outputs * sizeof generators[0]);
    return code;
}

unsigned ws_conv_memory(const ws_conv_code_t *code) {
    unsigned taps = 1;
    for (unsigned i = 0; i < code->outputs; i++)
        taps |= code->generators[i];
    return 31 - (unsigned)__builtin_clz(taps);
}

unsigned ws_conv_label(const ws_conv_code_t *code, unsigned shift_register) {
    unsigned label = 0;
    for (unsigned i = 0; i < code->outputs; i++)
        label |= (unsigned)__builtin_parity(shift_register & code->generators[i]) << i;
    return label;
}

size_t ws_conv_sent_bits(const ws_conv_code_t *code, size_t steps) {
    size_t bits = 0;
    for (unsigned t = 0; t < code->period; t++)
        bits += (size_t)__builtin_popcount(code->sent[t]) *
                (steps / code->period + (t < steps % code->period));
    return bits;
}

// It is so if the branches that send only zeros, leaving out the all-zero path, form a loop. This
// shrinks the set of states from which such branches go on, period by period, until it is stable.
static bool is_catastrophic(const ws_conv_code_t *code) {
    const unsigned states = 1U << ws_conv_memory(code);
    uint8_t labels[2 * MAX_STATES];
    for (unsigned shift_register = 0; shift_register < 2 * states; shift_register++)
        labels[shift_register] = (uint8_t)ws_conv_label(code, shift_register);

    bool goes_on[MAX_STATES];
    memset(goes_on, true, sizeof goes_on);
    for (unsigned count = states, before = 0; count > 0 && count != before;) {
        before = count;
        for (unsigned t = code->period; t-- > 0;) {
            bool earlier[MAX_STATES] = {false};
            for (unsigned shift_register = 1; shift_register < 2 * states; shift_register++)
                earlier[shift_register & (states - 1)] |=
                    !(labels[shift_register] & code->sent[t]) && goes_on[shift_register >> 1];
            memcpy(goes_on, earlier, sizeof goes_on);
        }
        count = 0;
        for (unsigned state = 0; state < states; state++)
            count += goes_on[state];
    }
    return memchr(goes_on, true, states) != NULL;
}

// The lightest paths into a state.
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

// Follows the paths that leave state zero at `step`, until each has returned or is too heavy.
static void follow_detours(const ws_conv_code_t *code, unsigned step, lightest_t *returned) {
    const unsigned states = 1U << ws_conv_memory(code);
    lightest_t now[MAX_STATES] = {{.paths = 1}};
    for (bool goes_on = true; goes_on; step++) {
        lightest_t next[MAX_STATES] = {{0}};
        goes_on = false;
        for (unsigned shift_register = 1; shift_register < 2 * states; shift_register++) {
            lightest_t path = now[shift_register & (states - 1)];
            if (path.paths == 0)
                continue;
            path.weight += (unsigned)__builtin_popcount(ws_conv_label(code, shift_register) &
                                                        code->sent[step % code->period]);
            path.wrong_bits += shift_register >= states ? path.paths : 0;
            if (returned->paths > 0 && path.weight > returned->weight)
                continue;
            keep_lighter(shift_register > 1 ? &next[shift_register >> 1] : returned, path);
            goes_on |= shift_register > 1;
        }
        memcpy(now, next, sizeof now);
    }
}

// It takes up to a millisecond, and every point of a sweep asks about the same few codes.
ws_conv_distance_t ws_conv_distance(const ws_conv_code_t *code) {
    enum { REMEMBERED = 64 };
    static _Thread_local ws_conv_code_t codes[REMEMBERED];
    static _Thread_local ws_conv_distance_t distances[REMEMBERED];
    static _Thread_local size_t newest;
    for (size_t i = 0; i < REMEMBERED; i++)
        if (memcmp(&codes[i], code, sizeof *code) == 0)
            return distances[i];

    lightest_t returned = {0};
    if (!is_catastrophic(code))
        for (unsigned step = 0; step < code->period; step++)
            follow_detours(code, step, &returned);
    newest = (newest + 1) % REMEMBERED;
    codes[newest] = *code;
    distances[newest] = (ws_conv_distance_t){returned.weight, returned.wrong_bits};
    return distances[newest];
}

void ws_conv_puncture(ws_conv_code_t *code, unsigned period) {
    // The first step sends both outputs. Each later one sends the second output where its bit of
    // `choice` is set, else the first. IEEE 802.11 clause 17.3.5.6 alternates, and wins a tie.
    const unsigned choices = 1U << (period - 1), alternating = 0xA;
    ws_conv_code_t trial = *code;
    trial.period = period;
    ws_conv_distance_t best = {0, UINT64_MAX};
    for (unsigned attempt = 0; attempt < choices; attempt++) {
        const unsigned choice = alternating ^ (choices - attempt);
        for (unsigned t = 1; t < period && t < WS_CONV_MAX_PERIOD; t++)
            trial.sent[t] = (uint8_t)(1 << (choice >> (t - 1) & 1));
        const ws_conv_distance_t distance = ws_conv_distance(&trial);
        if (distance.free == best.free ? distance.wrong_bits < best.wrong_bits
                                       : distance.free > best.free) {
            *code = trial;
            best = distance;
        }
    }
}

bool ws_conv_parse_pattern(ws_conv_code_t *code, const char *text) {
    const size_t period = strspn(text, "01");
    if (period == 0 || period > WS_CONV_MAX_PERIOD)
        return false;
    code->period = (unsigned)period;
    memset(code->sent, 0, sizeof code->sent);
    for (unsigned i = 0; i < code->outputs; i++, text += period + 1) {
        if (strspn(text, "01") != period || text[period] != (i + 1 < code->outputs ? '/' : '\0'))
            return false;
        for (size_t t = 0; t < period; t++)
            code->sent[t] |= (uint8_t)((text[t] == '1') << i);
    }
    return memchr(code->sent, 0, period) == NULL;
}

void ws_conv_format_pattern(const ws_conv_code_t *code, char text[WS_CONV_PATTERN_BYTES]) {
    for (unsigned i = 0; i < code->outputs; i++) {
        for (unsigned t = 0; t < code->period; t++)
            *text++ = code->sent[t] >> i & 1 ? '1' : '0';
        *text++ = i + 1 < code->outputs ? '/' : '\0';
    }
}
