#include "waveform/fec/pattern_search.h"

#include "common/memory.h"
#include "common/os/sync/lock.h"
#include "seedtable/table.h"
#include "waveform/fec/conv_distance.h"

#include <string.h>

enum {
    LONGEST_FULL_SEARCH = 8, // the longest period for which all candidates are tried
    MOST_DRAWS = 512,
    SEARCHED_STEPS = 16384, // bounds the summed periods of the patterns drawn for a rate
    REMEMBERED = 64,
};

// Draws a pattern that spreads its bits evenly over the steps.
static ws_puncturing_t draw_pattern(ws_xoshiro_t *random, unsigned outputs, ws_fraction_t rate) {
    ws_puncturing_t pattern = {.period = rate.numerator};
    for (unsigned t = 0, bits = 0; t < pattern.period; t++) {
        const unsigned count = WS_DIVIDE_UP((t + 1) * rate.denominator, pattern.period) - bits;
        while ((unsigned)__builtin_popcount(pattern.sent[t]) < count)
            pattern.sent[t] |= (uint8_t)(1 << (ws_xoshiro_next(random) >> 32) % outputs);
        bits += count;
    }
    return pattern;
}

static ws_puncturing_t search(const ws_conv_code_t *code, ws_fraction_t rate) {
    if (rate.numerator == 1 && rate.denominator == code->outputs)
        return ws_puncturing_of(code);
    if (code->outputs == 2 && rate.denominator == rate.numerator + 1 &&
        rate.numerator <= LONGEST_FULL_SEARCH) {
        ws_conv_code_t punctured = *code;
        ws_conv_puncture(&punctured, rate.numerator);
        return ws_puncturing_of(&punctured);
    }
    ws_xoshiro_t random = ws_seed_entry(0, 0);
    ws_puncturing_t best = {0};
    ws_conv_distance_t best_distance = {0, UINT64_MAX};
    for (unsigned draw = 0; draw < MOST_DRAWS && draw * rate.numerator < SEARCHED_STEPS; draw++) {
        const ws_puncturing_t pattern = draw_pattern(&random, code->outputs, rate);
        const ws_conv_distance_t distance = ws_punctured_distance(code, &pattern);
        if (draw == 0 || ws_conv_distance_is_better(distance, best_distance)) {
            best = pattern;
            best_distance = distance;
        }
    }
    return best;
}

// An entry of the cache. With a rate, it holds the pattern found for it. With a rate of 0, it holds
// whether the pattern is catastrophic.
typedef struct {
    ws_conv_code_t code;
    ws_fraction_t rate;
    ws_puncturing_t pattern;
    bool is_catastrophic;
} answer_t;

static ws_mutex_t mutex;
static answer_t answers[REMEMBERED];
static size_t answer_count;

static bool is_same_question(const answer_t *a, const answer_t *b) {
    return memcmp(&a->code, &b->code, sizeof a->code) == 0 &&
           memcmp(&a->rate, &b->rate, sizeof a->rate) == 0 &&
           (a->rate.numerator > 0 || memcmp(&a->pattern, &b->pattern, sizeof a->pattern) == 0);
}

static bool recall(answer_t *answer) {
    ws_mutex_lock(&mutex);
    size_t i = 0;
    while (i < REMEMBERED && !is_same_question(answer, &answers[i]))
        i++;
    if (i < REMEMBERED)
        *answer = answers[i];
    ws_mutex_unlock(&mutex);
    return i < REMEMBERED;
}

static void remember(const answer_t *answer) {
    ws_mutex_lock(&mutex);
    answers[answer_count++ % REMEMBERED] = *answer;
    ws_mutex_unlock(&mutex);
}

ws_puncturing_t ws_pattern_for_rate(const ws_conv_code_t *code, ws_fraction_t rate) {
    answer_t answer = {.code = *code, .rate = rate};
    if (!recall(&answer)) {
        answer.pattern = search(code, rate);
        remember(&answer);
    }
    return answer.pattern;
}

bool ws_pattern_is_catastrophic(const ws_conv_code_t *code, const ws_puncturing_t *puncturing) {
    answer_t answer = {.code = *code, .pattern = *puncturing};
    if (!recall(&answer)) {
        answer.is_catastrophic = ws_punctured_distance(code, puncturing).free == 0;
        remember(&answer);
    }
    return answer.is_catastrophic;
}
